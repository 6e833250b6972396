import type { Problem } from "../../../lib/index.ts";
import { type Route, revise } from "./Route.ts";

/** Gives each path to one route. What the author wrote wins over a redirect that is only implied. */
export function withoutOverlaps(routes: Route[], problems: Problem[]): Route[] {
  const rank = ({ redirect, implied }: Route): number => (redirect ? (implied ? 2 : 1) : 0);
  const owners = new Map<string, Route>();
  const losers = new Set<Route>();
  for (const route of routes) {
    for (const path of route.paths) {
      const rival = owners.get(path);
      const wins = !rival || rank(route) < rank(rival);
      if (wins) owners.set(path, route);
      if (!rival) continue;
      losers.add(wins ? rival : route);
      if (route.redirect || rival.redirect) continue;
      const message = `${route.url} and ${rival.url} (${rival.filePath}) can't be told apart once URLs are percent-encoded`;
      problems.push({ file: route.filePath, message, hint: "Rename the one with % in its name." });
    }
  }
  const trim = (route: Route): Route => ({
    ...route,
    paths: route.paths.filter((path) => owners.get(path) === route),
  });
  return routes.map((route) => (losers.has(route) ? trim(route) : route)).filter(({ paths }) => paths.length);
}

/** Joins a rewrite with the file that it shows, where their answers are equal, so that the body is stored once. */
export function withoutCopies(routes: Route[]): Route[] {
  const byBody = new Map<Route["body"], Map<string, Route[]>>();
  for (const route of routes) {
    const answer = JSON.stringify([
      route.status,
      route.redirect,
      route.detour,
      { ...route.headers, etag: 0 },
    ]);
    const answers = byBody.get(route.body) ?? new Map<string, Route[]>();
    byBody.set(route.body, answers.set(answer, [...(answers.get(answer) ?? []), route]));
  }
  return [...byBody.values()]
    .flatMap((answers) => [...answers.values()])
    .flatMap(([first, ...copies]) =>
      first && copies.length
        ? revise(first, { paths: [first, ...copies].flatMap(({ paths }) => paths) })
        : (first ?? []),
    );
}
