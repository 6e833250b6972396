import type { HeaderBlock } from "./hostFiles.ts";
import { PathPattern } from "./PathPattern.ts";
import type { SiteRoute, SiteRoutes } from "./SiteRoute.ts";

/** Adds the blocks of `_headers` to a site. A file gets those that match any of its paths, and a redirect none. */
export function applyHeaders(site: SiteRoutes, blocks: HeaderBlock[]): SiteRoutes {
  const apply = (route: SiteRoute): SiteRoute => (route.redirect ? route : withHeaders(route, blocks));
  const patterns = [...site.patterns, site.fallback]
    .flatMap((route) => [...narrowed(route, blocks), route])
    .map(apply);
  return {
    routes: site.routes.map(apply),
    patterns: patterns.slice(0, -1),
    fallback: patterns.at(-1) as SiteRoute,
  };
}

/** A rewrite such as `/* /index.html 200` answers paths with different headers, so it gets a copy for each block. */
function narrowed(route: SiteRoute, blocks: HeaderBlock[]): SiteRoute[] {
  const { pattern } = route;
  if (!pattern || route.status !== 200) return [];
  return blocks
    .map(({ path }) => path)
    .filter((path) => !path.match(pattern.sample.url) && pattern.all.every((own) => own.match(path.sample)))
    .sort((a, b) => String(b).length - String(a).length)
    .map((path) => ({
      ...route,
      implied: true,
      pattern: { all: [...pattern.all, path], sample: { url: path.sample } },
    }));
}

function withHeaders(route: SiteRoute, blocks: HeaderBlock[]): SiteRoute {
  const paths = route.pattern ? [route.pattern.sample.url] : route.paths;
  const headers: SiteRoute["headers"] = new Map();
  const values = new Map<string, Set<string>>();
  for (const block of blocks) {
    const captures = paths.map((path) => block.path.match(path)).find(Boolean);
    for (const { place, name, value } of captures ? block.headers : []) {
      if (value === undefined) {
        values.delete(name);
        headers.set(name, { place });
        continue;
      }
      const template = PathPattern.parseTarget(value, block.path.names, String);
      if (route.pattern && template.names.length) continue;
      // Values for one name add up, as on Cloudflare. A file can have only one type.
      const all = (name !== "content-type" && values.get(name)) || new Set<string>();
      values.set(
        name,
        all.add(String(template.fill(captures ?? {})).replace(/[^\t -~]/gu, encodeURIComponent)),
      );
      headers.set(name, { value: [...all].join(", "), place });
    }
  }
  return headers.size ? { ...route, headers } : route;
}
