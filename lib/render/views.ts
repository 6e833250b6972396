import { type Data, put } from "../util/values.ts";

/** A list that a template may sort or reverse without affecting the original. Items are wrapped as they are read. */
export function listView(original: readonly unknown[], wrap: (item: unknown) => unknown): unknown[] {
  const wrapped = new WeakSet<object>();
  const keep = (list: unknown[], key: PropertyKey, value: unknown): boolean => {
    if (typeof value === "object" && value) wrapped.add(value);
    return Reflect.set(list, key, value);
  };
  return new Proxy(original.slice(), {
    get(list, key) {
      const value = Reflect.get(list, key);
      if (typeof value === "object" && value && !wrapped.has(value)) keep(list, key, wrap(value));
      return Reflect.get(list, key);
    },
    set: keep,
  });
}

export interface Lookup {
  keys(): string[];
  /** `undefined` for a key that is absent. */
  get(key: string): unknown;
}

/** A mapping that asks `lookup` for each key when it is first read, and keeps a template's changes to itself. */
export function recordView(lookup: Lookup, prototype: object | null = Object.prototype): Data {
  return new Proxy(Object.create(prototype) as Data, new RecordHandler(lookup));
}

class RecordHandler implements ProxyHandler<Data> {
  readonly #lookup: Lookup;
  #seen: Set<string> | undefined;
  #listed: string[] | undefined;

  constructor(lookup: Lookup) {
    this.#lookup = lookup;
  }

  get(record: Data, key: string): unknown {
    return this.#fill(record, key)[key];
  }
  has(record: Data, key: string): boolean {
    return key in this.#fill(record, key);
  }
  set(record: Data, key: string, value: unknown): boolean {
    return Reflect.set(this.#fill(record, key), key, value);
  }
  deleteProperty(record: Data, key: string): boolean {
    return Reflect.deleteProperty(this.#fill(record, key), key);
  }
  getOwnPropertyDescriptor(record: Data, key: string): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.#fill(record, key), key);
  }
  ownKeys(record: Data): (string | symbol)[] {
    this.#listed ??= this.#lookup.keys();
    return [...new Set([...this.#listed, ...Reflect.ownKeys(record)])];
  }

  #fill(record: Data, key: string | symbol): Data {
    this.#seen ??= new Set();
    if (typeof key === "string" && !this.#seen.has(key)) {
      this.#seen.add(key);
      const value = this.#lookup.get(key);
      if (value !== undefined) put(record, key, value);
    }
    return record;
  }
}
