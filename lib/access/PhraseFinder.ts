// Finds any of many phrases in a text, in one pass, whatever the text's format and escapes.
import { decodeEntities } from "../html/markup.ts";
import { memo } from "../util/values.ts";

/** Only this many words from the start of a phrase are searched for. */
const PHRASE_WORDS = 8;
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

/** The words that `readWords` last read, as three numbers each: the hash, the start and the end. Reusing it keeps a scan quick. */
let words = new Int32Array(3 * 1024);
const [HASH, START, END] = [0, 1, 2];
const ofWord = (index: number, part: number): number => words[3 * index + part] as number;

/**
 * Reads up to `most` words of a text into `words`, and returns their number. In a script with no spaces, each character is
 * a word. `pay-bands` is one word, so that a URL or a class name is not taken for the title "Pay bands".
 */
export function readWords(text: string, most: number = text.length): number {
  let [list, count] = [words, 0];
  for (let at = 0; at < text.length && count < most; ) {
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
    if (3 * count === list.length) {
      list = new Int32Array(2 * list.length);
      list.set(words);
      words = list;
    }
    list[3 * count + HASH] = hash;
    list[3 * count + START] = start;
    list[3 * count++ + END] = at;
  }
  return count;
}

/** A text with its spaces and quotation marks in one form, since a typographer may change them. */
const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
/** Adds a word to a rolling hash of the words before it. */
const roll = (before: number, word: number): number => (Math.imul(before, 31) + word) | 0;
/** What the first word of a run has been multiplied by, once `FEW_WORDS` more have been added. */
const OLDEST = 31 ** FEW_WORDS;
/** Keeps a hash within V8's small integers. */
const keyOf = (hash: number): number => hash & 0x3fffffff;
/** The size of a finder's pre-filter, in 32-bit numbers. A power of two. */
const SLOTS = 2 ** 16;

interface Entry<Value> {
  hashes: number[];
  exact: string | undefined;
  value: Value;
}

/** Maps phrases to values. */
export class PhraseFinder<Value> {
  /** By the hash of the phrase's last words: five, or two of a shorter phrase, or its only one. */
  readonly #byEnd = new Map<number, Entry<Value>[]>();
  /** A pre-filter: one bit for each key of `#byEnd`, which rules out nearly every word of a text. */
  readonly #bits = new Int32Array(SLOTS);

  /** The value for the first words of `text`, which `make` gives if they are new. */
  add(text: string, make: () => Value): Value {
    const count = readWords(text, PHRASE_WORDS);
    const hashes: number[] = [];
    for (let index = 0; index < count; index++) hashes.push(ofWord(index, HASH));
    const exact = count < FEW_WORDS ? plain(text.slice(ofWord(0, START), ofWord(count - 1, END))) : undefined;
    const key = keyOf(hashes.slice(exact === undefined ? -FEW_WORDS : -2).reduce(roll, 0));
    const entries = memo(this.#byEnd, key, (): Entry<Value>[] => []);
    const known = entries.find(
      (entry) => entry.exact === exact && entry.hashes.length === count && startsAt(entry.hashes, 0),
    );
    if (known) return known.value;
    const value = make();
    entries.push({ hashes, exact, value });
    const slot = (key >>> 5) & (SLOTS - 1);
    this.#bits[slot] = (this.#bits[slot] as number) | (1 << key);
    return value;
  }

  /** The values of the phrases that a text holds. With `loosely`, a short phrase matches by its words alone. */
  find(text: string, loosely = false): Set<Value> {
    const found = new Set<Value>();
    const check = (key: number, last: number): void => {
      for (const { hashes, exact, value } of this.#byEnd.get(key) ?? []) {
        const first = last + 1 - hashes.length;
        if (first < 0 || !startsAt(hashes, first) || found.has(value)) continue;
        if (loosely || !exact || exact === plain(text.slice(ofWord(first, START), ofWord(last, END))))
          found.add(value);
      }
    };
    const count = readWords(text);
    const [list, bits] = [words, this.#bits];
    const mayEnd = (key: number): number => (bits[(key >>> 5) & (SLOTS - 1)] as number) & (1 << key);
    for (let index = 0, before = 0, run = 0; index < count; index++) {
      const hash = list[3 * index + HASH] as number;
      const oldest = index < FEW_WORDS ? 0 : (list[3 * (index - FEW_WORDS) + HASH] as number);
      const pair = roll(before, hash);
      run = (roll(run, hash) - Math.imul(oldest, OLDEST)) | 0;
      before = hash;
      if (mayEnd(hash)) check(keyOf(hash), index);
      if (mayEnd(pair)) check(keyOf(pair), index);
      if (mayEnd(run)) check(keyOf(run), index);
    }
    return found;
  }
}

/** True if the words that were last read go on with `hashes`, from the one at `first`. */
const startsAt = (hashes: number[], first: number): boolean =>
  hashes.every((hash, index) => hash === ofWord(first + index, HASH));
