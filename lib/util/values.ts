import { createHash, hash } from "node:crypto";
import { SiteDate } from "./dates.ts";

export type Data = Record<string, unknown>;

export function isRecord(value: unknown): value is Data {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Sets an own property, even one named `__proto__`. */
export function put(target: Data, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Copies lists, mappings and dates in depth, and shares all else. */
export function clone<T>(value: T): T {
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(clone) as T;
  if (value instanceof SiteDate) return value.copy() as T;
  if (value instanceof Date) return new Date(value) as T;
  if (!isRecord(value)) return value;
  const copy: Data = { ...value };
  for (const key in copy) if (typeof copy[key] === "object") put(copy, key, clone(copy[key]));
  return copy as T;
}

const digests = new WeakMap<Uint8Array, string>();

/** 16 hexadecimal digits that change whenever the content does. `asset()` puts them in its URLs. */
export function digest(content: string | Uint8Array | { sha256: string }): string {
  if (typeof content === "object" && "sha256" in content) return content.sha256.slice(0, 16);
  return typeof content === "string"
    ? digestAfresh(content)
    : memo(digests, content, () => digestAfresh(content));
}

export function digestAfresh(content: string | Uint8Array): string {
  return hash("sha256", content).slice(0, 16);
}

/** The SHA-256 of some pieces joined together, in hexadecimal. */
export function checksum(pieces: (string | Uint8Array)[]): string {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest("hex");
}

/** Makes V8 flatten the string, which frees the pieces that it was joined from. */
export function flatten(text: string): string {
  Number.parseFloat(text);
  return text;
}

/** Orders text by code unit, which is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/** The value at `key`, which is made and stored first if there is none. */
export function memo<K, V>(
  store: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) memo(groups, keyOf(item), (): Item[] => []).push(item);
  return groups;
}

/** The same bytes as a `Buffer`, with no copy. */
export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, length);
