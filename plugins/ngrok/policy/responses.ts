import { ETAG_START, type Route } from "../answers/Route.ts";
import type { Action } from "../spec/actions.ts";
import { celList, celString, fieldOf, PATH, type Part } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { overPaths, pathIn } from "./matching.ts";

export const NOT_MODIFIED = "Not modified";

const QUERY = "req.url.query";
/** The ETags in the request that have the shape of ours. */
const SENT = `req.headers['if-none-match'].join(',').split(',').map(tag, tag.replace('W/', '').replace(' ', '').replace('\\t', '')).filter(tag, tag.startsWith(${celString(ETAG_START)}))`;

export function respondWith(
  answer: Pick<Route, "status" | "headers" | "body" | "redirect" | "redirectCel">,
): Action[] {
  const { status, headers, body, redirect, redirectCel } = answer;
  const set = new HeaderSet(
    redirect === undefined ? headers : { ...headers, location: locationOf(redirect, redirectCel) },
  );
  return set.before({
    type: "custom-response",
    config: { status_code: status, headers: set.values, body: fieldOf(body) },
  });
}

/** A plain path gets a shorter expression, since the rules layout has one for each page. */
function locationOf(redirect: string, cel: string | undefined): Part[] {
  if (cel || /[?#]/.test(redirect)) return [{ cel: withQuery(cel ?? celString(redirect)) }];
  const room = limits.headerBytes - redirect.length;
  return [redirect, { cel: `${QUERY} == '' || size(${QUERY}) >= ${room} ? '' : '?' + ${QUERY}` }];
}

/** CEL for the target `to` with the request's query, unless it has its own or would grow too long for a header. */
export function withQuery(to: string): string {
  const drops = `${QUERY} == '' || to.contains('?') || size(to) + size(${QUERY}) >= ${limits.headerBytes}`;
  const joined = `to.contains('#') ? to.replace('#', '?' + ${QUERY} + '#', 1) : to + '?' + ${QUERY}`;
  return `[${to}].map(to, ${drops} ? to : ${joined})[0]`;
}

/** A route's detour as a redirect of its own. It is never stored, since the next visitor may differ. */
export function detourOf({ detour, ...route }: Route, status: number): Route {
  const headers = { "cache-control": ["no-store"], vary: [detour?.vary ?? ""] };
  return { ...route, status, headers, body: [], redirect: "", redirectCel: detour?.to };
}

export function detourRules(routes: Route[]): Rule[] {
  return routes
    .filter(({ detour }) => detour)
    .map((route) => ({
      name: "Language",
      expressions: [pathIn(route.paths), route.detour?.when ?? ""],
      actions: respondWith(detourOf(route, 302)),
    }));
}

export function fallbackRule(route: Route): Rule {
  return { name: route.status === 404 ? "Not found" : "Any other path", actions: respondWith(route) };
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
  set.set(
    "cache-control",
    set.byPath(routes.map(({ paths, headers }) => ({ paths, value: headers["cache-control"] ?? [] }))),
  );
  return [
    {
      name: NOT_MODIFIED,
      expressions: [
        `req.method in ['GET', 'HEAD'] && 'if-none-match' in req.headers && ${SENT}.exists(tag, ${SENT}.all(other, other == tag))`,
        ...overPaths([...etags.keys()], isCurrent, (routes[0]?.etag?.length ?? 0) + 1),
      ],
      actions: set.before({ type: "custom-response", config: { status_code: 304, headers: set.values } }),
    },
  ];
}
