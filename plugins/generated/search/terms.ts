// Turns text into search terms. The build and the browser both use this.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;
/** A run of a script that has no spaces, or a word. `C++` and `C#` are words. */
export const WORD: RegExp = new RegExp(
  String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+(?:\+\+|#(?!\w))?`,
  "gu",
);
/** The same for ASCII, where it is several times as quick. */
const PLAIN_WORD = /[A-Za-z\d]+(?:\+\+|#(?!\w))?/g;
const NOT_PLAIN = /[^\0-\x7f\u2010-\u2027]/;

const HUMPED = /[a-z][A-Z]|[A-Z]{2}[a-z]{2}/;

/** A term's weight in a section is 1 to 9 for its text, 8 more if it is in the heading, and this if it is in the page's title. */
export const IN_TITLE = 26;

/** Without case, accents or vowel points. */
export const fold = (text: string): string =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/g, "")
    .normalize()
    .toLowerCase()
    .replace(/[ßøłđ]/g, (letter) => ({ ß: "ss", ø: "o", ł: "l", đ: "d" })[letter] ?? "");

/**
 * `getUserProfile` gives itself and its three parts. Scripts with no spaces are cut into overlapping pairs, and
 * a run's last character stands alone too, so that a prefix finds it. A query gets neither of those extras.
 */
export function termsOf(text: string, isQuery = false): string[] {
  // Most sections have no word to take apart, and this is the build's hottest loop.
  if (!NOT_PLAIN.test(text) && !HUMPED.test(text)) return text.toLowerCase().match(PLAIN_WORD) ?? [];
  const terms: string[] = [];
  const addWord = (word: string, term: string): void => {
    terms.push(term);
    if (!isQuery && term !== word && HUMPED.test(word))
      terms.push(...word.split(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/).map(fold));
  };
  if (!NOT_PLAIN.test(text))
    for (const word of text.match(PLAIN_WORD) ?? []) addWord(word, word.toLowerCase());
  else
    for (const [word, unspaced] of text.matchAll(WORD)) {
      const term = NOT_PLAIN.test(word) ? fold(word) : word.toLowerCase();
      const pairs = unspaced
        ? [...term].map((character, index, all) => character + (all[index + 1] ?? ""))
        : [];
      if (!unspaced) addWord(word, term);
      for (const pair of isQuery && pairs.length > 1 ? pairs.slice(0, -1) : pairs) terms.push(pair);
    }
  return terms;
}

/** What the forms of an English word share: `deploy` for `deploys` and `deploying`. It is always how they all start. */
export function stemOf(term: string): string {
  const stem = term.replace(/(?<=^[a-z]{3,})(?:ations?|ments?|ings?|i?e[sd]|ly|(?<!s)s|e|y)$/, "");
  return stem.replace(/(?<=...)(?:([^s])\1|y)$/, "$1");
}

/** The same for a word too short to have a stem: `use` for `using`, `try` for `tries`, `go` for `goes`. */
export const baseOf = (term: string): string =>
  term
    .replace(/^([aeiou][^aeiou]|[a-z][uy])(?:ing|e[sd])$/, "$1e")
    .replace(/^([a-z][^aeiou])ie[sd]$/, "$1y")
    .replace(/^([a-z][^aeiou]y|[dg]o)(?:ing|es)$/, "$1");

/** Finds words that follow one another, in text that went through `fold`. With `isOpen`, the last may go on. */
export function phraseOf(text: string, isOpen = false): RegExp {
  const words = Array.from(fold(text).matchAll(WORD), ([word]) => word.replaceAll("+", "\\+"));
  const letter = String.raw`(?![${UNSPACED}])[\p{L}\p{N}]`;
  const edge = `(?:(?<!${letter})|(?!${letter}))`;
  return new RegExp(edge + words.join(String.raw`${edge}[^\p{L}\p{N}]*`) + (isOpen ? "" : edge), "u");
}

/** A section's terms, with a space between them, each followed by its weight as a capital letter: `buildC deployK`. */
export function weigh(heading: string, text: string): string {
  const [terms, counts] = [termsOf(text), new Map<string, number>()];
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  const inHeading = new Set(termsOf(heading));
  for (const term of inHeading) counts.set(term, counts.get(term) ?? 0);
  // As in BM25: a repeat counts for less each time, and for less in a long text.
  const damping = 0.6 + terms.length / 150;
  const weighed: string[] = [];
  for (const [term, count] of counts)
    if (term.length <= 40)
      weighed.push(
        term + letterFor(Math.ceil((9 * count) / (count + damping)) + (inHeading.has(term) ? 8 : 0)),
      );
  return weighed.join(" ");
}

const letterFor = (weight: number): string => String.fromCharCode(64 + weight);

/**
 * Where each term occurs. Sections are numbered through all pages. Each occurrence is the step from the one
 * before, in base 36, and then the weight: `3Ca4K`.
 */
export function postingsOf(pages: [title: string, weighed: string[]][]): [term: string, postings: string][] {
  const found = new Map<string, { last: number; postings: string }>();
  let number = 0;
  const add = (term: string, letter: string): void => {
    const entry = found.get(term);
    if (!entry) found.set(term, { last: number, postings: number.toString(36) + letter });
    else if (entry.last !== number) {
      entry.postings += (number - entry.last).toString(36) + letter;
      entry.last = number;
    }
  };
  for (const [title, sections] of pages) {
    for (const term of termsOf(title)) add(term, letterFor(IN_TITLE));
    for (const section of sections) {
      for (const term of section ? section.split(" ") : []) add(term.slice(0, -1), term.slice(-1));
      number++;
    }
  }
  return [...found.keys()].sort().map((term) => [term, found.get(term)?.postings ?? ""]);
}
