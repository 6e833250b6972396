import { BuildError, escapeHtml, stripExpressions } from "../../../lib/internal.ts";
import { celString } from "../spec/cel.ts";

export type Replacements = [from: string, to: string][];

const CONTROLS = Array.from({ length: 32 }, (_, code) => String.fromCharCode(code));
export const MARKUP: Replacements = [..."&<>\"'"].map((char) => [char, escapeHtml(char)]);
export const UNQUOTED: Replacements = [
  ...MARKUP,
  ...[..." \t\n\r\f=`"].map((char): [string, string] => [char, `&#${char.charCodeAt(0)};`]),
];
export const XML: Replacements = [
  ...MARKUP,
  ...CONTROLS.filter((char) => !/[\t\n\r]/.test(char)).map((char): [string, string] => [char, ""]),
];
export const JSON_STRING: Replacements = ["\\", '"', ...CONTROLS].map((char) => [
  char,
  JSON.stringify(char).slice(1, -1),
]);

export const holdsExpression = (text: string): boolean => stripExpressions(text) !== text;

export function replacing(cel: string, replacements: Replacements): string {
  return replacements.reduce(
    (text, [from, to]) => `${text}.replace(${celString(from)}, ${celString(to)})`,
    cel,
  );
}

/** `cel` if it matches `pattern`, or else `otherwise`. It is worked out once, since it may be random. */
export function guarded(cel: string, pattern: string, otherwise: string): string {
  return `[${cel}].map(text, text.matches(${celString(pattern)}) ? text : ${celString(otherwise)})[0]`;
}

export function unsafe(
  where: string,
  hint = "Put the expression in the page's text or a data- attribute, or have it choose between fixed texts.",
): never {
  throw new BuildError({ message: `a visitor's text could run as code ${where}`, hint });
}
