import MiniSearch, { type SearchOptions } from "minisearch";

/** A page in the index. Its first section is the text above any heading. */
export type IndexedPage = [
  href: string,
  title: string,
  sections: [id: string, heading: string, text: string][],
];

/** One file of an index. The first says how many there are. */
export interface IndexFile {
  files?: number;
  pages: IndexedPage[];
}

export interface Hit {
  href: string;
  title: string;
  heading: string;
  /** Text around the first match, in pieces: plain, matched, plain and so on. */
  context: string[];
}

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}ー`;
const WORD = new RegExp(String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");
const [MOST_HITS, PER_PAGE] = [12, 3];

/** Without case or accents. */
const fold = (text: string): string =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\u064b-\u065f]/g, "")
    .normalize()
    .toLowerCase()
    .replace(/[ßøłđ]/g, (letter) => ({ ß: "ss", ø: "o", ł: "l", đ: "d" })[letter] ?? "");

/** Scripts with no spaces are cut into overlapping pairs. A run's last character stands alone too, so that a prefix finds it. */
function tokenize(text: string, isQuery = false): string[] {
  return [...fold(text).matchAll(WORD)].flatMap(([word, unspaced]) => {
    const characters = unspaced ? [...word] : [word];
    const pairs = characters.map((character, index) => character + (characters[index + 1] ?? ""));
    return isQuery && pairs.length > 1 ? pairs.slice(0, -1) : pairs;
  });
}

export function searcher(pages: IndexedPage[]): (query: string) => Hit[] {
  const sections = pages.flatMap(([href, title, parts]) =>
    parts.map(([anchor, heading, text]) => ({ href, title, anchor, heading, text })),
  );
  const index = new MiniSearch({
    fields: ["title", "heading", "text"],
    tokenize: (text) => tokenize(text),
    processTerm: (term) => term,
  });
  index.addAll(
    sections.map(({ title, heading, anchor, text }, id) => ({
      id,
      title: anchor ? "" : title,
      heading,
      text,
    })),
  );

  return (query) => {
    const words = tokenize(query, true);
    const find = (options: SearchOptions) =>
      index.search(query, {
        tokenize: () => words,
        prefix: true,
        combineWith: "AND",
        boost: { title: 8, heading: 3 },
        ...options,
      });
    let found = find({});
    // Two swapped letters are two edits.
    if (!found.length) found = find({ fuzzy: (term) => (term.length > 4 ? 2 : Number(term.length > 2)) });
    if (!found.length) found = find({ combineWith: "OR" });

    const ranked = found.flatMap(({ id, terms, match }) => {
      const section = sections[id];
      if (!section) return [];
      const inTitle = terms.filter((term) => match[term]?.includes("title")).length >= words.length;
      return {
        section,
        terms,
        rank: inTitle ? 1 + Number(tokenize(section.title, true).join() === words.join()) : 0,
      };
    });
    const shown = new Map<string, number>();
    return ranked
      .sort((a, b) => b.rank - a.rank)
      .filter(
        ({ section: { href } }) => (shown.set(href, (shown.get(href) ?? 0) + 1).get(href) ?? 0) <= PER_PAGE,
      )
      .slice(0, MOST_HITS)
      .map(({ section: { href, title, anchor, heading, text }, terms }) => ({
        href: anchor ? `${href}#${encodeURIComponent(anchor)}` : href,
        title,
        heading,
        context: contextOf(text, terms),
      }));
  };
}

function contextOf(text: string, terms: string[]): string[] {
  const spans: [number, number][] = [];
  for (const { 0: word, 1: unspaced, index } of text.matchAll(WORD)) {
    if (!unspaced && terms.includes(fold(word))) spans.push([index, index + word.length]);
    for (let at = 0; unspaced && at < word.length; at++) {
      const term = terms.find((term) => word.startsWith(term, at));
      if (term) spans.push([index + at, index + at + term.length]);
    }
  }
  const start = Math.max(0, (spans[0]?.[0] ?? 0) - 40);
  const end = start + 160;
  const pieces: string[] = [];
  let position = start;
  for (const [from, to] of spans.filter(([, to]) => to <= end)) {
    pieces.push(text.slice(position, Math.max(from, position)), text.slice(Math.max(from, position), to));
    position = to;
  }
  pieces.push(text.slice(position, end) + (end < text.length ? "…" : ""));
  if (start) pieces[0] = `…${pieces[0]?.replace(/^\S{0,20}\s/, "")}`;
  return pieces;
}
