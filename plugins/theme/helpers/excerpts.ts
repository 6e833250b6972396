import { readHtml, stripExpressions } from "../../../lib/internal.ts";

const ASIDES = "sup.footnote-ref, section.footnotes, p.markdown-alert-title";
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;
const UNSPACED_RUNS = new RegExp(`${UNSPACED.source}+`, "gu");
const WORDS_A_MINUTE = 220;
const CHARACTERS_A_MINUTE = 500;

/** How long a text takes to read, in whole minutes. Scripts with no spaces are counted by their characters. */
export function minutesToRead(html: string): number {
  let words = 0;
  let isInWord = false;
  for (let at = 0; at < html.length; at++) {
    const code = html.charCodeAt(at);
    // Skips a tag. If it is never closed, `>>> 0` turns -1 into a number past the end.
    if (code === 60) at = html.indexOf(">", at) >>> 0;
    else if (code !== 62) {
      if (code > 32 && !isInWord) words++;
      isInWord = code > 32;
    }
  }
  const characters = /[\u0e00-\u9fff]/.test(html) ? (html.match(UNSPACED_RUNS)?.join("").length ?? 0) : 0;
  return Math.max(1, Math.round(words / WORDS_A_MINUTE + characters / CHARACTERS_A_MINUTE));
}

/** The text before `<!-- more -->`, or else the first paragraph's. */
export interface Opening {
  text: string;
  isMarked: boolean;
}

export function openingOf(html: string): Opening {
  const marked = html.includes("<!--") && /<!--\s*more\s*-->/i.exec(html);
  if (marked)
    return {
      text: stripExpressions(readHtml(html.slice(0, marked.index)).textWithout(ASIDES)),
      isMarked: true,
    };
  const firstIn = (text: string): string | undefined => {
    for (const paragraph of readHtml(stripExpressions(text)).find("p")) {
      const words = !paragraph.matches(ASIDES) && paragraph.textWithout(ASIDES);
      if (words) return words;
    }
    return undefined;
  };
  // The first paragraph is nearly always the one, and then the rest need not be read.
  const text = firstIn(html.slice(0, html.indexOf("</p>") + 4)) ?? firstIn(html);
  return { text: text ?? readHtml(stripExpressions(html)).textWithout(ASIDES), isMarked: false };
}

/** Cuts between words where the script has them, and never inside a character. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  // Below the combining marks, each code unit is a character, and the segmenter is slow.
  const start = text.slice(0, length + 1);
  const isSimple = !/[^\0-\u02ff\u2010-\u2027]/.test(start);
  const characters = isSimple ? start : charactersOf(text.slice(0, length * 12), length + 1);
  const first = (count: number): string =>
    typeof characters === "string" ? characters.slice(0, count) : characters.slice(0, count).join("");
  if (characters.length <= length) return first(length);
  const kept = first(length);
  const space = kept.lastIndexOf(" ");
  // In a script with no spaces, the last one may stand after a foreign word near the start.
  if (space === -1 || (space < kept.length * 0.75 && UNSPACED.test(kept.slice(space))))
    return `${first(length - 1)}…`;
  let end = space;
  while (end && " ,;:".includes(kept.charAt(end - 1))) end--;
  return `${kept.slice(0, end)}…`;
}

let segmenter: Intl.Segmenter | undefined;

function charactersOf(text: string, most: number): string[] {
  segmenter ??= new Intl.Segmenter("en");
  const characters: string[] = [];
  for (const { segment } of segmenter.segment(text)) if (characters.push(segment) === most) break;
  return characters;
}
