// Finds any of many phrases in a text, in one pass, whatever the text's format and escapes.
import { decodeEntities } from "../html/markup.ts";
import { memo } from "../util/values.ts";

/** A phrase is at most this many words, so a match is found by looking back that far. */
export const PHRASE_WORDS = 8;
/** With fewer words, a phrase could be anywhere by chance, so its letter case and punctuation must match too. */
export const FEW_WORDS = 5;

const ESCAPE = /&(?:amp;)*#?\w{1,32};|\\u[\da-fA-F]{4}|\\[nrt"'/*_[\]<`]/g;

/** Undoes the escapes of HTML, XML, JSON and Markdown, including HTML's inside XML's. */
export function unescaped(text: string): string {
  return text.replace(ESCAPE, (code) => {
    if (code.startsWith("&")) return decodeEntities(code.replace(/^&(amp;)+(?=#?\w+;)/, "&"), false);
    return code.length > 2
      ? String.fromCharCode(Number.parseInt(code.slice(2), 16))
      : code.slice(1).replace(/[nrt]/, " ");
  });
}

/** What a character is to a word. 0 stands for one that has not been looked at yet. */
const [GAP, LETTER, JOINER, IDEOGRAPH] = [1, 2, 3, 4];

const kinds = new Uint8Array(2 ** 16);
const lowerCase = new Uint16Array(2 ** 16);

function learn(code: number): number {
  const char = String.fromCharCode(code);
  lowerCase[code] = char.toLowerCase().charCodeAt(0);
  if (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u.test(char)) kinds[code] = IDEOGRAPH;
  else kinds[code] = /[\p{L}\p{N}\p{M}]/u.test(char) ? LETTER : "-_/".includes(char) ? JOINER : GAP;
  return kinds[code] as number;
}

const kindOf = (code: number): number => kinds[code] || learn(code);

/**
 * Calls `visit` with each word's hash and place. In a script with no spaces, each character is a word. `pay-bands` is one
 * word, so that a URL or a class name is not taken for the title "Pay bands".
 */
export function eachWord(text: string, visit: (hash: number, start: number, end: number) => void): void {
  for (let at = 0; at < text.length; ) {
    let code = text.charCodeAt(at);
    const first = kindOf(code);
    const start = at++;
    if (first === GAP || first === JOINER) continue;
    let hash = lowerCase[code] as number;
    for (; first === LETTER && at < text.length; at++) {
      code = text.charCodeAt(at);
      const kind = kindOf(code);
      if (kind !== LETTER && (kind !== JOINER || kindOf(text.charCodeAt(at + 1) || 32) !== LETTER)) break;
      hash = Math.imul(hash, 0x01000193) ^ (lowerCase[code] as number);
    }
    visit(hash, start, at);
  }
}

/** A text with its spaces and quotation marks in one form, since a typographer may change them. */
const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
/** One number for a word and the one before it. It stays within V8's small integers. */
const pairOf = (before: number, word: number): number => (Math.imul(before, 31) + word) & 0x3fffffff;

interface Entry<Value> {
  words: number[];
  exact: string | undefined;
  value: Value;
}

/** Maps phrases to values. */
export class PhraseFinder<Value> {
  /** By the phrase's last two words, or its only one. */
  readonly #byEnd = new Map<number, Entry<Value>[]>();
  readonly #byWords = new Map<string, Entry<Value>>();
  /** A pre-filter: one bit for each key of `#byEnd`, which rules out nearly every word of a text. */
  readonly #bits = new Int32Array(2 ** 17);

  /** The value for the first words of `text`, which `make` gives if they are new. */
  add(text: string, make: () => Value): Value {
    const words: number[] = [];
    let [from, to] = [0, 0];
    eachWord(text, (hash, start, end) => {
      if (!words.length) from = start;
      if (words.length < PHRASE_WORDS && words.push(hash)) to = end;
    });
    const exact = words.length < FEW_WORDS ? plain(text.slice(from, to)) : undefined;
    return memo(this.#byWords, exact ?? words.join(), () => {
      const entry = { words, exact, value: make() };
      const key = pairOf(words.at(-2) ?? 0, words.at(-1) ?? 0);
      memo(this.#byEnd, key, (): Entry<Value>[] => []).push(entry);
      const slot = (key >>> 5) % this.#bits.length;
      this.#bits[slot] = (this.#bits[slot] as number) | (1 << key);
      return entry;
    }).value;
  }

  /** The values of the phrases that a text holds. With `loosely`, a short phrase matches by its words alone. */
  find(text: string, loosely = false): Set<Value> {
    const found = new Set<Value>();
    const bits = this.#bits;
    // The last few words, in a ring.
    const hashes = new Int32Array(PHRASE_WORDS);
    const starts = new Int32Array(PHRASE_WORDS);
    let count = 0;
    const check = (key: number, end: number): void => {
      for (const { words, exact, value } of this.#byEnd.get(key) ?? []) {
        const first = count - words.length;
        if (first < 0 || words.some((word, index) => word !== hashes[(first + index) % PHRASE_WORDS]))
          continue;
        if (loosely || exact === undefined || exact === plain(text.slice(starts[first % PHRASE_WORDS], end)))
          found.add(value);
      }
    };
    eachWord(text, (hash, start, end) => {
      const alone = pairOf(0, hash);
      const pair = pairOf(hashes[(count + PHRASE_WORDS - 1) % PHRASE_WORDS] as number, hash);
      hashes[count % PHRASE_WORDS] = hash;
      starts[count++ % PHRASE_WORDS] = start;
      if ((bits[(alone >>> 5) % bits.length] as number) & (1 << alone)) check(alone, end);
      if ((bits[(pair >>> 5) % bits.length] as number) & (1 << pair)) check(pair, end);
    });
    return found;
  }
}
