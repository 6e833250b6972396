import { commonmark } from "../../../lib/markdown/commonmark.ts";
import { idFor, numberer } from "../../../plugins/content/headings/headings.ts";

import { inProse, replaceCodeSpans, replaceFormulas } from "./lines.ts";

const md = commonmark();
const blank = (text: string): string => "\0".repeat(text.length);

/** Returns a function that says whether a line, by its number from 0, is in a block of code. */
export function codeLinesIn(text: string): (line: number) => boolean {
  const found = new Set<number>();
  for (const { type, map } of md.parse(text, {}))
    if (map && (type === "fence" || type === "code_block"))
      for (let line = map[0]; line < map[1]; line++) found.add(line);
  return (line) => found.has(line);
}

/** Returns a function that says whether an offset in some Markdown is inside code, or with `orMath` inside a formula. */
export function codeIn(text: string, orMath = false): (offset: number) => boolean {
  const isCode = codeLinesIn(text);
  const lines = text.split("\n").map((line, at) => (isCode(at) ? blank(line) : line));
  const withoutCode = replaceCodeSpans(lines.join("\n"), blank);
  const masked = orMath ? replaceFormulas(withoutCode, blank) : withoutCode;
  return (offset) => masked[offset] === "\0";
}

/**
 * Puts dollars around the formulas that have MathJax's other delimiters. Where Markdown was rendered before the formulas in it,
 * authors doubled TeX's backslashes, as in `\\(a\_1\\)`, and those are undone. With `inDollars`, so are those of `$\\cos(x)$`.
 */
export function withPlainFormulas(text: string, inDollars: boolean): string {
  if (!/\\[\\([]/.test(text)) return text;
  const plain = (tex: string): string =>
    /\\\\[a-z]{3}|\\_/i.test(tex) && !/(?<!\\)\\[a-z]/i.test(tex) ? tex.replace(/\\([\\_*])/g, "$1") : tex;
  const convert = (formula: string): string => {
    const [, slashes, bracket, tex = ""] = /^\s*(\\\\?)([([])([\s\S]*?)\\\\?[)\]]\s*$/.exec(formula) ?? [];
    if (!slashes) return inDollars && /^\$[^$]/.test(formula) ? plain(formula) : formula;
    const isDoubled = slashes.length === 2;
    // One backslash may also be Markdown's escape of a plain bracket.
    if (!isDoubled && !/[\\^_=]|^\s[\s\S]*\s$/.test(tex)) return formula;
    const inner = isDoubled ? plain(tex) : tex;
    return bracket === "(" ? `$${inner.trim()}$` : `${/^\s*/.exec(formula)?.[0]}$$${inner}$$`;
  };
  return inProse(text, (prose) => replaceFormulas(prose, convert), {
    formulas: true,
    isCode: codeLinesIn(text),
  });
}

/** Adds `{#id}` to each heading whose old id is not the one that it would get now. */
export function keepHeadingIds(text: string, oldId: (title: string) => string): string {
  const lines = text.split("\n");
  const before = numberer();
  const now = numberer();
  const tokens = md.parse(text, {});
  for (const [index, { type, map, markup }] of tokens.entries()) {
    const inline = tokens[index + 1];
    if (type !== "heading_open" || !map || !inline || /\{:?\s*#\S+\s*\}$|<%/.test(inline.content)) continue;
    const title = (inline.children ?? [])
      .map((child) => (/^(text|code_inline)$/.test(child.type) ? child.content : ""))
      .join("");
    const id = before(oldId(title));
    const line = markup.startsWith("#") ? map[0] : map[1] - 2;
    if (id !== now(idFor(title)) && /^[^\s{}]+$/.test(id))
      lines[line] = `${lines[line]?.replace(/(\s+#+)?\s*$/, "")} {#${id}}`;
  }
  return lines.join("\n");
}
