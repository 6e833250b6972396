import { appendFileSync } from "node:fs";
import { decodePath, encodePath, escapeHtml } from "../../../lib/internal.ts";
import type { Route } from "../answers/Route.ts";
import { readRouteList, routeListOf } from "../policy/text.ts";

/** Percent-encoded URLs. */
export interface Changes {
  added: string[];
  changed: string[];
  removed: string[];
  /** Those that a log may only count. */
  secret: Set<string>;
}

/** `policies` are the live endpoint's and its shards'. `closed` holds their private URLs, and any that this deploy may not open. */
export function changesSince(policies: string[], routes: Route[], closed: string[]): Changes {
  const before = new Map(policies.flatMap((text) => readRouteList(text) ?? []));
  const after = routeListOf(routes);
  const removed = [...before.keys()].filter((url) => !after.has(url));
  return {
    added: [...after.keys()].filter((url) => !before.has(url)),
    changed: [...after.keys()].filter((url) => before.has(url) && before.get(url) !== after.get(url)),
    removed,

    secret: new Set([
      ...routes.filter((route) => !route.audience.isPublic).map(({ url }) => encodePath(url)),
      ...closed,
    ]),
  };
}

/** The counts, then up to `most` public URLs of each kind. */
export function describeChanges({ added, changed, removed, secret }: Changes, most: number): string[] {
  const list = (sign: string, all: string[]): string[] => {
    const urls = all.filter((url) => !secret.has(url));
    return [
      ...urls.slice(0, most).map((url) => `  ${sign} ${decodePath(url).replace(/\p{Cc}/gu, "?")}`),
      ...(urls.length > most ? [`  ${sign} and ${urls.length - most} more`] : []),
      ...(all.length > urls.length ? [`  ${sign} ${all.length - urls.length} private`] : []),
    ];
  };
  const counts = `Routes: ${added.length} added, ${changed.length} changed, ${removed.length} removed`;
  return [counts, ...list("+", added), ...list("~", changed), ...list("-", removed)];
}

/** In GitHub Actions, adds to the page that sums up the job. */
export function writeJobSummary(outcome: string, access: string[], changes: Changes): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  const listing = escapeHtml([...access, ...describeChanges(changes, 200)].join("\n"));
  appendFileSync(file, `### SiteBuilder\n\n${escapeHtml(outcome)}\n\n<pre>\n${listing}\n</pre>\n\n`);
}
