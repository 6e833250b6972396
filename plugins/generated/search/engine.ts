// Answers queries from an index's files, fetching only those that a query needs.
import { distance } from "fastest-levenshtein";
import { fileOf, type IndexFile, type Shard, usualId } from "./format.ts";
import { baseOf, fold, IN_TITLE, phraseOf, postingsOf, stemOf, termsOf, WORD, weigh } from "./terms.ts";

export interface Hit {
  href: string;
  title: string;
  heading: string;
  trail: string;
  /** The section's text. A large index has none. */
  text: string | undefined;
  /** The terms that matched. */
  terms: string[];
  /** Finds the query as a phrase, if it has several words. */
  phrase?: RegExp;
}

/** The best first. */
export interface Hits extends Array<Hit> {
  /** True if there may be more, on pages that were not read. */
  isPartial?: boolean;
}

/** Gives a section's text, which a large index lacks. */
export type ReadText = (hit: Hit) => Promise<string>;

interface Ranked extends Hit {
  score: number;
  /** How many of the query's words it has, and how many of those are in its title. */
  words: number;
  inTitle: number;
  /** How many it has just as they were typed. */
  exact: number;
}

type Read = (file: string) => Promise<unknown>;
/** How well a term stands for a word of the query, from 0 to 1. */
type Likeness = (term: string, word: string, stem: string) => number;

const PER_PAGE = 3;
/** A large index knows no word's place, so the best pages are read for the phrase: this many, or more for one in quotes. */
const PAGES_READ = { plain: 6, quoted: 40 };
const QUOTED = /["“„«]([^"“”«»]+)["”“»]/g;

const alike: Likeness = (term, word, stem) => {
  if (term === word) return 1;
  if (term.length < 7 && term[1] === word[1] && baseOf(term) === baseOf(word)) return 0.8;
  if (!term.startsWith(stem)) return 0;
  return stemOf(term) === stem ? 0.8 : term.startsWith(word) ? (0.6 * word.length) / term.length : 0;
};

const undoubled = (word: string): string => word.replace(/(.)\1/g, "$1");

/** `setings` is nearer to `settings` than to `set`, whose stem it has. */
const respelt: Likeness = (term, word, stem) =>
  term !== word && word.length > 4 && undoubled(term) === undoubled(word) ? 0.9 : alike(term, word, stem);

/** Two swapped letters are two edits. */
const misspelt: Likeness = (term, word, stem) => {
  const edits = word.length > 4 ? 2 : Number(word.length > 2);
  return (
    respelt(term, word, stem) ||
    (Math.abs(term.length - word.length) <= edits && distance(term, word) <= edits ? 0.4 : 0)
  );
};

async function open(
  name: string,
  read: Read,
): Promise<(words: string[], likeness: Likeness) => Promise<Ranked[]>> {
  const { files = 1, shards, version, ...first } = (await read(fileOf(name, 0))) as IndexFile;
  const rest = await Promise.all(
    Array.from({ length: files - 1 }, (_, index) => read(fileOf(name, index + 1))),
  );
  const pages = [first, ...(rest as IndexFile[])].flatMap(({ pages }) => pages);
  const sections = pages.flatMap(([href, title, parts, trail = ""]) =>
    parts.map(([id, heading, text]) => ({
      href: id === "" ? href : `${href}#${encodeURIComponent(id || usualId(heading))}`,
      title,
      heading,
      trail,
      text,
    })),
  );
  const all = shards
    ? []
    : postingsOf(
        pages.map(([, title, parts]) => [title, parts.map(([, heading, text = ""]) => weigh(heading, text))]),
      );
  const loaded: Promise<string[][]>[] = [];
  const load = async (number: number): Promise<string[][]> => {
    const shard = (await read(fileOf(name, `t${number}`))) as Shard;
    if (shard.version !== version) throw new Error("the site has been deployed again");
    return (shard.terms.match(/\S+ \S+/g) ?? []).map((pair) => pair.split(" "));
  };
  /** The terms that start with `stem`, among others. A single letter gets only its first shard, unless `isWide`. */
  const near = async (stem: string, isWide: boolean): Promise<string[][]> => {
    if (!shards) return all;
    const from = Math.max(
      0,
      shards.findLastIndex((term) => term <= stem),
    );
    const more = isWide ? [...shards.keys()] : stem.length > 1 ? [from + 1] : [];
    const numbers = [from, ...more.filter((number) => number !== from && shards[number]?.startsWith(stem))];
    return (await Promise.all(numbers.map((number) => (loaded[number] ??= load(number))))).flat();
  };

  return async (words, likeness) => {
    const found = new Map<number, Ranked>();
    // A slip may be in the second letter.
    const isWide = (word: string): boolean => likeness === misspelt && word.length > 2;
    const candidates = await Promise.all(
      words.map((word) => near(isWide(word) ? word.slice(0, 1) : stemOf(word), isWide(word))),
    );
    for (const [index, word] of words.entries()) {
      const [stem, best] = [stemOf(word), new Map<number, [score: number, term: string, weight: number]>()];
      const exact = new Set<number>();
      for (const [term = "", postings = ""] of candidates[index] ?? []) {
        const share = likeness(term, word, stem);
        const steps = (share && postings.match(/[^A-Z]+[A-Z]/g)) || [];
        // A rare term tells more, but a rare form of a word must not outweigh the word itself.
        const rarity = Math.min(Math.log(1 + sections.length / steps.length), share < 1 ? 3 : 9);
        let number = 0;
        for (const step of steps) {
          number += Number.parseInt(step.slice(0, -1), 36);
          if (share === 1) exact.add(number);
          const weight = step.charCodeAt(step.length - 1) - 64;
          if (share * weight * rarity > (best.get(number)?.[0] ?? 0))
            best.set(number, [share * weight * rarity, term, weight]);
        }
      }
      for (const [number, [score, term, weight]] of best) {
        const hit =
          found.get(number) ??
          ({
            ...sections[number],
            terms: [] as string[],
            score: 0,
            words: 0,
            inTitle: 0,
            exact: 0,
          } as Ranked);
        hit.terms.push(term);
        hit.exact += Number(exact.has(number));
        found.set(
          number,
          Object.assign(hit, {
            score: hit.score + score,
            words: hit.words + 1,
            inTitle: hit.inTitle + Number(weight === IN_TITLE),
          }),
        );
      }
    }
    return [...found.values()];
  };
}

/** `read` fetches and parses one of the index's files. */
export async function searcher(
  names: string[],
  read: Read,
): Promise<(query: string, readText?: ReadText) => Promise<Hits>> {
  const indexes = await Promise.all(names.map((name) => open(name, read)));
  return async (query, readText) => {
    const words = [...new Set(termsOf(query, true))].slice(0, 12);
    const find = async (likeness: Likeness): Promise<Ranked[]> =>
      (await Promise.all(indexes.map((index) => index(words, likeness)))).flat();
    const hasAll = (hit: Ranked): boolean => hit.words === words.length;
    const plain = await find(alike);
    const isUnknown = (word: string): boolean =>
      !plain.some(({ terms }) => terms.some((term) => term.startsWith(word)));
    let found = (words.some(isUnknown) ? await find(respelt) : plain).filter(hasAll);
    if (!found.length) found = (await find(misspelt)).filter(hasAll);
    if (!found.length) found = plain;

    const rankOf = ({ inTitle, title }: Ranked): number =>
      inTitle < words.length ? 0 : 1 + Number(termsOf(title, true).join() === words.join());
    const shown = new Map<string, number>();
    const isWithinShare = ({ href }: Hit): boolean => {
      const page = href.replace(/#.*/, "");
      return (shown.set(page, (shown.get(page) ?? 0) + 1).get(page) ?? 0) <= PER_PAGE;
    };
    const ranked = found
      .map((hit) => ({ hit, rank: rankOf(hit) }))
      .sort(
        (a, b) =>
          b.rank - a.rank ||
          b.hit.words - a.hit.words ||
          (words.length > 1 ? b.hit.exact - a.hit.exact : 0) ||
          b.hit.score - a.hit.score,
      )
      .map(({ hit }) => hit);
    const { hits, isPartial } = await byPhrase(ranked, query, readText);
    return Object.assign(hits.filter(isWithinShare), { isPartial });
  };
}

/** Puts the hits that have the whole query as a phrase first, and drops those that lack a part that is in quotes. */
async function byPhrase(
  hits: Hit[],
  query: string,
  readText?: ReadText,
): Promise<{ hits: Hit[]; isPartial: boolean }> {
  const required = Array.from(query.matchAll(QUOTED), ([, text = ""]) => phraseOf(text));
  if (!required.length && termsOf(query, true).length < 2) return { hits, isPartial: false };
  const phrase = phraseOf(query, true);
  const pageOf = ({ href }: Hit): string => href.replace(/#.*/, "");
  const unread = new Set(hits.filter(({ text }) => text === undefined).map(pageOf));
  const toRead = [...unread].slice(0, readText ? PAGES_READ[required.length ? "quoted" : "plain"] : 0);
  const judged = await Promise.all(
    hits.map(async (hit) => {
      if (toRead.includes(pageOf(hit))) hit.text ??= await readText?.(hit).catch(() => undefined);
      const parts = [hit.heading || hit.title, hit.text ?? ""].map(fold);
      const has = (wanted: RegExp): boolean => parts.some((part) => wanted.test(part));
      hit.phrase = required[0] ?? phrase;
      return { hit, isWanted: required.every(has), isPhrase: has(phrase) };
    }),
  );
  return {
    hits: judged
      .filter(({ isWanted }) => isWanted)
      .sort((a, b) => Number(b.isPhrase) - Number(a.isPhrase))
      .map(({ hit }) => hit),
    isPartial: required.length > 0 && hits.some(({ text }) => text === undefined),
  };
}

/** Where the terms are in a text. */
export function spansOf(text: string, terms: string[]): [from: number, to: number][] {
  const spans: [number, number][] = [];
  for (const { 0: word, 1: unspaced, index } of text.matchAll(WORD)) {
    if (!unspaced && termsOf(word).some((term) => terms.includes(term)))
      spans.push([index, index + word.length]);
    for (let at = 0; unspaced && at < word.length; at++) {
      const term = terms.find((term) => word.startsWith(term, at));
      if (term) spans.push([index + at, index + at + term.length]);
    }
  }
  return spans;
}

/** The first of the spans at which the phrase starts. */
export const startOf = (text: string, spans: [number, number][], phrase?: RegExp): number | undefined =>
  spans.find(([from]) => phrase && fold(text.slice(from, from + 200)).search(phrase) === 0)?.[0];

/** The text around the phrase, or else around the first match, in pieces: plain, matched, plain and so on. */
export function contextOf(text: string, terms: string[], phrase?: RegExp): string[] {
  const spans = spansOf(text, terms);
  const start = Math.max(0, (startOf(text, spans, phrase) ?? spans[0]?.[0] ?? 0) - 40);
  const end = start + 160;
  const pieces: string[] = [];
  let position = start;
  for (const [from, to] of spans.filter(([from, to]) => from >= start && to <= end)) {
    pieces.push(text.slice(position, Math.max(from, position)), text.slice(Math.max(from, position), to));
    position = to;
  }
  pieces.push(text.slice(position, end) + (end < text.length ? "…" : ""));
  if (start) pieces[0] = `…${pieces[0]?.replace(/^\S{0,20}\s/, "")}`;
  return pieces;
}
