import { limits } from "../limits.ts";
import type { Route } from "../routes/Route.ts";
import { chooseByPath, chooseSharedByPath, overPaths } from "./matching.ts";
import type { Rule } from "./Policy.ts";
import { headerByPath, notFoundRule, notModifiedRules } from "./responses.ts";

const QUERY = "${req.url.query == '' ? '' : '?' + req.url.query}";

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
  const headers = Object.fromEntries([...headerNames].map((name) => [name, headerByPath(routes, name)]));
  if (redirects)
    headers.location =
      chooseSharedByPath(routes.map(({ paths, redirect = "" }) => ({ paths, value: [redirect] }))) + QUERY;
  const body = chooseByPath(routes.map(({ paths, body }) => ({ paths, value: body })));
  return {
    name: redirects ? "Redirects" : `Status ${status}`,
    expressions: overPaths(routes.flatMap((route) => route.paths)),
    actions: [{ type: "custom-response", config: { status_code: status, headers, body } }],
  };
}
