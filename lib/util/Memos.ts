/** `builder.remember`, for the parts of the core that have no builder. */
export type Remember = <T>(inputs: unknown[], make: () => T) => T;

/** A cache that lasts from one build to the next, and drops what a whole build did not ask for. */
export class Memos<Value> {
  kept = new Map<string, Value>();
  readonly #pending = new Map<string, Promise<Value>>();
  #used = new Set<string>();
  #added = 0;

  /** The value at `key`, which `make` gives if there is none. It is a promise only until an asynchronous `make` has ended. */
  get(key: string, make: () => Value): Value;
  get(key: string, make: () => Value | Promise<Value>): Value | Promise<Value>;
  get(key: string, make: () => Value | Promise<Value>): Value | Promise<Value> {
    this.#used.add(key);
    if (this.kept.has(key)) return this.kept.get(key) as Value;
    const known = this.#pending.get(key);
    if (known) return known;
    const keep = (value: Value): Value => {
      this.kept.set(key, value);
      this.#added++;
      return value;
    };
    const made = make();
    if (!(made instanceof Promise)) return keep(made);
    const pending = made.then(keep).finally(() => this.#pending.delete(key));
    this.#pending.set(key, pending);
    return pending;
  }

  /** Ends a build. Returns the keys that it asked for, and how many values it added. */
  sweep(): { used: Set<string>; added: number } {
    const build = { used: this.#used, added: this.#added };
    for (const key of this.kept.keys()) if (!build.used.has(key)) this.kept.delete(key);
    this.#used = new Set();
    this.#added = 0;
    return build;
  }
}
