import type { Route, Routes } from "../answers/Route.ts";
import { celList, interpolate, LongField, PATH } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import {
  type Choice,
  chooseByPath,
  interpolationsFor,
  matchesPattern,
  overPaths,
  pathIn,
} from "./matching.ts";
import { detourOf, detourRules, fallbackRule, notModifiedRules, withQuery } from "./responses.ts";

/** `/a/` for both `/a` and `/a/index.html`. */
const FOLDER = `(${PATH}.endsWith('/index.html') ? ${PATH}.substring(0, size(${PATH}) - 10) : ${PATH} + '/')`;

/** `/a` for `/a/`. */
const WITHOUT_SLASH = `${PATH}.substring(0, size(${PATH}) - 1)`;

/** The routes that one rule answers. */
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
 *
 * `stranger` is CEL for a visitor whom the allow-list refuses. If given, the 404 rule does that rule's job too.
 */
export function packedLayout(site: Routes, room: number, stranger?: string): Rule[] {
  const all = [...site.routes, ...site.patterns, site.fallback];
  const detours = detourRules(site.routes);
  const notModified = notModifiedRules(site.routes);
  const fits = (groups: Group[], ...others: Rule[][]): boolean =>
    others.flat().length + groups.length <= room;
  const exact = group(
    all,
    (group, names) =>
      group.headerNames.size === names.length && names.every((name) => group.headerNames.has(name)),
  );
  const groups = fits(exact, detours, notModified) ? exact : group(all, hasRoom);
  let rules: Rule[];
  if (!detours.length || fits(groups, detours))
    rules = [
      ...detours,
      ...(fits(groups, detours, notModified) ? notModified : []),
      ...rulesFor(groups, site, stranger),
    ];
  else {
    rules = rulesFor(fewestGroups(site), site, stranger);
    for (const { paths, detour } of site.routes)
      if (detour) rules[0]?.expressions?.push(`!(${pathIn(paths)}) || ${detour.when}`);
  }
  for (const rule of stranger ? rules.slice(0, -1) : []) rule.expressions?.unshift(`!(${stranger})`);
  return rules;
}

/** Groups the routes that can share a rule: one group for each status, and more only where headers don't fit. */
export function fewestGroups({ routes, patterns, fallback }: Routes): Group[] {
  const detours = routes.filter(({ detour }) => detour).map((route) => detourOf(route, 301));
  return group([...detours, ...routes, ...patterns, fallback], hasRoom);
}

/** One rule for some routes that all answer 200. */
export function sharedRule(routes: Route[]): Rule {
  const headerNames = new Set(routes.flatMap(({ headers }) => Object.keys(headers)));
  const actions = actionsFor({ status: 200, redirects: false, headerNames, routes }, []);
  return { expressions: overPaths(routes.flatMap(({ paths }) => paths)), actions };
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

/** The last rule has no condition: it gets what the others leave. */
function rulesFor(groups: Group[], site: Routes, stranger: string | undefined): Rule[] {
  const patterns = [...site.patterns, site.fallback];
  const last = groups.findLast(({ status, routes }) =>
    stranger ? status === 404 : routes.includes(site.fallback),
  );
  const ordered = [...groups.filter((group) => group !== last), ...(last ? [last] : [])];
  return ordered.map((group, index): Rule => {
    const { status, redirects, routes } = group;
    if (group === last && !stranger && routes.length === 1) return fallbackRule(site.fallback);
    const later = ordered.slice(index + 1).flatMap((other) => other.routes);
    return {
      name: redirects ? "Redirects" : `Status ${status}`,
      expressions: group === last ? undefined : conditionFor(routes, later, patterns),
      actions: actionsFor(
        group,
        patterns,
        group === last && stranger ? { stranger, body: site.denied?.body ?? [] } : undefined,
      ),
    };
  });
}

/** CEL for the number of the first pattern that matches, as text. */
function firstMatchOf(patterns: Route[]): string {
  const tests = patterns.map((route, index) => `${matchesPattern(route)} ? '${index}' : ''`);
  return `[${tests.join(", ")}].filter(number, number != '')[0]`;
}

/** Those of the routes' exact paths that one of the patterns among `own` would match too. */
function alsoMatched(routes: Route[], own: Route[]): string[] {
  const patterns = own.flatMap(({ pattern }) => pattern ?? []);
  return routes.flatMap(({ paths }) => paths).filter((path) => patterns.some(({ from }) => from.match(path)));
}

/** A rule answers its exact paths, and those that its patterns match first, unless a `later` rule has the exact path. */
function conditionFor(routes: Route[], later: Route[], patterns: Route[]): string[] {
  const own = new Set(routes.flatMap(({ paths }) => paths));
  const numbers = routes.flatMap((route) => (route.pattern ? String(patterns.indexOf(route)) : []));
  if (!numbers.length) return overPaths([...own]);
  const isOurs = `${firstMatchOf(patterns)} in ${celList(numbers)}`;
  return overPaths([...own, ...alsoMatched(later, routes)], (run) => {
    const ours = run.filter((path) => own.has(path));
    const theirs = run.filter((path) => !own.has(path));
    return `${ours.length ? `${pathIn(ours)} || ` : ""}${theirs.length ? `!(${pathIn(theirs)}) && ` : ""}${isOurs}`;
  });
}

function actionsFor(
  { status, redirects, headerNames, routes }: Group,
  patterns: Route[],
  denial?: { stranger: string; body: Route["body"] },
): Rule["actions"] {
  const set = new HeaderSet();
  // An exact path puts a dash before the pattern's number, so that no pattern's value is chosen for it.
  const match =
    routes.some(({ pattern }) => pattern) &&
    set.variable(
      `${chooseByPath([{ paths: alsoMatched(routes, routes), value: ["-"] }])}\${${firstMatchOf(patterns)}}`,
    );
  const choices = <Value>(pick: (route: Route) => Value): Choice<Value>[] =>
    routes.map((route) => ({
      paths: route.paths,
      tests: route.pattern && [`${match} == '${patterns.indexOf(route)}'`],
      value: pick(route),
    }));

  for (const name of headerNames) {
    if (redirects && name === "location")
      set.set(name, `\${${withQuery(set.celByPath(choices(locationOf)))}}`);
    else set.set(name, set.byPath(choices(({ headers }) => headers[name] ?? [])));
  }
  const isDenied =
    denial && `${set.variable(interpolate([{ cel: `${denial.stranger} ? 'denied' : ''` }]))} != ''`;
  // The page names the account, so it must not be taken for the 404 page that a browser has stored.
  if (isDenied) Object.assign(set.values, { "cache-control": "private, no-store" });
  const body = new LongField(function* () {
    if (isDenied) yield* interpolationsFor([{ paths: [], tests: [isDenied], value: denial.body }]);
    yield* interpolationsFor(
      choices(({ body }) => body),
      isDenied,
    );
  });
  return set.before({ type: "custom-response", config: { status_code: status, headers: set.values, body } });
}

/** A path that needs no encoding gives its own slash redirect, whether or not ngrok decodes it. */
function locationOf({ paths, redirect = "", redirectCel }: Route): Choice["value"] {
  if (redirectCel) return [{ cel: redirectCel }];
  if (paths.length === 1 && paths[0] === `${redirect}/`) return [{ cel: WITHOUT_SLASH }];
  const follows = (path: string): boolean =>
    redirect === (path.endsWith("/index.html") ? path.slice(0, -10) : `${path}/`);
  return [paths.length && !redirect.includes("%") && paths.every(follows) ? { cel: FOLDER } : redirect];
}
