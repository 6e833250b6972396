import { ETAG_START, type Route } from "../routes/Route.ts";
import type { Action } from "../spec/actions.ts";
import { celList, celString, fieldOf, PATH } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { type Choice, overPaths, pathIn } from "./matching.ts";

/** The ETags in the request that have the shape of ours. */
const SENT = `req.headers['if-none-match'].join(',').split(',').map(tag, tag.replace('W/', '').replace(' ', '').replace('\\t', '')).filter(tag, tag.startsWith(${celString(ETAG_START)}))`;

export function respondWith({ status, headers, body }: Pick<Route, "status" | "headers" | "body">): Action[] {
  const set = new HeaderSet(headers);
  return set.before({
    type: "custom-response",
    config: { status_code: status, headers: set.values, body: fieldOf(body) },
  });
}

export function choicesFor(routes: Route[], header: string): Choice[] {
  return routes.map(({ paths, headers }) => ({ paths, value: headers[header] ?? [] }));
}

/** A route's detour as a redirect of its own. It is never stored, since the next visitor may differ. */
export function detourOf({ detour, ...route }: Route, status: number): Route {
  const headers = {
    "cache-control": ["no-store"],
    vary: [detour?.vary ?? ""],
    location: [{ cel: detour?.to ?? "''" }],
  };
  return { ...route, status, headers, body: [], redirect: "" };
}

export function detourRules(routes: Route[]): Rule[] {
  return routes
    .filter(({ detour }) => detour)
    .map((route) => {
      const redirect = detourOf(route, 302);
      redirect.headers.location?.push({ cel: queryAfter([redirect]) });
      return {
        name: "Language",
        expressions: [pathIn(route.paths), route.detour?.when ?? ""],
        actions: respondWith(redirect),
      };
    });
}

/** The request's query, unless it would make a location too long for a header. */
export function queryAfter(routes: Route[]): string {
  const longest = routes.reduce((most, { redirect }) => Math.max(most, redirect?.length || 64), 0);
  return `req.url.query == '' || size(req.url.query) >= ${limits.headerBytes - longest} ? '' : '?' + req.url.query`;
}

export function notFoundRule(route: Route): Rule {
  return { name: "Not found", actions: respondWith(route) };
}

/**
 * One rule that answers 304 for every route whose ETag the request names. It echoes that ETag, so a request
 * that names two versions gets the whole page.
 */
export function notModifiedRules(all: Route[]): Rule[] {
  const routes = all.filter((route) => route.etag && route.status === 200);
  if (!routes.length) return [];
  const etags = new Map<string, string | undefined>();
  for (const { paths, etag } of routes) for (const path of paths) etags.set(path, etag);
  const isCurrent = (paths: string[]): string =>
    `'if-none-match' in req.headers && ${SENT}.exists(tag, (tag + ' ' + ${PATH}) in ${celList(paths.map((path) => `${etags.get(path)} ${path}`))})`;
  const set = new HeaderSet({ etag: [{ cel: `${SENT}[0]` }] });
  set.set("cache-control", set.byPath(choicesFor(routes, "cache-control")));
  return [
    {
      name: "Not modified",
      expressions: [
        `req.method in ['GET', 'HEAD'] && 'if-none-match' in req.headers && ${SENT}.exists(tag, ${SENT}.all(other, other == tag))`,
        ...overPaths([...etags.keys()], isCurrent, (routes[0]?.etag?.length ?? 0) + 1),
      ],
      actions: set.before({ type: "custom-response", config: { status_code: 304, headers: set.values } }),
    },
  ];
}
