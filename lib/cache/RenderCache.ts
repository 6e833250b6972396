import type { Placeholders } from "../live/Placeholders.ts";
import type { Problem } from "../problems.ts";
import type { Handover } from "../render/TemplateRun.ts";
import type { Text } from "../Text.ts";
import { Results } from "./Results.ts";
import { load, save } from "./saving.ts";

/** An input and its version, or with `isBody`, a page's id and the digest of its body. Pages share these. */
export type Read = [key: string, version: string, isBody?: true];

/** One stage of one page: what went in, what was read on the way, and what came out. */
export interface Entry {
  /** The text that went in, or in an entry that was saved, its digest. */
  source: Text | string;
  /** All else that the page itself put in. */
  signature: string;
  reads: Read[];
  text: Text;
  handover: Handover | undefined;
  warnings: Problem[];
  /** Whether the stage's hooks only looked. */
  hooksIdle: boolean;
}

/** Each stage's entries, by their pages' ids. */
export type Stages = Record<"body" | "layouts", Map<string, Entry>>;

/** What earlier builds rendered. */
export class RenderCache {
  readonly results: Results = new Results();
  stages: Stages = { body: new Map(), layouts: new Map() };
  readonly #placeholders: Placeholders;

  constructor(placeholders: Placeholders) {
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
    const { key, written } = this.#placeholders;
    return save(this.stages, { results: this.results.kept, placeholders: { key, written } });
  }

  import(bytes: Uint8Array): void {
    const [stages, { results, placeholders }] = load<{ results: Results["kept"]; placeholders: object }>(
      bytes,
    );
    this.stages = stages;
    this.results.kept = results;
    Object.assign(this.#placeholders, placeholders);
  }
}
