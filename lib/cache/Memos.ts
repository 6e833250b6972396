import { fingerprint } from "../render/fingerprint.ts";

/** The results of `builder.remember`. One that a whole build did not ask for is dropped. */
export class Memos {
  kept = new Map<string, unknown>();
  /** How many the latest build added. */
  added = 0;
  #used = new Set<string>();

  remember<T>(inputs: unknown, make: () => T): T {
    const key = fingerprint(inputs, () => {
      throw new Error("remember takes plain values: give it the page's text, not the page");
    });
    this.#used.add(key);
    if (this.kept.has(key)) {
      const [value, wasPromise] = this.kept.get(key) as [T, boolean];
      return wasPromise ? (Promise.resolve(value) as T) : value;
    }
    const keep = (value: unknown, wasPromise: boolean): T => {
      this.kept.set(key, [value, wasPromise]);
      this.added++;
      return value as T;
    };
    const made = make();
    return made instanceof Promise ? (made.then((value) => keep(value, true)) as T) : keep(made, false);
  }

  startBuild(): void {
    this.#used = new Set();
    this.added = 0;
  }

  dropUnused(): void {
    for (const key of this.kept.keys()) if (!this.#used.has(key)) this.kept.delete(key);
  }
}
