/** Without case, accents or punctuation. In scripts with no spaces, each character is a word. */
export const wordsOf = (text: string): string[] =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}])+/gu,
    ) ?? [];

const pairsOf = (words: string[]): string[] => words.slice(1).map((word, index) => `${words[index]} ${word}`);

/** A new page's text, to look for the old page's in. */
export class Wording {
  /** With no spaces, since two renderers part words differently around markup. */
  readonly #letters: string;
  readonly #words: Set<string>;
  readonly #pairs: Set<string>;

  constructor(text: string) {
    const words = wordsOf(text);
    this.#letters = words.join("");
    this.#words = new Set(words);
    this.#pairs = new Set(pairsOf(words));
  }

  /** What it lacks of a paragraph or a line of code: some words, or all of it. Empty if nothing. */
  lacks(block: string): string {
    const words = wordsOf(block);
    if (words.length === 1 ? this.#words.has(words[0] ?? "") : this.#letters.includes(words.join("")))
      return "";
    if (words.length > 2 && this.shareOf([block]) < 0.5) return block;
    // A word may be joined to its neighbour in one of the two, as to a footnote's number.
    const isThere = (word: string): boolean =>
      this.#words.has(word) ||
      /^\d+$/.test(word) ||
      this.#words.has(word.replace(/\d+$/, "")) ||
      (word.length > 7 && this.#letters.includes(word));
    return words.filter((word) => !isThere(word)).join(" ");
  }

  /** How much of some text it has, from 0 to 1, by pairs of words. */
  shareOf(blocks: string[]): number {
    const pairs = blocks.flatMap((block) => pairsOf(wordsOf(block)));
    return pairs.filter((pair) => this.#pairs.has(pair)).length / (pairs.length || 1);
  }

  get size(): number {
    return this.#pairs.size;
  }
}
