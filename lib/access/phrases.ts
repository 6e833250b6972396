// Picks from a hidden page the phrases by which its text would be recognised elsewhere.
import type { Document } from "../load/document.ts";
import { lineOfKey } from "../load/frontmatter.ts";
import { type Frontmatter, readHtml } from "../model/Page.ts";
import { once } from "../util/values.ts";
import { FEW_WORDS, readWords, unescaped } from "./PhraseFinder.ts";

export interface Phrase {
  text: string;
  what: "the title" | "the description" | "text";
  line?: number;
}

/** Code, and all that is not shown. Each is replaced by its line breaks, so that lines keep their numbers. */
const UNSHOWN =
  /^[ \t>]*(`{3,}|~{3,})[^`\n]*$[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))|<%[\s\S]{0,2000}?%>|<!--[\s\S]{0,2000}?-->|^<(script|style)\b[\s\S]*?(?:<\/\2>|(?![\s\S]))/gim;
/** Markup that becomes something else in HTML, so that a phrase across it would match only in one of the two forms. */
const MARKUP =
  /<[^<>]*>|\]\([^)]*\)|\]\[[^\]]*\]|!?\[\[.*?\]\]|\[[!^][^\]]*\]|\$\{.*?\}|\{[#:.].*?\}|\$\S.*?\$|\b\w+:\/\/\S+|:\w+:|[*`[\]|]|~~|==|%%|\b_+|_+\b/;
/** What starts a list item, a quotation or a heading. */
const LINE_START = /^(?:[\s>#*+-]|\d+[.)]\s|\[[ xX]\])+/;
const SHORTEST = { title: 4, text: 12 };

const MONTHS = once(() => {
  const names = ["long", "short"].flatMap((month) =>
    Array.from({ length: 12 }, (_, index) => new Date(2000, index).toLocaleString("en", { month } as object)),
  );
  return new RegExp(`\\b(${names.join("|")}|\\w+day)\\b|\\d+(st|nd|rd|th)`, "gi");
});

const hasWords = (text: string, count: number): boolean => readWords(text, count) === count;

/** False for a text that could stand anywhere by chance: a very short one, a number, or a date such as a daily note's title. */
function isDistinctive(text: string, shortest: number): boolean {
  // No date is this long.
  if (text.length > 40 && /\p{L}{4}/u.test(text)) return true;
  const rest =
    /\d/.test(text) || text.length < 10 ? text.replace(MONTHS(), "").replace(/[年月日]/g, "") : text;
  const letters = rest.match(/\p{L}/gu) ?? [];
  // One ideograph says as much as several letters.
  const weight = letters.length + 2 * letters.filter((letter) => letter > "\u2e7f").length;
  return weight >= SHORTEST.title && (text.length >= shortest || weight >= shortest);
}

/** A page's title and description, and the start of each of its lines and paragraphs. */
export function phrasesOf({ head, body, bodyLine }: Document, frontmatter: Frontmatter): Phrase[] {
  const phrases: Phrase[] = [];
  for (const [key, what] of [
    ["title", "the title"],
    ["description", "the description"],
  ] as const) {
    const text = frontmatter[key];
    if (typeof text === "string" && isDistinctive(text, key === "title" ? SHORTEST.title : SHORTEST.text))
      phrases.push({ text: unescaped(text), what, line: lineOfKey(head, key) });
  }
  const lines = body.replace(UNSHOWN, (part) => part.replace(/[^\n]+/g, "")).split("\n");
  for (const [index, line] of lines.entries()) {
    if (line.length < SHORTEST.text) continue;
    const runs = unescaped(line.slice(0, 2000).replace(LINE_START, ""))
      .split(MARKUP)
      .filter((run) => run.trim());
    const isWhole = runs.length === 1 && !lines[index - 1]?.trim() && !lines[index + 1]?.trim();
    const text = runs.find((run) => hasWords(run, FEW_WORDS)) ?? (isWhole ? runs[0] : undefined);
    if (text && isDistinctive(text.slice(0, 80).trim(), SHORTEST.text))
      phrases.push({ text: text.slice(0, 300), what: "text", line: bodyLine + index });
  }
  return phrases;
}

/** The same for a page that another tool built: its heading and its paragraphs, without its menus. */
export function phrasesOfHtml(text: string): Phrase[] {
  const html = readHtml(text);
  const [root] = ["article", "main", "[role=main]", "body"].flatMap((selector) => html.find(selector));
  return (root ?? html).find("h1, p, li, td").flatMap((element): Phrase[] => {
    if (element.matches("nav *, footer *, aside *")) return [];
    const [what, fewest] = element.name === "h1" ? (["the title", 2] as const) : (["text", 4] as const);
    const runs = [element.text, ...unescaped(element.innerHtml).split(/<[^<>]*>/)];
    // Another index may hold the text with its tags or without, so the longest run between tags counts too.
    const wanted = runs.filter((run, index) => hasWords(run, index ? FEW_WORDS : fewest)).slice(0, 2);
    return wanted
      .filter((run) => isDistinctive(run.slice(0, 80), SHORTEST.title))
      .map((run) => ({ text: run.slice(0, 300), what }));
  });
}
