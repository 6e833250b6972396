import { deserialize, serialize } from "node:v8";

import type { Placeholders } from "../live/Placeholders.ts";
import type { Problem } from "../problems.ts";
import type { Rendered } from "../render/TemplateRun.ts";
import { digest } from "../values.ts";
import { Results } from "./Results.ts";

/** An input and its version, or with `isBody`, a page's id and the digest of its body. Pages share these. */
export type Read = [key: string, version: string, isBody?: true];

/** An entry as it is saved. With `around`, its source is the text of that entry, and its own text wraps it. */
type Saved = [id: string, entry: Omit<Entry, "text">, text: string, around?: string, after?: string];

/** One stage of one page: what went in, what was read on the way, and what came out. */
export interface Entry extends Rendered {
  /** The text that went in. Only its digest is saved, and none is computed before that. */
  source?: string;
  sourceDigest?: string;
  textDigest?: string;
  /** All else that the page itself put in. */
  signature: string;

  reads: Read[];
  warnings: Problem[];
  /** Whether the stage's hooks only looked. */
  hooksIdle: boolean;
}

/** What earlier builds rendered. */
export class RenderCache {
  readonly results: Results = new Results();
  #entries = new Map<string, Entry>();
  readonly #placeholders: Placeholders;

  constructor(placeholders: Placeholders) {
    this.#placeholders = placeholders;
  }

  get empty(): boolean {
    return this.#entries.size === 0;
  }

  /** The entry for `id`, if it was made from the same page. Its reads are still to be checked. */
  find(id: string, source: string, signature: string): Entry | undefined {
    const entry = this.#entries.get(id);
    if (entry?.signature !== signature) return undefined;
    const same = entry.source === undefined ? entry.sourceDigest === digest(source) : entry.source === source;
    if (same) entry.source = source;
    return same ? entry : undefined;
  }

  /** The digest of `text`, which is worked out only once if that is the entry's. */
  digestOf(id: string, text: string): string {
    const entry = this.#entries.get(id);
    if (entry?.text !== text) return digest(text);
    entry.textDigest ??= digest(text);
    return entry.textDigest;
  }

  set(id: string, entry: Entry): void {
    this.#entries.set(id, entry);
  }

  keepOnly(wanted: (id: string) => boolean): void {
    for (const id of this.#entries.keys()) if (!wanted(id)) this.#entries.delete(id);
  }

  export(): Uint8Array {
    const entries = [...this.#entries].map(([id, { source, text, ...entry }]): Saved => {
      // A layout's text is mostly the body's, which need not be saved twice.
      const around = id.replace(/^\S+/, "body");
      const at =
        source && around !== id && this.#entries.get(around)?.text === source
          ? text.indexOf(source.slice(0, 200))
          : -1;
      if (source && at !== -1 && text.startsWith(source, at))
        return [id, entry, text.slice(0, at), around, text.slice(at + source.length)];
      return [id, { ...entry, sourceDigest: entry.sourceDigest ?? digest(source ?? "") }, text];
    });
    return serialize({
      entries,
      results: this.results.kept,
      key: this.#placeholders.key,
      written: this.#placeholders.written,
    });
  }

  import(bytes: Uint8Array): void {
    const { entries, results, key, written } = deserialize(bytes);
    this.results.kept = results;
    this.#entries = new Map(
      (entries as Saved[]).map(([id, entry, text]) => [id, Object.assign(entry, { text })]),
    );
    for (const [id, , before, around, after] of entries as Saved[]) {
      const source = around && this.#entries.get(around)?.text;
      if (source) Object.assign(this.#entries.get(id) ?? {}, { source, text: before + source + after });
    }
    Object.assign(this.#placeholders, { key, written });
  }
}
