// Marks that are written in the code itself: `// [!code ++]`, `// highlight-next-line`, and a diff's + and -.
import { type FenceInfo, type Kind, literally } from "./fenceInfo.ts";

const OPENING = String.raw`\{?/\*|//|#|<!--|--|;+|%+|'`;
const CLOSING = String.raw`\*/\}?|-->`;
/** At the end of a line: perhaps a comment's opening, then the marks, then perhaps its closing. */
const MARKS = new RegExp(
  String.raw`(?:(?<!\S)(${OPENING})\s*)?((?:\[!code [^\]]+\]\s*)+|highlight-(?:next-line|start|end))\s*(${CLOSING})?\s*$`,
);
const KINDS = new Map<string, Kind>([
  ["++", "ins"],
  ["--", "del"],
  ["highlight", "mark"],
  ["hl", "mark"],
  ["focus", "focus"],
  ["error", "error"],
  ["warning", "warning"],
]);

/** Returns the code without its marks, and adds those to `info`. A mark alone on a line is about the lines below. */
export function takeMarks(code: string, info: FenceInfo): string {
  const kept: string[] = [];
  const text = info.isDiff ? takeSigns(code, info) : code;
  if (!/\[!+code |highlight-/.test(text)) return text;
  let start: number | undefined;
  // A Markdown example may itself show such marks, in a fence of its own.
  const isExample = (opening = ""): boolean =>
    /^(md|mdx|markdown)$/.test(info.language) && opening !== "<!--";
  for (const line of text.replace(/\n$/, "").split("\n")) {
    const found = MARKS.exec(line);
    const [, opening, marks = "", closing] = found ?? [];
    const before = line.slice(0, found?.index).trimEnd();
    const isAlone = Boolean(opening) && !before;
    const isInComment = opening || (marks.startsWith("[") && new RegExp(OPENING).test(before));
    if (!found || !isInComment || isExample(opening) || (marks.startsWith("h") && !isAlone)) {
      kept.push(line.replace("[!!code ", "[!code "));
      continue;
    }
    const number = kept.length + 1;
    if (marks === "highlight-start") start = number;
    if (marks === "highlight-end") info.lines.push(["mark", start ?? number, number - 1]);
    if (marks === "highlight-next-line") info.lines.push(["mark", number, number]);
    for (const [written, name = "", count = 1] of marks.matchAll(/\[!code ([^\]]+?)(?::(\d+))?\]/g)) {
      const kind = KINDS.get(name);
      if (kind) info.lines.push([kind, number, number + Number(count) - 1]);
      else if (name.startsWith("word:")) info.words.push(["mark", literally(name.slice("word:".length))]);
      else info.unknown.push(written);
    }
    if (!isAlone) kept.push(opening || !closing ? before : `${before} ${closing}`);
  }
  return `${kept.join("\n")}\n`;
}

function takeSigns(code: string, info: FenceInfo): string {
  const lines = code.split("\n");
  // Unchanged lines may have a space in the signs' column, or no such column.
  const hasColumn = lines.every((line) => /^([ +-]|$)/.test(line));
  const bare = lines.map((line, index) => {
    const kind = KINDS.get(line.charAt(0).repeat(2));
    if (kind) info.lines.push([kind, index + 1, index + 1]);
    return kind || hasColumn ? line.slice(1) : line;
  });
  // A space may follow each sign. Where there is no column to go by, an odd indent shows that.
  const padding = hasColumn ? /^( |$)/ : /^( ( {2})*\S|$)/;
  const isPadded = bare.every((line, index) => line === lines[index] || padding.test(line));
  return bare.map((line, index) => (isPadded && line !== lines[index] ? line.slice(1) : line)).join("\n");
}
