import type { Route } from "../routes/Route.ts";
import { PATH } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { type Choice, chooseByPath, overPaths } from "./matching.ts";
import { choicesFor, notFoundRule, notModifiedRules } from "./responses.ts";

/** `/a/` for both `/a` and `/a/index.html`. */
const FOLDER = `(${PATH}.endsWith('/index.html') ? ${PATH}.substring(0, size(${PATH}) - 10) : ${PATH} + '/')`;

interface Group {
  status: number;
  redirects: boolean;
  headerNames: Set<string>;
  routes: Route[];
}

/**
 * Any number of routes in a few rules, with actions that cost no units. A rule has one status and one set
 * of header names, and picks their values and its body by path. To fit in `room` rules it first lets routes
 * with different headers share a rule, each sending the others' headers empty, and then gives up the 304s.
 */
export function packedLayout(routes: Route[], notFound: Route, room: number): Rule[] {
  const notModified = notModifiedRules(routes);
  const exact = group(
    routes,
    (group, names) =>
      group.headerNames.size === names.length && names.every((name) => group.headerNames.has(name)),
  );
  const fits = (groups: Group[]): boolean => notModified.length + groups.length + 1 <= room;
  const groups = fits(exact)
    ? exact
    : group(
        routes,
        (group, names) => new Set([...group.headerNames, ...names]).size <= limits.headersPerAction,
      );
  return [...(fits(groups) ? notModified : []), ...groups.map(ruleFor), notFoundRule(notFound)];
}

function group(routes: Route[], admits: (group: Group, headerNames: string[]) => boolean): Group[] {
  const groups: Group[] = [];
  for (const route of routes) {
    const redirects = route.redirect !== undefined;
    const names = [...Object.keys(route.headers), ...(redirects ? ["location"] : [])];
    let found = groups.find(
      (group) => group.status === route.status && group.redirects === redirects && admits(group, names),
    );
    if (!found) {
      found = { status: route.status, redirects, headerNames: new Set(), routes: [] };
      groups.push(found);
    }
    for (const name of names) found.headerNames.add(name);
    found.routes.push(route);
  }
  return groups;
}

function ruleFor({ status, redirects, headerNames, routes }: Group): Rule {
  const set = new HeaderSet();
  for (const name of headerNames) {
    const isLocation = redirects && name === "location";
    set.set(
      name,
      isLocation
        ? set.byPath(routes.map(locationOf)) + queryAfter(routes)
        : set.byPath(choicesFor(routes, name)),
    );
  }
  const body = chooseByPath(routes.map(({ paths, body }) => ({ paths, value: body })));
  return {
    name: redirects ? "Redirects" : `Status ${status}`,
    expressions: overPaths(routes.flatMap((route) => route.paths)),
    actions: set.before({
      type: "custom-response",
      config: { status_code: status, headers: set.values, body },
    }),
  };
}

/** A path that needs no encoding gives its own slash redirect, whether or not ngrok decodes it. */
function locationOf({ paths, redirect = "" }: Route): Choice {
  const follows = (path: string): boolean =>
    redirect === (path.endsWith("/index.html") ? path.slice(0, -10) : `${path}/`);
  return { paths, value: [!redirect.includes("%") && paths.every(follows) ? { cel: FOLDER } : redirect] };
}

/** The request's query, unless it would make a location too long for a header. */
function queryAfter(routes: Route[]): string {
  const room = routes.reduce(
    (least, { redirect = "" }) => Math.min(least, limits.headerBytes - redirect.length),
    Infinity,
  );
  return `\${req.url.query == '' || size(req.url.query) >= ${room} ? '' : '?' + req.url.query}`;
}
