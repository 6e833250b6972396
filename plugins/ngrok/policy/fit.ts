import type { Problem } from "../../../lib/internal.ts";
import { isRedirect } from "../../output/routes/hostFiles.ts";
import { allOf, type Route, type Routes } from "../answers/Route.ts";
import { fewestGroups } from "./packedLayout.ts";

export interface Fitted {
  site: Routes;
  /** True if the 404 rule must do the allow-list's job too. */
  joinsAllowList: boolean;
  warnings: Problem[];
}

const TEMPORARY = [302, 307, 303];
/** A status and its stand-in, the closest pairs first. For a page that is only read, 308 is 301 and 307 is 302. */
const CLOSE = [
  [308, 301],
  [303, 302],
  [307, 302],
  [303, 307],
];
const DISTANT = TEMPORARY.flatMap((status) => [
  [status, 301],
  [status, 308],
]);

/**
 * Each status takes a rule, and `_redirects` may ask for more of them than there is `room` for. This gives up
 * as little as it can: first the status of slash redirects, then the allow-list's own 403, then the lines' statuses.
 */
export function fit(site: Routes, room: number, hasAllowList: boolean): Fitted {
  const fitted: Fitted = { site, joinsAllowList: false, warnings: [] };
  const statuses = new Set(allOf(site).flatMap(({ place, status }) => (place ? status : [])));
  if (!statuses.size && !allOf(site).some(({ added }) => added)) return fitted;
  let needed = fewestGroups(site).length;

  const move = (isMovable: (route: Route) => unknown, from = 0, to = 0): void => {
    if (needed <= room) return;
    const moves = (route: Route): boolean => route.status === from && Boolean(isMovable(route));
    const change = (route: Route): Route => (moves(route) ? withStatus(route, to) : route);
    const { routes, patterns, fallback } = fitted.site;
    const next = {
      ...fitted.site,
      routes: routes.map(change),
      patterns: patterns.map(change),
      fallback: change(fallback),
    };
    if (fewestGroups(next).length >= needed) return;
    for (const { place } of allOf(fitted.site).filter((route) => route.place && moves(route)))
      fitted.warnings.push({
        ...place,
        message: `this line answers with status ${to}, since the policy has no rule left for ${from}`,
        hint: "Use fewer different statuses. On a paid plan, raise plugins.ngrok.maxRules.",
        kind: "line with another status",
      });
    fitted.site = next;
    needed = fewestGroups(next).length;
  };
  const isSlashRedirect = ({ implied, redirect }: Route): unknown => implied && redirect;
  const isMovable = (route: Route): unknown => route.place ?? isSlashRedirect(route);

  for (const to of [308, ...TEMPORARY]) move(isSlashRedirect, 301, to);
  if (needed > room && hasAllowList && allOf(site).some(({ status }) => status === 404)) {
    fitted.joinsAllowList = true;
    room++;
  }
  const errors = [...statuses].filter((status) => status >= 400);
  const errorPairs = [404, ...errors].flatMap((to) => errors.map((from) => [from, to]));
  for (const [from, to] of [...CLOSE, ...errorPairs, ...DISTANT]) move(isMovable, from, to);
  return fitted;
}

/** A temporary redirect that is sent as a permanent one must not be stored. */
function withStatus(route: Route, status: number): Route {
  const hardens = TEMPORARY.includes(route.status) && isRedirect(status) && !TEMPORARY.includes(status);
  return {
    ...route,
    status,
    headers: hardens ? { ...route.headers, "cache-control": ["no-store"] } : route.headers,
  };
}
