import type { Route, Routes } from "../answers/Route.ts";
import type { Action } from "../spec/actions.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { matchesPattern, overPaths } from "./matching.ts";
import { detourRules, fallbackRule, notModifiedRules, respondWith } from "./responses.ts";

const compiled = new WeakMap<Route, Rule>();

/** One rule for each route: long, and easy to read in ngrok's dashboard. */
export function rulesLayout({ routes, patterns, fallback }: Routes): Rule[] {
  return [
    ...detourRules(routes),
    ...notModifiedRules(routes),
    ...[...routes, ...patterns].map(ruleFor),
    fallbackRule(fallback),
  ];
}

export function ruleFor(route: Route): Rule {
  const rule = compiled.get(route) ?? {
    expressions: route.pattern ? [matchesPattern(route)] : overPaths(route.paths),
    actions: route.isAlias ? redirect(route) : respondWith(route),
  };
  compiled.set(route, rule);
  return rule;
}

/** ngrok meters this action, so only aliases use it. */
function redirect({ status, headers, redirect: to = "" }: Route): Action[] {
  const set = new HeaderSet(headers);
  // Everything up to the query is replaced, so the query is kept.
  return set.before({
    type: "redirect",
    config: { from: "^[^?]+", to, status_code: status, headers: set.values },
  });
}
