import type MarkdownIt from "markdown-it";
import type Token from "markdown-it/lib/token.mjs";
import { type Place, refuse } from "../../../lib/internal.ts";

/** Where `%%` stands in code, as in a Mermaid diagram. Each is marked, and the parser says where the marks land. */
function marksInCode(text: string, md: MarkdownIt): Set<number> {
  const found = new Set<number>();
  const visit = ({ type, content, info, children }: Token): void => {
    if (type === "fence" || type.startsWith("code_"))
      for (const [, at] of (info + content).matchAll(/%%mark(\d+)-/g)) found.add(Number(at));
    children?.forEach(visit);
  };
  md.parse(
    text.replace(/%%/g, (_, at) => `%%mark${at}-`),
    {},
  ).forEach(visit);
  return found;
}

/**
 * A note without its `%%comments%%`. As in Obsidian, one that is never closed runs to the end. A sign as in `100%%` is text if
 * it has no partner. Where it may have been paired with the wrong one, which would publish a comment, this throws at `place`.
 */
export function withoutComments(
  note: string,
  md: MarkdownIt,
  onUnclosed: (at: number) => void,
  place: Place,
): string {
  let text = note;
  let inCode = marksInCode(text, md);
  let removed = 0;
  for (let start = text.indexOf("%%"); start !== -1; start = text.indexOf("%%", start)) {
    const close = text.indexOf("%%", start + 2);
    const endsWord = /\w/.test(text[start - 1] ?? "") && !/[^\s.,;:)]/.test(text[start + 2] ?? "");
    const later = endsWord && !inCode.has(start + removed) ? [...text.slice(start + 2).matchAll(/%%/g)] : [];
    const partners = later.filter(({ index }) => !inCode.has(start + 2 + index + removed)).length;
    if (partners > 1 && partners % 2 && /^\s%%\S/.test(text.slice(close - 1, close + 3)))
      refuse(
        "it is not clear which %% start comments here",
        "Where the signs are meant as text, write \\%\\%.",
        place,
      );
    if (inCode.has(start + removed) || (endsWord && partners % 2 === 0)) {
      start += 2;
      continue;
    }
    if (close === -1) onUnclosed(start);
    const end = close === -1 ? text.length : close + 2;
    const comment = text.slice(start, end);
    // A line that held only the comment goes too, or it would split a paragraph or a list.
    const [indent = ""] =
      text[end] === "\n"
        ? (/(?<=^|\n)[ \t>]*$/.exec(text.slice(Math.max(0, start - 80), start)) ?? [undefined])
        : [];
    const isAlone =
      text[end] === "\n" && (start === indent.length || text[start - indent.length - 1] === "\n");
    const from = isAlone ? start - indent.length : start;
    const to = isAlone ? end + 1 : end;
    text = text.slice(0, from) + text.slice(to);
    removed += to - from;
    start = from;
    // What the comment held may have looked like the start of code.
    if (/[`~\n]/.test(comment)) {
      inCode = marksInCode(text, md);
      removed = 0;
    }
  }
  return text;
}
