import { encodePath } from "../../../lib/internal.ts";
import { isBinary, isLive, type Route, type Routes } from "../answers/Route.ts";
import { partsOf } from "../spec/cel.ts";

/** The kinds of route that rest on something ngrok does not document. */
const UNDOCUMENTED: ((route: Route) => boolean)[] = [
  (route) => isBinary(route) && !route.unzipped,
  ({ unzipped }) => unzipped !== undefined,
  ({ body }) => partsOf(body).some((part) => typeof part === "string" && /\\|\$[{<]/.test(part)),
  ({ paths, url }) => paths.length > 1 && encodePath(url) !== url,
  ({ body }) => isLive(body),
];

/** The kinds of which one stands for all. */
const ONE_OF_EACH: ((route: Route) => unknown)[] = [
  ({ implied }) => implied,
  ({ redirect, implied }) => redirect && !implied,
  ({ audience, redirect }) => !audience.isPublic && !redirect,
  ({ audience, redirect, isPersonal }) => audience.groups.length && !redirect && !isPersonal,
  ({ url }) => url.endsWith(".css"),
  ({ url }) => url.endsWith(".js"),
];

/** The routes to fetch after a deploy, among those that `mayFetch`: up to `most` of each kind, fresh ones first. */
export function sampleOf(
  { routes, patterns, fallback }: Routes,
  mayFetch: (route: Route) => boolean,
  isFresh: (route: Route) => boolean,
  most: number,
): Route[] {
  const open = routes.filter((route) => mayFetch(route) && !route.detour && route.paths.includes(route.url));
  const ordered = [...open.filter(isFresh), ...open.filter((route) => !isFresh(route))];
  const first = (isKind: (route: Route) => unknown, count: number): Route[] => {
    const found: Route[] = [];
    for (const route of ordered) if (isKind(route) && found.push(route) === count) break;
    return found;
  };
  const matched = [...patterns, fallback].flatMap((route, index, all) => {
    const { url = "", redirect } = route.pattern?.sample ?? {};
    const answering = all.findIndex(({ pattern }) => pattern?.from.match(url));
    const isOwn = answering === index && !routes.some(({ paths }) => paths.includes(url));
    return isOwn ? { ...route, url, redirect } : [];
  });
  return [
    ...new Set([
      ...[(route: Route) => !route.implied, ...UNDOCUMENTED].flatMap((isKind) => first(isKind, most)),
      ...ONE_OF_EACH.flatMap((isKind) => first(isKind, 1)),
      ...matched.filter(mayFetch).slice(-most),
    ]),
  ];
}
