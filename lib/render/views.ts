import { type Data, put } from "../values.ts";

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
  const seen = new Set<string | symbol>();
  let listed: string[] | undefined;
  const fill = (record: Data, key: string | symbol): Data => {
    if (typeof key === "string" && !seen.has(key)) {
      seen.add(key);
      const value = lookup.get(key);
      if (value !== undefined) put(record, key, value);
    }
    return record;
  };
  return new Proxy(Object.create(prototype) as Data, {
    get: (record, key) => Reflect.get(fill(record, key), key),
    has: (record, key) => Reflect.has(fill(record, key), key),
    set: (record, key, value) => Reflect.set(fill(record, key), key, value),
    deleteProperty: (record, key) => Reflect.deleteProperty(fill(record, key), key),
    getOwnPropertyDescriptor: (record, key) => Reflect.getOwnPropertyDescriptor(fill(record, key), key),
    ownKeys(record) {
      listed ??= lookup.keys();
      return [...new Set([...listed, ...Reflect.ownKeys(record)])];
    },
  });
}
