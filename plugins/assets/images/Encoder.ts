import { existsSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { digest, Memos } from "../../../lib/internal.ts";
import { readChecked, writeChecked } from "../../shared/checkedFile.ts";
import { type Encoded, encode, type Recipe } from "./encode.ts";

/** A failure is a result too, so that a damaged picture is not tried on every rebuild. */
export type Outcome = Encoded | { fault: string };

/** Part of every key. Raise it when `encode` changes, so that older results are not used. */
const METHOD = 2;

/** Encodes pictures on every core, and keeps the results in memory and in a folder. */
export class Encoder {
  started = 0;
  finished = 0;
  onProgress: () => void = () => {};
  readonly #folder: string | undefined;
  readonly #writes: boolean;
  readonly #outcomes = new Memos<Outcome>();
  readonly #waiting: (() => void)[] = [];
  #idleCores = availableParallelism();

  constructor(folder: string | undefined, writes: boolean) {
    this.#folder = folder;
    this.#writes = writes;
  }

  /** A promise only if the result is not yet known. */
  get(bytes: Uint8Array, recipe: Recipe): Outcome | Promise<Outcome> {
    const key = digest(JSON.stringify([METHOD, digest(bytes), recipe]));
    return this.#outcomes.get(key, () => this.#read(key) ?? this.#make(key, bytes, recipe));
  }

  /** Forgets the results that were not asked for since the last call. */
  prune(): void {
    const { used } = this.#outcomes.sweep();
    const folder = this.#writes ? this.#folder : undefined;
    for (const name of folder && existsSync(folder) ? readdirSync(folder) : [])
      if (/^[0-9a-f]{16}\.image/.test(name) && !used.has(name.slice(0, 16)))
        rmSync(join(folder ?? "", name), { force: true });
  }

  async #make(key: string, bytes: Uint8Array, recipe: Recipe): Promise<Outcome> {
    this.started++;
    if (this.#idleCores-- <= 0) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const outcome = await encode(bytes, recipe).catch((error: Error) => ({
      fault: error.message.split("\n")[0] ?? "",
    }));
    this.#idleCores++;
    this.#waiting.shift()?.();
    if (!("fault" in outcome)) this.#write(key, outcome);
    this.finished++;
    this.onProgress();
    return outcome;
  }

  #read(key: string): Encoded | undefined {
    const saved = this.#folder && readChecked<Encoded>(join(this.#folder, `${key}.image`), () => key);
    return saved ? { ...saved.head, webp: saved.body.length ? saved.body : undefined } : undefined;
  }

  #write(key: string, { webp, ...size }: Encoded): void {
    if (!this.#folder || !this.#writes) return;
    try {
      writeChecked(join(this.#folder, `${key}.image`), { key, ...size }, webp ? [webp] : []);
    } catch {
      // The next run encodes it again.
    }
  }
}
