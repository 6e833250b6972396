// Puts marks and numbers on the lines of code that is already coloured.
import type { FenceInfo, Kind } from "./fenceInfo.ts";

const TAGS: Record<Kind, [name: string, className?: string]> = {
  mark: ["mark"],
  ins: ["ins"],
  del: ["del"],
  error: ["mark", "error"],
  warning: ["mark", "warning"],
  focus: ["span", "focus"],
};

/** `html` is a `<pre>` that shows `code`. */
export function markLines(html: string, code: string, info: FenceInfo): string {
  const isPatch = info.language === "diff";
  if (!info.lines.length && !info.words.length && info.numberFrom === undefined && !isPatch) return html;
  const [, head, body, tail] = /^(<pre[^>]*><code[^>]*>)(.*)(<\/code><\/pre>)$/s.exec(html) ?? [];
  if (body === undefined) return html;
  const texts = code.replace(/\n$/, "").split("\n");
  const lines = splitLines(body).map((coloured, index) => {
    const text = texts[index];
    // What follows the last line break is no line.
    if (text === undefined) return coloured;
    const line = info.words.length ? markWords(coloured, text, info.words) : coloured;
    const kind = info.lines.findLast(([, first, last]) => first <= index + 1 && index + 1 <= last)?.[0];
    // A patch keeps its signs, and gets only the tint.
    const sign = isPatch && /^(?!(\+\+\+|---) \S)[+-]/.exec(text)?.[0];
    const [name, className] = kind ? TAGS[kind] : ["span", sign && (sign === "+" ? "added" : "removed")];
    const number = info.numberFrom === undefined ? "" : ` data-line="${info.numberFrom + index}"`;
    const attributes = (className ? ` class="${className}"` : "") + number;
    return kind || attributes ? `<${name}${attributes}>${line}</${name}>` : line;
  });
  return `${head}${lines.join("\n")}${tail}`;
}

/** A coloured span may cross lines, so each line closes and reopens those that it is in. */
function splitLines(html: string): string[] {
  const open: string[] = [];
  return html.split("\n").map((line) => {
    const reopened = open.join("");
    for (const [tag] of line.matchAll(/<\/?span[^>]*>/g)) tag[1] === "/" ? open.pop() : open.push(tag);
    return reopened + line + "</span>".repeat(open.length);
  });
}

/** A word may cross spans too, so each run of text between two tags is marked by itself. */
function markWords(html: string, text: string, words: FenceInfo["words"]): string {
  const kinds: Kind[] = [];
  for (const [kind, pattern] of words)
    for (const { 0: whole, index, indices = [] } of text.matchAll(pattern)) {
      // If a pattern has groups, only those are marked.
      const spans = indices.length > 1 ? indices.slice(1) : [[index, index + whole.length]];
      for (const [from = 0, to = 0] of spans.map((span) => span ?? []))
        for (let at = from; at < to; at++) kinds[at] = kind;
    }
  let position = 0;
  let open: Kind | undefined;
  return html.replace(/<[^>]*>|&#?\w+;|[^<]|$/g, (piece) => {
    const kind = piece && !piece.startsWith("<") ? kinds[position++] : undefined;
    const tags = kind === open ? "" : (open ? `</${open}>` : "") + (kind ? `<${kind} class="word">` : "");
    open = kind;
    return tags + piece;
  });
}
