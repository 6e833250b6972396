import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { digest } from "../../../lib/index.ts";
import { writePrivateFile } from "../../shared/disk.ts";
import { type Encoded, encode, type Recipe } from "./encode.ts";

/** A failure is a result too, so that a damaged picture is not tried on every rebuild. */
export type Outcome = Encoded | { fault: string };

/** Change it with `encode`, so that older results are not used. */
const METHOD = 2;

/** Encodes pictures on every core, and keeps the results in memory and in a folder. */
export class Encoder {
  started = 0;
  finished = 0;
  onProgress: () => void = () => {};
  readonly #folder: string | undefined;
  readonly #writes: boolean;
  readonly #outcomes = new Map<string, Outcome | Promise<Outcome>>();
  readonly #used = new Set<string>();
  readonly #waiting: (() => void)[] = [];
  #idleCores = availableParallelism();

  constructor(folder: string | undefined, writes: boolean) {
    this.#folder = folder;
    this.#writes = writes;
  }

  /** A promise only if the result is not yet known. */
  get(bytes: Uint8Array, recipe: Recipe): Outcome | Promise<Outcome> {
    const key = digest(JSON.stringify([METHOD, digest(bytes), recipe]));
    const outcome = this.#outcomes.get(key) ?? this.#read(key) ?? this.#make(key, bytes, recipe);
    this.#outcomes.set(key, outcome);
    this.#used.add(key);
    return outcome;
  }

  /** Forgets the results that were not asked for since the last call. */
  prune(): void {
    for (const key of this.#outcomes.keys()) if (!this.#used.has(key)) this.#outcomes.delete(key);
    const folder = this.#writes ? this.#folder : undefined;
    for (const name of folder && existsSync(folder) ? readdirSync(folder) : [])
      if (/^[0-9a-f]{16}\.image/.test(name) && !this.#used.has(name.slice(0, 16)))
        rmSync(join(folder ?? "", name), { force: true });
    this.#used.clear();
  }

  async #make(key: string, bytes: Uint8Array, recipe: Recipe): Promise<Outcome> {
    this.started++;
    if (this.#idleCores-- <= 0) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const outcome = await encode(bytes, recipe).catch((error: Error) => ({
      fault: error.message.split("\n")[0] ?? "",
    }));
    this.#idleCores++;
    this.#waiting.shift()?.();
    this.#outcomes.set(key, outcome);
    if (!("fault" in outcome)) this.#write(key, outcome);
    this.finished++;
    this.onProgress();
    return outcome;
  }

  // A file is a line of JSON, and then any WebP. One that can't be read or written only costs time.

  #read(key: string): Encoded | undefined {
    if (!this.#folder) return undefined;
    try {
      const file = readFileSync(join(this.#folder, `${key}.image`));
      const end = file.indexOf("\n");
      const { width, height, check } = JSON.parse(file.toString("utf8", 0, end));
      const webp = file.subarray(end + 1);
      return check === digest(webp) ? { width, height, webp: webp.length ? webp : undefined } : undefined;
    } catch {
      return undefined;
    }
  }

  #write(key: string, { width, height, webp = new Uint8Array() }: Encoded): void {
    if (!this.#folder || !this.#writes) return;
    try {
      writePrivateFile(join(this.#folder, `${key}.image`), [
        `${JSON.stringify({ width, height, check: digest(webp) })}\n`,
        webp,
      ]);
    } catch {}
  }
}
