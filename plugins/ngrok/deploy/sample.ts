import { encodePath } from "../../../lib/index.ts";
import { isBinary, isLive, type Route, type Routes } from "../routes/Route.ts";
import { partsOf } from "../spec/cel.ts";

export interface Answer {
  status: number;
  headers: Headers;
  body: Buffer;
}

/** The kinds of route that rest on something ngrok does not document. */
const UNDOCUMENTED: ((route: Route) => boolean)[] = [
  (route) => isBinary(route) && !route.unzipped,
  ({ unzipped }) => unzipped !== undefined,
  ({ body }) => partsOf(body).some((part) => typeof part === "string" && /\\|\$[{<]/.test(part)),
  ({ paths, url }) => paths.length > 1 && encodePath(url) !== url,
  ({ body }) => isLive(body),
];

/** The public routes to fetch after a deploy: up to `most` of each kind, fresh ones first. */
export function sampleOf(
  { routes, patterns, fallback }: Routes,
  isFresh: (route: Route) => boolean,
  most: number,
): Route[] {
  const open = routes.filter((route) => !route.private && !route.detour && route.paths.includes(route.url));
  const ordered = [...open.filter(isFresh), ...open.filter((route) => !isFresh(route))];
  const kinds = [(route: Route) => !route.implied, ...UNDOCUMENTED].flatMap((isKind) =>
    ordered.filter(isKind).slice(0, most),
  );
  const matched = [...patterns, fallback].flatMap((route, index, all) => {
    const { url = "", redirect } = route.pattern?.sample ?? {};
    const first = all.findIndex(({ pattern }) => pattern?.all.every((one) => one.match(url)));
    return first === index && !routes.some(({ paths }) => paths.includes(url))
      ? { ...route, url, redirect }
      : [];
  });
  return [
    ...new Set([...kinds, ...open.filter((route) => route.implied).slice(0, 1), ...matched.slice(-most)]),
  ];
}

export function carriesEtagOf({ etag }: Route, { headers }: Answer): boolean {
  return etag !== undefined && (headers.get("etag")?.includes(etag) ?? false);
}

/** How an answer differs from the route's, if it does. */
export function differenceFrom(
  route: Route,
  { status, headers, body }: Answer,
  origin: string,
): string | undefined {
  if (status !== route.status) return `status ${status}, not ${route.status}`;
  if (route.redirect) {
    const location = URL.parse(headers.get("location") ?? "", origin)?.href;
    return location === new URL(route.redirect, origin).href ? undefined : "a redirect to the wrong place";
  }
  if (status === 204 || status === 304) return undefined;
  const literals = partsOf(route.unzipped ?? route.body).flatMap((part) =>
    typeof part === "object" && "cel" in part ? [] : Buffer.from(part),
  );
  if (!isLive(route.body))
    return body.equals(Buffer.concat(literals)) ? undefined : "other bytes than were built";
  let position = 0;
  for (const literal of literals) {
    const found = body.indexOf(literal, position);
    if (found === -1) return "other text around its expressions than was built";
    position = found + literal.length;
  }
  return undefined;
}
