// Line-by-line tools for the flavours of Markdown whose blocks no CommonMark parser can see.
import { dedent } from "../../../lib/util/dedent.ts";

/** Adds a line to the import's report about the page at hand. */
export type Note = (kind: "dropped" | "component" | "link", detail: string) => undefined;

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

/** Changes each stretch of prose, and leaves fences and code spans as they are. */
export function inProse(text: string, change: (prose: string) => string): string {
  const kept: string[] = [];
  const keep = (code: string): string => `\x01${kept.push(code) - 1}\x01`;
  const lines = text.split("\n");
  const fences = fencesIn(lines);
  const masked = lines.map((line, at) =>
    fences[at] ? line.replace(/\S.*/, keep) : line.replace(/(?<![`\\])(`+)(?!`).*?(?<!`)\1(?!`)/g, keep),
  );
  return change(masked.join("\n")).replace(/\x01(\d+)\x01/g, (_, index) => kept[index] ?? "");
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
