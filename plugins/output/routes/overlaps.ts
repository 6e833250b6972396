import type { Problem } from "../../../lib/internal.ts";
import type { SiteRoute } from "./SiteRoute.ts";

/** Gives each path to one route. What the author wrote wins over a redirect that is only implied. */
export function withoutOverlaps(routes: SiteRoute[], problems: Problem[]): SiteRoute[] {
  const rank = ({ redirect, implied }: SiteRoute): number => (redirect ? (implied ? 2 : 1) : 0);
  const owners = new Map<string, SiteRoute>();
  const losers = new Set<SiteRoute>();
  for (const route of routes) {
    for (const path of route.paths) {
      const rival = owners.get(path);
      const wins = !rival || rank(route) < rank(rival);
      if (wins) owners.set(path, route);
      if (!rival) continue;
      losers.add(wins ? rival : route);
      if (route.redirect || rival.redirect) continue;
      const message = `${route.url} and ${rival.url} (${rival.owner.filePath}) can't be told apart once URLs are percent-encoded`;
      problems.push({ file: route.owner.filePath, message, hint: "Rename the one with % in its name." });
    }
  }
  const trim = (route: SiteRoute): SiteRoute => ({
    ...route,
    paths: route.paths.filter((path) => owners.get(path) === route),
  });
  return routes.map((route) => (losers.has(route) ? trim(route) : route)).filter(({ paths }) => paths.length);
}
