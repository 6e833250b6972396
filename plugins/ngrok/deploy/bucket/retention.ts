// Which of a site's objects and records stay in the bucket after a deploy.
import { clock } from "../http.ts";
import type { Entry, Ledger } from "./Ledger.ts";

/** So many of the latest sets of files stay, for a rollback and for pages that readers still have open. */
const KEPT_DEPLOYS = 3;
/** No deploy is in flight for longer. */
const FLIGHT_MS = 24 * 3_600_000;
/** Stores refuse a request whose clock is 15 minutes off, so two deploys' clocks differ by less than this. */
const SKEW_MS = 1_800_000;

/** The deploy that is tidying: its record's name, when it began, and what its site needs. */
export interface Tidier {
  name: string;
  start: number;
  needed: Omit<Entry, "state" | "time">;
}

export const isDeleting = ({ state, time }: Entry): boolean =>
  state === "deleting" && clock.now() - time < SKEW_MS;

/**
 * An earlier deploy's objects that may stay. They all do, unless something has been hidden since. If `plan.pdf` has been
 * edited, renamed and made private, nothing tells which old object was that file. So then an object stays only if its file
 * is still in the bucket, with the same readers.
 */
function keptOf({ objects, files, hidden }: Entry, { needed }: Tidier): string[] {
  const current = new Set(Object.values(needed.files ?? {}));
  return hidden === needed.hidden ? objects : objects.filter((name) => current.has(files?.[name] ?? ""));
}

/** The records that are `old`, and the objects that are `unused`. */
export function sortOut({ entries, sizes }: Ledger, tidier: Tidier): { old: string[]; unused: string[] } {
  const switched = entries.filter(([, { state }]) => state === "switched").slice(0, KEPT_DEPLOYS);
  const inFlight = entries.filter(
    ([, { state, time }]) => state === "uploading" && clock.now() - time < FLIGHT_MS,
  );
  const tidying = entries.filter(([, entry]) => isDeleting(entry));
  // A deploy that wrote its record after this one began knows better who may see what.
  const kept = new Set([
    ...tidier.needed.objects,
    ...[...switched, ...inFlight].flatMap(([, entry]) =>
      entry.time > tidier.start ? entry.objects : keptOf(entry, tidier),
    ),
  ]);
  const recent = new Set([tidier.name, ...[...switched, ...inFlight, ...tidying].map(([name]) => name)]);
  return {
    old: entries.map(([name]) => name).filter((name) => !recent.has(name)),
    unused: [...new Set(entries.flatMap(([, { objects }]) => objects))].filter(
      (name) => sizes.has(name) && !kept.has(name),
    ),
  };
}
