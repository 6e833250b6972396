import { BuildError } from "../../../lib/index.ts";
import { type Element, escapeMarkup, within } from "../../support/html.ts";
import { URL_ATTRIBUTES } from "../../support/links.ts";
import { celString } from "../spec/cel.ts";
import type { AuthorExpression } from "./expression.ts";

type Replacements = [from: string, to: string][];

const CONTROLS = Array.from({ length: 32 }, (_, code) => String.fromCharCode(code));
const MARKUP: Replacements = [..."&<>\"'"].map((char) => [char, escapeMarkup(char)]);
const UNQUOTED: Replacements = [..." \t\n\r\f=`"].map((char) => [char, `&#${char.charCodeAt(0)};`]);
const XML: Replacements = [
  ...MARKUP,
  ...CONTROLS.filter((char) => !/[\t\n\r]/.test(char)).map((char): [string, string] => [char, ""]),
];
const JSON_STRING: Replacements = ["\\", '"', ...CONTROLS].map((char) => [
  char,
  JSON.stringify(char).slice(1, -1),
]);
const HARMLESS_URL = "^(https?://|mailto:|tel:|[^:]*[/?#]|[^:]*$)";

function replacing(cel: string, replacements: Replacements): string {
  return replacements.reduce(
    (text, [from, to]) => `${text}.replace(${celString(from)}, ${celString(to)})`,
    cel,
  );
}

/** Escapes a result for a response that is not HTML. */
export function escapeFor(contentType: string, { cel }: AuthorExpression): string {
  if (/[/+]xml\b/i.test(contentType)) return replacing(cel, XML);
  if (/[/+]json\b/i.test(contentType)) return replacing(cel, JSON_STRING);
  if (!/script|css/i.test(contentType)) return cel;
  throw new BuildError({
    message: "a visitor's text can't be made safe in a script or a stylesheet",
    hint: "Set cel: false.",
  });
}

/** Escapes a result for its place in an HTML document. Nothing where expressions are literal. */
export function escapeInHtml(
  html: string,
  elements: Element[],
  offset: number,
  { cel, choices: constant }: AuthorExpression,
): string | undefined {
  const element = elements.findLast(({ start }) => start <= offset);
  if (within(element?.code, offset)) return undefined;
  if (!element || !within(element, offset)) return replacing(cel, MARKUP);

  const attribute = element.attributes.find((candidate) => within(candidate, offset));
  if (!constant && (!attribute || /^(on|srcdoc$)/.test(attribute.name))) {
    throw new BuildError({
      message: `a visitor's text could run as code ${attribute ? `in the ${attribute.name} attribute` : "inside a tag"}`,
      hint: "Put the expression in a data- attribute, or have it choose between fixed texts.",
    });
  }
  if (!attribute) return replacing(cel, MARKUP);
  const picksScheme =
    !constant && URL_ATTRIBUTES.has(attribute.name) && !/[:/?#]/.test(html.slice(attribute.start, offset));
  const value = picksScheme ? `(${cel}.matches(${celString(HARMLESS_URL)}) ? ${cel} : '#')` : cel;
  return replacing(value, attribute.quoted ? MARKUP : [...MARKUP, ...UNQUOTED]);
}
