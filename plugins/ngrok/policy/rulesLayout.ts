import type { Route } from "../routes/Route.ts";
import type { Action } from "../spec/actions.ts";
import type { Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { pathIn } from "./matching.ts";
import { detourRules, notFoundRule, notModifiedRules, respondWith } from "./responses.ts";

const compiled = new WeakMap<Route, Rule>();

/** One rule for each route: long, and easy to read in ngrok's dashboard. */
export function rulesLayout(routes: Route[], notFound: Route): Rule[] {
  return [
    ...detourRules(routes),
    ...notModifiedRules(routes),
    ...routes.map(ruleFor),
    notFoundRule(notFound),
  ];
}

export function ruleFor(route: Route): Rule {
  const rule = compiled.get(route) ?? {
    expressions: [pathIn(route.paths)],
    actions: route.redirect ? redirect(route, route.redirect) : respondWith(route),
  };
  compiled.set(route, rule);
  return rule;
}

function redirect({ status, headers }: Route, to: string): Action[] {
  const set = new HeaderSet(headers);
  // Everything up to the query is replaced, so the query is kept.
  return set.before({
    type: "redirect",
    config: { from: "^[^?]+", to, status_code: status, headers: set.values },
  });
}
