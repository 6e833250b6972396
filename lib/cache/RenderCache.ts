import type { LivePlaceholders } from "../model/expressions.ts";
import { fingerprint } from "../render/fingerprint.ts";
import { Memos, type Remember } from "../util/Memos.ts";
import type { Stages } from "./Entry.ts";
import { load, save } from "./saving.ts";

/** Keeps the cache between runs. It must give back only what the very same code saved. */
export interface CacheStore {
  /** Undefined if there is no such cache. */
  load(): Promise<Uint8Array> | undefined;
  /** The pieces are to be joined in order. */
  save(pieces: () => Uint8Array[]): void;
}

/** What earlier builds rendered, with the placeholders that those texts hold. */
export class RenderCache {
  /** The results of `remember`. */
  readonly memos = new Memos<[value: unknown, wasPromise: boolean]>();
  stages: Stages = { body: new Map(), layouts: new Map() };
  readonly #placeholders: LivePlaceholders;

  constructor(placeholders: LivePlaceholders) {
    this.#placeholders = placeholders;
  }

  get empty(): boolean {
    return this.stages.body.size === 0;
  }

  readonly remember: Remember = <T>(inputs: unknown[], make: () => T): T => {
    const key = fingerprint(inputs, () => {
      throw new Error("remember takes plain values: give it the page's text, not the page");
    });
    const found = this.memos.get(key, () => {
      const made = make();
      return made instanceof Promise ? made.then((value): [T, true] => [value, true]) : [made, false];
    });
    if (found instanceof Promise) return found.then(([value]) => value) as T;
    return (found[1] ? Promise.resolve(found[0]) : found[0]) as T;
  };

  keepOnly(wanted: (id: string) => boolean): void {
    for (const entries of Object.values(this.stages))
      for (const id of entries.keys()) if (!wanted(id)) entries.delete(id);
  }

  export(): Uint8Array[] {
    return save(this.stages, [this.memos.kept, { ...this.#placeholders }]);
  }

  import(bytes: Uint8Array): void {
    const [stages, [memos, placeholders]] = load<[typeof this.memos.kept, object]>(bytes);
    this.stages = stages;
    this.memos.kept = memos;
    Object.assign(this.#placeholders, placeholders);
  }
}
