// Recognises whatever looks like an attempt to hide something, however it is written. `checkMarks.ts` compares that with what took effect.
import { NO, YES } from "../load/frontmatter.ts";
import { editsBetween } from "../util/suggest.ts";

/** The key that would do what a mark asks for. */
export type Meaning = "private" | "draft" | "publish";

export interface Mark {
  /** As written. */
  key: string;
  meaning: Meaning;
  line: number;
}

/** One group's name, or a list of them. A sentence is not. */
const NAMES = /^\[?\s*["'#]?[\p{L}\p{N}_-]+["']?(\s*,\s*["']?[\p{L}\p{N}_-]+["']?)*\s*\]?$/u;
const isNames = (value: string): boolean =>
  NAMES.test(value) && !NO.test(value) && !/^(null|none)$/i.test(value);
const isYes = (value: string): boolean => YES.test(value);
const isNo = (value: string): boolean => NO.test(value);

/** Each word for hiding, how many typing slips still count as that word, and the values that ask to hide. */
const WORDS: [word: string, slips: number, hides: (value: string) => boolean, meaning: Meaning][] = [
  ["private", 2, isYes, "private"],
  ["private", 1, isNames, "private"],
  ["confidential", 2, isYes, "private"],
  ["restricted", 0, isYes, "private"],
  ["secret", 0, isYes, "private"],
  ["public", 0, isNo, "private"],
  ["visibility", 1, (value) => /^(private|internal|restricted)$/i.test(value), "private"],
  ["draft", 1, isYes, "draft"],
  ["unpublished", 2, isYes, "draft"],
  ["publish", 1, isNo, "publish"],
  ["published", 1, isNo, "publish"],
  ["dgpublish", 1, isNo, "publish"],
];

/** What `key: value` seems to ask for, as `private` for `is_privat: yes`. */
export function meaningOf(key: string, value: unknown): Meaning | undefined {
  const word = key.toLowerCase().replace(/^is[-_ ]?|[^a-z]/g, "");
  const text = String(value).trim();
  return WORDS.find(([known, slips, hides]) => hides(text) && editsBetween(word, known) <= slips)?.[3];
}

/** `key: value`, also with no space, with `=` as in TOML, in JSON's quotes, or with `::` as in Logseq and Dataview. */
const ENTRY = /^[{"'\s]*([A-Za-z][\w-]*)["']?\s*(?:::?|[=：])\s*(.*?)[,}\s]*$/u;
const FENCE = /^[-–—+;]{2,}[a-z]*$/;
const MOST_LINES = 40;

function markIn(line: string, next: string): Omit<Mark, "line"> | undefined {
  const [, key = "", written = ""] = ENTRY.exec(line) ?? [];
  const value =
    written.replace(/^#+\s*|\s+#.*/g, "").replace(/^(["'])(.*)\1$/, "$2") || /^\s*- (.*)/.exec(next)?.[1];
  const meaning = key && value ? meaningOf(key, value) : undefined;
  return meaning && { key, meaning };
}

/** The first mark in a file that holds only settings. */
export function markInSettings(text: string): Mark | undefined {
  const lines = text.replace(/^\s*\{.*\}\s*$/, (json) => json.replaceAll(',"', '\n"')).split("\n");
  return lines.flatMap((line, index) => {
    const mark = markIn(line, lines[index + 1] ?? "");
    return mark ? { ...mark, line: index + 1 } : [];
  })[0];
}

/**
 * The first mark in something like front matter, near the top of a text where that is not read as such: a block after a comment
 * or a heading, one with a wrong or missing fence, or with `bare`, one with none. Prose and code about privacy hold no mark.
 */
export function markInText(text: string, bare: boolean): Mark | undefined {
  // A pre-filter, since most texts have no line that starts with a key.
  if (!/^[\s{"'%<!-]{0,12}[\w-]+["']? *[:=：]/m.test(text.slice(0, 8192))) return undefined;
  const lines = text.slice(0, 8192).split("\n", MOST_LINES);
  let [isTop, inBlock, inComment] = [true, false, false];
  for (const [index, whole] of lines.entries()) {
    if (/^\s*(```|~~~|<(pre|code|script|style)\b)/.test(whole)) break;
    inComment ||= /^\s*<!--/.test(whole);
    const line = whole.replace(/^\s*(<!--|%%)|(-->|%%)\s*$/g, "").trim();
    const isCode = /^( {4}|\t)/.test(whole) && !inBlock && !inComment;
    const mark = isCode ? undefined : markIn(line, lines[index + 1] ?? "");
    // Below some text, `Private: yes` is more likely a sentence.
    if (mark && (isTop ? bare || inBlock || inComment : inBlock && /^[a-z]/.test(mark.key)))
      return { ...mark, line: index + 1 };
    if (FENCE.test(line)) inBlock = true;
    else if (!line) inBlock &&= isTop;
    else if (!inComment && !ENTRY.test(line) && !(inBlock && /^(\s|- )/.test(whole)))
      [isTop, inBlock] = [false, false];
    inComment &&= !whole.includes("-->");
  }
  return undefined;
}
