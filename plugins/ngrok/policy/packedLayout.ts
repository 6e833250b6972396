import type { Route } from "../routes/Route.ts";
import { interpolate, PATH, partsOf } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { type Choice, chooseByPath, overPaths, pathIn } from "./matching.ts";
import {
  choicesFor,
  detourOf,
  detourRules,
  notFoundRule,
  notModifiedRules,
  queryAfter,
} from "./responses.ts";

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
 * with different headers share a rule, each sending the others' headers empty, then gives up the 304s,
 * and last sends detours with the other redirects, as 301s that are never stored.
 */
export function packedLayout(routes: Route[], notFound: Route, room: number): Rule[] {
  const [detours, notModified] = [detourRules(routes), notModifiedRules(routes)];
  const fits = (groups: Group[], ...others: Rule[][]): boolean =>
    others.flat().length + groups.length + 1 <= room;
  const exact = group(
    routes,
    (group, names) =>
      group.headerNames.size === names.length && names.every((name) => group.headerNames.has(name)),
  );
  const groups = fits(exact, detours, notModified) ? exact : group(routes, hasRoom);
  if (!detours.length || fits(groups, detours))
    return [
      ...detours,
      ...(fits(groups, detours, notModified) ? notModified : []),
      ...groups.map(ruleFor),
      notFoundRule(notFound),
    ];

  const turning = routes.filter(({ detour }) => detour);
  const joined = group([...turning.map((route) => detourOf(route, 301)), ...routes], hasRoom).map(ruleFor);
  joined[0]?.expressions?.push(
    ...turning.map(({ paths, detour }) => `!(${pathIn(paths)}) || ${detour?.when}`),
  );
  return [...joined, notFoundRule(notFound)];
}

function hasRoom(group: Group, names: string[]): boolean {
  return new Set([...group.headerNames, ...names]).size <= limits.headersPerAction;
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
        ? set.byPath(routes.map(locationOf)) + interpolate([{ cel: queryAfter(routes) }])
        : set.byPath(choicesFor(routes, name)),
    );
  }
  const body = chooseByPath(routes.map(({ paths, body }) => ({ paths, value: partsOf(body) })));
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
function locationOf({ paths, headers, redirect }: Route): Choice {
  if (!redirect) return { paths, value: headers.location ?? [] };
  const follows = (path: string): boolean =>
    redirect === (path.endsWith("/index.html") ? path.slice(0, -10) : `${path}/`);
  return { paths, value: [!redirect.includes("%") && paths.every(follows) ? { cel: FOLDER } : redirect] };
}
