import { randomBytes } from "node:crypto";
import { refuse } from "../../../../lib/internal.ts";
import { parseJson } from "../Api.ts";
import { clock } from "../http.ts";
import type { Store } from "./Store.ts";

const FORMAT = 1;
export const RECORD = /^deploys\/[\da-f]{32}\.json$/;
export const OBJECT = /^[\da-f]{32}(\.\w+)?$/;

/**
 * What a site keeps in the bucket to know its own objects. Every later release must read this. Its name is random,
 * since the public address serves it too, and it may list unlisted objects.
 */
export interface Entry {
  /** A deploy that is `uploading` may switch at any time. One that is `deleting` is tidying these objects away. */
  state: "uploading" | "switched" | "deleting";
  /** When it took that state, in milliseconds since 1970. */
  time: number;
  objects: string[];
  /** The `fileKey` of each object, by its name. Earlier releases wrote neither this nor `hidden`. */
  files?: Record<string, string>;
  /** The site's `digestOfHidden`. */
  hidden?: string;
}

export const newEntryName = (): string => `deploys/${randomBytes(16).toString("hex")}.json`;

/** The site's folder in the bucket at one moment. */
export interface Ledger {
  sizes: Map<string, number>;
  /** By name, the newest first. */
  entries: [name: string, entry: Entry][];
  /** False if an entry was listed, and gone by the time that it was read. */
  isWhole: boolean;
  /** How many entries can't be read. Each stands in `entries` as an old one, with the objects that no other lists. */
  damaged: number;
}

export async function readLedger(store: Store): Promise<Ledger> {
  const sizes = await store.list();
  const names = [...sizes.keys()].filter((name) => RECORD.test(name));
  const texts = await Promise.all(names.map((name) => store.get(name)));
  const entries = names.flatMap((name, index): Ledger["entries"] => {
    const { sitebuilder, state, time, objects, files, hidden } = parseJson(texts[index]) ?? {};
    if (Number(sitebuilder) > FORMAT)
      refuse("this site's files in the bucket were put there by a newer SiteBuilder", "Upgrade this one.");
    if (sitebuilder !== FORMAT || !Array.isArray(objects) || typeof time !== "number") return [];
    // Whatever an entry says, it can't make us delete anything but an object of ours.
    return [
      [
        name,
        { state, time, objects: objects.filter((object) => OBJECT.test(object)), files, hidden } as Entry,
      ],
    ];
  });
  const read = new Set(entries.flatMap(([name, { objects }]) => [name, ...objects]));
  const damaged = names.filter((name, index) => texts[index] !== undefined && !read.has(name));
  const objects = [...sizes.keys()].filter((name) => OBJECT.test(name) && !read.has(name));
  for (const name of damaged) entries.push([name, { state: "uploading", time: 0, objects }]);
  return {
    sizes,
    entries: entries.sort(([, a], [, b]) => b.time - a.time),
    isWhole: !texts.includes(undefined),
    damaged: damaged.length,
  };
}

export function writeEntry(
  store: Store,
  name: string,
  state: Entry["state"],
  listed: Omit<Entry, "state" | "time">,
): Promise<void> {
  const text = JSON.stringify({ sitebuilder: FORMAT, state, time: clock.now(), ...listed });
  return store.put(name, Buffer.from(text), {
    "content-type": "application/json",
    "cache-control": "no-store",
  });
}
