// Line-by-line tools for the flavours of Markdown whose blocks no CommonMark parser can see.
import { dedent } from "../../../lib/util/dedent.ts";

import { formulaAt } from "../../../plugins/content/markdown/math.ts";

/** Adds a line to the import's report about the page at hand. `written` finds its line in the file, if `detail` is not there as it is. */
export type Note = (
  kind: "dropped" | "lost" | "component" | "link",
  detail: string,
  written?: string,
) => undefined;

/** What a page shows in the place of something that could not be converted. It is plain text, so it can stand anywhere. */
export const gap = (name: string): string =>
  `⟦not imported: ${name
    .replace(/[^\p{L}\p{N}./-]+/gu, " ")
    .trim()
    .slice(0, 40)
    .trim()}⟧`;

const CODE_SPAN = /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\s*\n))*?(?<!`)\1(?!`)/g;
const HTML_CODE = /<(pre|code|script|style|textarea)[\s>][\s\S]*?<\/\1>/g;
/** MathJax's other delimiters, with one backslash or two, and a whole environment. */
const OTHER_MATH =
  /\\\\?\((?:[^\n]|\n(?!\s*\n))+?\\\\?\)|^[ \t]*\\\\?\[[\s\S]+?\\\\?\][ \t]*$|\\begin\{([a-z]+\*?)\}[\s\S]+?\\end\{\1\}/gm;

export const replaceCodeSpans = (text: string, replace: (span: string) => string): string =>
  text.replace(CODE_SPAN, replace);

/** The text must already be without its code. */
export function replaceFormulas(text: string, replace: (formula: string) => string): string {
  let result = "";
  let position = 0;
  for (let at = text.indexOf("$"); at !== -1; at = text.indexOf("$", Math.max(at + 1, position))) {
    const length = text[at - 1] === "\\" ? 0 : (formulaAt(text, at)?.length ?? 0);
    const formula = text.slice(at, at + length);
    if (!length || (!formula.startsWith("$$") && /\n\s*\n/.test(formula))) continue;
    result += text.slice(position, at) + replace(formula);
    position = at + length;
  }
  return (result + text.slice(position)).replace(OTHER_MATH, replace);
}

/** For each line: whether it opens, lies in or closes a fence. Fences count at any indentation, as they do inside an admonition. */
export function fencesIn(lines: string[]): ("open" | "code" | "close" | undefined)[] {
  let fence = "";
  return lines.map((line) => {
    const [, marks = "", rest = ""] = /^[\s>]*(?:[-*+] +|\d+\. +)?(`{3,}|~{3,})(.*)$/.exec(line) ?? [];
    if (!fence) {
      fence = rest.includes("`") ? "" : marks;
      return fence ? "open" : undefined;
    }
    if (!marks.startsWith(fence) || rest.trim()) return "code";
    fence = "";
    return "close";
  });
}

interface Reach {
  /** Lets the change see formulas, or the HTML elements that hold code. */
  formulas?: boolean;
  html?: boolean;
  /** Whether a line, by its number from 0, is in indented code. Only a parser can tell. */
  isCode?: (line: number) => boolean;
}

/** Changes each stretch of prose, and leaves code and formulas as they are. Meanwhile, code is a number between `\x01`s, and a formula one between `\x02`s. */
export function inProse(text: string, change: (prose: string) => string, reach: Reach = {}): string {
  const kept: string[] = [];
  // Line by line, so that a change of indent still reaches each.
  const keeper = (sign: string) => (part: string) =>
    part.replace(/\S.*/g, (line) => sign + (kept.push(line) - 1) + sign);
  const lines = text.split("\n");
  const fences = fencesIn(lines);
  let masked = lines
    .map((line, at) => (fences[at] || reach.isCode?.(at) ? keeper("\x01")(line) : line))
    .join("\n");
  masked = replaceCodeSpans(masked, keeper("\x01"));
  if (!reach.html) masked = masked.replace(HTML_CODE, keeper("\x01"));
  if (!reach.formulas) masked = replaceFormulas(masked, keeper("\x02"));
  const restore = (part: string): string =>
    part.replace(/([\x01\x02])(\d+)\1/g, (all, _, index) =>
      kept[index] === undefined ? all : restore(kept[index]),
    );
  return restore(change(masked));
}

export const indented = (text: string, by: string): string => text.replace(/^(?=.)/gm, by);

/** Other tools' names for the kinds of alert that the themes colour. */
const KINDS: Record<string, string> = {
  hint: "tip",
  check: "tip",
  success: "tip",
  new: "tip",
  idea: "tip",
  attention: "warning",
  warn: "warning",
  error: "danger",
  failure: "danger",
  bug: "danger",
  highlight: "note",
  notice: "note",
  default: "note",
  primary: "note",
  secondary: "note",
};

/** One of our `:::` blocks. */
export function container(kind: string, title: string | undefined, body: string): string {
  const name = kind.toLowerCase().replace(/[^a-z-]/g, "") || "note";
  const ours = Object.hasOwn(KINDS, name) ? KINDS[name] : name;
  const heading = title
    ?.trim()
    .replace(/\s+/g, " ")
    .replace(/^\[(.*)\]$/, "\\[$1\\]");
  return `::: ${ours}${heading ? ` ${heading}` : ""}\n${dedent(body).replace(/^\n+|\s+$/g, "")}\n:::`;
}

/** A fence that is long enough for its code. */
export function fenced(info: string, code: string): string {
  const ticks = "`".repeat(Math.max(2, ...(code.match(/`{3,}/g) ?? []).map(({ length }) => length)) + 1);
  return `${ticks}${info}\n${code.replace(/\n$/, "")}\n${ticks}`;
}
