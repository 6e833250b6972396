import { randomBytes } from "node:crypto";

const LIVE = /qlive[0-9a-f]{20}q/gi;

/** Removes live expressions from text that is being rendered, to make a slug or an excerpt of it. */
export function stripExpressions(text: string): string {
  return text.length < 26 ? text : text.replace(LIVE, "");
}

/**
 * Swaps values for plain words, such as `qlive3f09c41b7a0000000001q`, which Eta, Markdown and the HTML scanner
 * leave alone. Each word holds a random key, so no text of the site's can imitate one.
 */
export class Placeholders<Value> {
  key: string = randomBytes(5).toString("hex");
  values = new Map<string, Value>();
  readonly #prefix: string;

  /** `live` is for live expressions, which `stripExpressions` recognises. */
  constructor(kind: "live" | "html") {
    this.#prefix = `q${kind}`;
  }

  /** `id` is ten hexadecimal digits. */
  add(value: Value, id: string = String(this.values.size).padStart(10, "0")): string {
    this.values.set(id, value);
    return `${this.#prefix}${this.key}${id}q`;
  }

  /** Finds each word. Its value is undefined if a template cut it short. */
  find(text: string): { value: Value | undefined; start: number; end: number }[] {
    if (!this.values.size) return [];
    const words = text.matchAll(new RegExp(`${this.#prefix}${this.key}([0-9a-f]{0,10})q?`, "gi"));
    return Array.from(words, ({ 0: word, 1: id = "", index: start }) => ({
      value: this.values.get(id.toLowerCase()),
      start,
      end: start + word.length,
    }));
  }
}
