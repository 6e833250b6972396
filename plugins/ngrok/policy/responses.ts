import type { Route } from "../routes/Route.ts";
import type { Action } from "../settings/actions.ts";
import { celList, interpolate, PATH, type Part } from "./cel.ts";
import { chooseSharedByPath, overPaths } from "./matching.ts";
import type { Rule } from "./Policy.ts";

export function interpolateHeaders(headers: Record<string, Part[]>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, interpolate(value)]));
}

export function respondWith({ status, headers, body }: Pick<Route, "status" | "headers" | "body">): Action {
  return {
    type: "custom-response",
    config: { status_code: status, headers: interpolateHeaders(headers), body: interpolate(body) },
  };
}

export function headerByPath(routes: Route[], name: string): string {
  return chooseSharedByPath(routes.map(({ paths, headers }) => ({ paths, value: headers[name] ?? [] })));
}

export function notFoundRule(route: Route): Rule {
  return { name: "Not found", actions: [respondWith(route)] };
}

/** One rule that answers 304 for every route whose ETag the request names. */
export function notModifiedRules(all: Route[]): Rule[] {
  const routes = all.filter((route) => route.etag && route.status === 200);
  if (!routes.length) return [];
  const etags = new Map<string, string | undefined>();
  for (const { paths, etag } of routes) for (const path of paths) etags.set(path, etag);
  const sent = `(tag.replace('W/', '').replace(' ', '').replace('\\t', '') + ' ' + ${PATH})`;
  const isCurrent = (paths: string[]): string =>
    `'if-none-match' in req.headers && req.headers['if-none-match'].join(',').split(',').exists(tag, ${sent} in ${celList(paths.map((path) => `${etags.get(path)} ${path}`))})`;
  const headers = {
    etag: headerByPath(routes, "etag"),
    "cache-control": headerByPath(routes, "cache-control"),
  };
  return [
    {
      name: "Not modified",
      expressions: [
        "req.method in ['GET', 'HEAD'] && 'if-none-match' in req.headers",
        ...overPaths([...etags.keys()], isCurrent, (routes[0]?.etag?.length ?? 0) + 1),
      ],
      actions: [{ type: "custom-response", config: { status_code: 304, headers } }],
    },
  ];
}
