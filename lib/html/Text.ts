import { digestAfresh } from "../util/values.ts";
import type { Scan } from "./scan.ts";

/** A text that is decoded more often than this keeps its string, trading memory for time. */
const MOST_DECODES = 8;

/**
 * An immutable text that memoizes its digest and its HTML scan. Finished pages are held as UTF-8, which
 * is half the size of a string with one letter beyond Latin-1, and is what the cache and the outputs take.
 */
export class Text {
  /** The one that was decoded last, since a page is read several times in a row. */
  static #decoded: [Text, string] | undefined;

  scan: Scan | undefined;
  #string: string | undefined;
  #bytes: Buffer | undefined;
  #digest: string | undefined;
  #decodes = 0;

  constructor(content: string | Buffer, knownDigest?: string) {
    if (typeof content === "string") this.#string = content;
    else this.#bytes = content;
    this.#digest = knownDigest;
  }

  get bytes(): Buffer {
    return this.#bytes ?? Buffer.from(String(this.#string));
  }

  /** In bytes. */
  get size(): number {
    return this.#bytes?.length ?? Buffer.byteLength(String(this.#string));
  }

  get digest(): string {
    this.#digest ??= digestAfresh(this.#bytes ?? String(this.#string));
    return this.#digest;
  }

  /** False if it holds half a surrogate pair, which UTF-8 can't represent. */
  get isWellFormed(): boolean {
    return this.#string?.isWellFormed() ?? true;
  }

  includes(part: string): boolean {
    return (this.#string ?? this.bytes).includes(part);
  }

  equals(other: Text): boolean {
    if (this === other) return true;
    const areStrings = this.#string !== undefined && other.#string !== undefined;
    return areStrings ? this.#string === other.#string : this.digest === other.digest;
  }

  /** Frees the string, and keeps only the UTF-8. */
  compact(): void {
    if (this.#bytes || !this.isWellFormed) return;
    this.#bytes = this.bytes;
    this.#string = undefined;
  }

  toString(): string {
    if (this.#string !== undefined) return this.#string;
    if (Text.#decoded?.[0] === this) return Text.#decoded[1];
    const string = this.bytes.toString();
    Text.#decoded = [this, string];
    if (++this.#decodes > MOST_DECODES) this.#string = string;
    return string;
  }
}
