import { randomUUID } from "node:crypto";
import { Page } from "../model/Page.ts";
import { SiteDate } from "../util/dates.ts";
import { limits } from "../util/limits.ts";
import { digest, isRecord } from "../util/values.ts";

const LONG = 30;
/** The fingerprints of long lists of pages. */
export type LongLists = Map<unknown[], { length: number; first: unknown; print: string }>;

/** What kind of value follows. */
const NOTHING = 1;
const INTEGER = 2;
const TEXT = 3;
const PLAIN = 4;
const PAGE = 5;
const DATE = 6;
const BYTES = 7;
const LIST = 8;
const LONG_LIST = 9;
const RECORD = 10;
const END = 11;

/** A short text that is equal for two values only if no template could tell them apart. */
export function fingerprint(value: unknown, ofPage: (page: Page) => string, long?: LongLists): string {
  return new Fingerprint(ofPage, long).add(value, 0).toString();
}

/** A 64-bit hash that is fed a value directly. No text is built, since every page is hashed in every build. */
class Fingerprint {
  readonly #ofPage: (page: Page) => string;
  readonly #long: LongLists | undefined;
  #low = 1;
  #high = 2;

  constructor(ofPage: (page: Page) => string, long: LongLists | undefined) {
    this.#ofPage = ofPage;
    this.#long = long;
  }

  add(value: unknown, depth: number): this {
    if (typeof value === "string") return this.#text(TEXT, value);
    if (value === undefined) return this.#mix(NOTHING);
    if (typeof value === "number" && (value | 0) === value) return this.#mix(INTEGER).#mix(value);
    if (value === null || (typeof value !== "object" && typeof value !== "function"))
      return this.#text(PLAIN, String(value));
    if (value instanceof Page) return this.#text(PAGE, this.#ofPage(value));
    if (value instanceof Date) {
      const time = value.getTime();
      this.#mix(DATE)
        .#mix(time | 0)
        .#mix((time / 2 ** 32) | 0);
      return this.add(value instanceof SiteDate ? value.offset : Number.isNaN(time), depth);
    }
    if (value instanceof Uint8Array) return this.#text(BYTES, digest(value));
    if (depth > limits.dataDepth)
      throw new Error("a value given to templates holds itself, or nests too deeply");
    if (Array.isArray(value))
      return value.length > LONG
        ? this.#text(LONG_LIST, this.#ofLong(value, depth))
        : this.#list(value, depth);
    // A function or an instance can hide anything, so it never matches.
    if (!isRecord(value)) return this.#text(PLAIN, randomUUID());
    this.#mix(RECORD);
    for (const key in value) this.#text(TEXT, key).add(value[key], depth + 1);
    return this.#mix(END);
  }

  toString(): string {
    const low = this.#low;
    const high = this.#high;
    return String.fromCharCode(low, low >>> 16, high, high >>> 16);
  }

  #list(items: unknown[], depth: number): this {
    this.#mix(LIST);
    for (const item of items) this.add(item, depth + 1);
    return this.#mix(END);
  }

  /** Memoizes lists that pages share, which would otherwise be hashed once for each page. */
  #ofLong(items: unknown[], depth: number): string {
    const known = this.#long?.get(items);
    if (known?.length === items.length && known.first === items[0]) return known.print;
    const print = new Fingerprint(this.#ofPage, this.#long).#list(items, depth).toString();
    if (items.every((item) => item instanceof Page))
      this.#long?.set(items, { length: items.length, first: items[0], print });
    return print;
  }

  #text(kind: number, text: string): this {
    this.#mix(kind).#mix(text.length);
    let at = text.length - 1;
    for (; at > 0; at -= 2) this.#mix((text.charCodeAt(at) << 16) | text.charCodeAt(at - 1));
    return at ? this : this.#mix(text.charCodeAt(0));
  }

  /** The step is invertible, so two different states never become equal. */
  #mix(number: number): this {
    const low = Math.imul(this.#low ^ number, 0x9e3779b1);
    const high = Math.imul(this.#high ^ (this.#high >>> 13), 0x85ebca6b);
    this.#low = low ^ (low >>> 15) ^ high;
    this.#high = (high + this.#low) | 0;
    return this;
  }
}
