import { applyEdits } from "../html/HtmlSource.ts";
import { lazy } from "../util/lazy.ts";

const acorn = lazy<typeof import("acorn")>("acorn");

/** `<%`, with its marks for trimming and printing. */
const OPENING = /<%[-_]?\s*[=~]?/y;
const CLOSING = /[-_]?%>/;

/**
 * Reads the Eta tag that opens at `start` as JavaScript. Eta takes every quote for a string's, so `text` is
 * the tag with no line comments, and with the quotes in its regular expressions written as escapes.
 */
export function readTag(source: string, start: number): { end: number; text: string } {
  OPENING.lastIndex = start;
  const opening = OPENING.exec(source)?.[0] ?? "";
  const code = source.slice(start + opening.length);
  const edits: { start: number; end: number; text: string }[] = [];
  let close: number | undefined;
  const onComment = (isBlock: boolean, text: string, from: number, to: number): void => {
    if (isBlock || close !== undefined) return;
    // A line comment does not hide the end of its tag.
    const closing = CLOSING.exec(text);
    const end = closing ? from + "//".length + closing.index : to;
    edits.push({ start: from, end, text: "" });
    if (closing) close = end + closing[0].length;
  };
  try {
    for (const token of acorn().tokenizer(code, { ecmaVersion: "latest", sourceType: "module", onComment })) {
      if (close === undefined && code.startsWith("%>", token.start)) close = token.start + "%>".length;
      if (close !== undefined) break;
      if (token.type.label === "regexp")
        edits.push({
          start: token.start,
          end: token.end,
          text: withoutQuotes(code.slice(token.start, token.end)),
        });
    }
  } catch {
    // Eta says what is wrong with the tag. Or this was past its end, in the text after a comment.
  }
  close ??= code.length;
  return { end: start + opening.length + close, text: opening + applyEdits(code.slice(0, close), edits) };
}

/** `/"/` becomes `/\x22/`. */
function withoutQuotes(regex: string): string {
  return regex.replace(/\\?["'`%]|\\.|\/(?=\*)/g, (piece) =>
    /["'`%]$|^\/$/.test(piece) ? `\\x${piece.charCodeAt(piece.length - 1).toString(16)}` : piece,
  );
}
