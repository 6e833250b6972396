import type { LivePlaceholders } from "../model/expressions.ts";
import type { Stages } from "./Entry.ts";
import { Memos } from "./Memos.ts";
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
  readonly memos: Memos = new Memos();
  stages: Stages = { body: new Map(), layouts: new Map() };
  readonly #placeholders: LivePlaceholders;

  constructor(placeholders: LivePlaceholders) {
    this.#placeholders = placeholders;
  }

  get empty(): boolean {
    return this.stages.body.size === 0;
  }

  keepOnly(wanted: (id: string) => boolean): void {
    for (const entries of Object.values(this.stages))
      for (const id of entries.keys()) if (!wanted(id)) entries.delete(id);
  }

  export(): Uint8Array[] {
    return save(this.stages, [this.memos.kept, { ...this.#placeholders }]);
  }

  import(bytes: Uint8Array): void {
    const [stages, [memos, placeholders]] = load<[Memos["kept"], object]>(bytes);
    this.stages = stages;
    this.memos.kept = memos;
    Object.assign(this.#placeholders, placeholders);
  }
}
