const STRING = String.raw`"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|\x60(?:[^\x60\\]|\\[\s\S])*\x60`;
/** A slash starts a regular expression only where no value stands before it. */
const REGEX = String.raw`(?<=(?:[(,=:[!&|?{;+*~]|=>|<%[-_]?|\b(?:return|typeof|case|of|in))\s{0,40})\/(?![/*])(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\/`;
const TOKEN = new RegExp(String.raw`${STRING}|\/\*[\s\S]*?\*\/|\/\/(?:(?![-_]?%>).)*|${REGEX}|%>`, "g");

/**
 * Reads the Eta tag that opens at `start` as JavaScript. Eta takes every quote for a string's, so `text` is
 * the tag with no line comments, and with the quotes in its regular expressions written as escapes.
 */
export function readTag(source: string, start: number): { end: number; text: string } {
  let text = "";
  let position = start;
  TOKEN.lastIndex = start + 2;
  for (let token = TOKEN.exec(source); token; token = TOKEN.exec(source)) {
    const [found] = token;
    text += source.slice(position, token.index);
    position = TOKEN.lastIndex;
    if (found === "%>") return { end: position, text: text + found };
    if (found.startsWith("//")) continue;
    text += /^\/[^*]/.test(found)
      ? found.replace(/\\?["'`%]|\\.|\/(?=\*)/g, (piece) =>
          /["'`%]$|^\/$/.test(piece) ? `\\x${piece.charCodeAt(piece.length - 1).toString(16)}` : piece,
        )
      : found;
  }
  return { end: source.length, text: text + source.slice(position) };
}
