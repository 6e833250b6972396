import { commonmark } from "../../../lib/markdown/commonmark.ts";
import { idFor, numberer } from "../../../plugins/headings/headings.ts";

import { inProse } from "./lines.ts";

const md = commonmark();
const CODE_SPAN = /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\s*\n))*?(?<!`)\1(?!`)/g;

/** Returns a function that says whether an offset in some Markdown is inside code. */
export function codeIn(text: string): (offset: number) => boolean {
  const lines = text.split("\n");
  for (const { type, map } of md.parse(text, {})) {
    if (map && (type === "fence" || type === "code_block"))
      for (let line = map[0]; line < map[1]; line++) lines[line] = "\0".repeat(lines[line]?.length ?? 0);
  }
  const masked = lines.join("\n").replace(CODE_SPAN, (span) => "\0".repeat(span.length));
  return (offset) => masked[offset] === "\0";
}

/** Where Markdown was rendered before the formulas in it, authors doubled TeX's backslashes: `$\\cos(x)$`, `\\(a\_1\\)`. */
export function withPlainFormulas(text: string): string {
  if (!/\\[\\([]/.test(text)) return text;
  const plain = (tex: string): string =>
    /\\\\[a-z]|\\_/i.test(tex) && !/(?<!\\)\\[a-z]/i.test(tex) ? tex.replace(/\\([\\_*])/g, "$1") : tex;
  return inProse(text, (prose) =>
    prose
      .replace(/\\\\?\((.+?)\\\\?\)|^\\\\?\[$([\s\S]+?)^\\\\?\]$/gm, (all, inline, block) =>
        block
          ? `$$${block}$$`
          : /^\\\\|[\\^_=]/.test(all.startsWith("\\\\") ? all : inline)
            ? `$${inline.trim()}$`
            : all,
      )
      .replace(/\$\$[^$]+\$\$|\$[^$\n]+\$/g, plain),
  );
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
