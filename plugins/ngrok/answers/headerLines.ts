// The lines of `_headers`, as far as they depend on CEL and on ngrok's limits.
import type { Findings } from "../../output/routes/hostFiles.ts";
import type { HeaderStep, SiteRoute } from "../../output/routes/SiteRoute.ts";
import { type Part, termsOf } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import { allOf, isLive, type Route, type Routes, revise } from "./Route.ts";
import { filledCel, matchesPath } from "./redirectLines.ts";

export function withHeaders(answer: Route, route: SiteRoute, findings: Findings): Route {
  const wanted = [...(route.headers ?? [])].filter(([name]) => !answer.redirect && !isFixed(answer, name));
  if (!wanted.length) return answer;
  const headers = { ...answer.headers };
  for (const [name, { value, steps, place }] of wanted) {
    const cel = steps && findings.attempt(place, () => celByPath(name, steps, headers[name]));
    if (cel) headers[name] = [{ cel }];
    else if (value !== undefined) headers[name] = [value];
    else if (!steps && name !== "content-type") delete headers[name];
  }
  return revise(answer, { headers });
}

/** Shared caches must not keep a private or live page, and a body was encoded and escaped for the type that it has. */
function isFixed({ audience, body, unzipped }: Route, name: string): boolean {
  if (name === "cache-control") return !audience.isPublic || isLive(body);
  return (name === "content-type" && isLive(body)) || (name === "content-encoding" && unzipped !== undefined);
}

/** CEL for a header that depends on the path. A rule can't leave a header out, so where no line gives one it is empty. */
function celByPath(name: string, steps: HeaderStep[], usual: Part[] = []): string {
  const isSingle = name === "content-type";
  const removals = (some: HeaderStep[]): string[] =>
    some.filter(({ value }) => !value).map(({ path }) => matchesPath(path));
  const lists = steps.flatMap(({ path, value }, index) => {
    if (!value) return [];
    const test = [matchesPath(path), ...removals(steps.slice(index)).map((test) => `!${test}`)].join(" && ");
    return `${test} ? ${filledCel(path, value)} : ''`;
  });
  const own = usual.flatMap(termsOf).join(" + ") || "''";
  const otherwise = isSingle ? own : [...removals(steps).map((test) => `${test} ? '' : `), own].join("");
  if (!lists.length) return `(${otherwise})`;
  // A value that two blocks give is sent once.
  const texts = steps.flatMap(({ value }) => (value ? String(value) : []));
  const repeats = new Set(texts).size < texts.length;
  const distinct = `${JSON.stringify(lists.map((_, index) => index))}.filter(at, all[at] != '' && !(all[at] in all.slice(0, at))).map(at, all[at])`;
  const values = `[[${lists.join(", ")}]].map(all, ${repeats && !isSingle ? distinct : "all.filter(value, value != '')"})`;
  const joined = isSingle ? "values[size(values) - 1]" : "values.join(', ')";
  return `${values}.map(values, size(values) == 0 ? (${otherwise}) : ${joined})[0]`;
}

/** The headers that every answer carries itself. */
const OWN = ["content-type", "content-encoding", "cache-control", "etag", "x-content-type-options", "vary"];

/** One action takes only so many headers. The last ones of a route that has more are `added` by another, for all routes alike. */
export function withAddedHeaders(site: Routes): Routes {
  const added = new Set<string>();
  // Paths that lead nowhere get the headers of every block, and those are not worth a rule.
  const isLost = ({ pattern, status }: Route): boolean => Boolean(pattern) && status !== 200;
  const excessOf = ({ headers, redirect }: Route): string[] => {
    const names = Object.keys(headers).filter((name) => !added.has(name));
    const excess = names.length + Number(redirect !== undefined) - limits.headersPerAction;
    const varies = (name: string): number => Number(typeof headers[name]?.[0] === "object");
    const movable = names.filter((name) => !OWN.includes(name)).sort((a, b) => varies(a) - varies(b));
    return excess > 0 ? movable.slice(-excess) : [];
  };
  if (!allOf(site).some((route) => excessOf(route).length)) return site;
  for (const route of allOf(site).filter((route) => !isLost(route)))
    for (const name of excessOf(route)) added.add(name);
  const split = (route: Route): Route => {
    const dropped = excessOf(route);
    const entries = Object.entries(route.headers).filter(([name]) => !dropped.includes(name));
    return {
      ...route,
      headers: Object.fromEntries(entries.filter(([name]) => !added.has(name))),
      added: Object.fromEntries(entries.filter(([name]) => added.has(name))),
      dropped,
    };
  };
  return {
    ...site,
    routes: site.routes.map(split),
    patterns: site.patterns.map(split),
    fallback: split(site.fallback),
  };
}
