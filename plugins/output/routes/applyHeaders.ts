import { memo } from "../../../lib/internal.ts";
import type { HeaderBlock } from "./hostFiles.ts";
import { PathPattern } from "./PathPattern.ts";
import type { HeaderStep, SiteRoute, SiteRoutes, WantedHeader } from "./SiteRoute.ts";

/** Adds the blocks of `_headers` to a site. A request gets those that match the path that it asks for, unless it is redirected. */
export function applyHeaders(site: SiteRoutes, blocks: HeaderBlock[]): SiteRoutes {
  const stepsByName = new Map<string, HeaderStep[]>();
  for (const { path, headers } of blocks)
    for (const { name, value, place } of headers)
      memo(stepsByName, name, (): HeaderStep[] => []).push({
        path,
        place,
        value: value === undefined ? undefined : PathPattern.parseTarget(value, path.names, String),
      });
  const taken = new Set(site.routes.flatMap(({ paths }) => paths));

  const apply = (route: SiteRoute): SiteRoute => {
    const headers = new Map<string, WantedHeader>();
    for (const [name, steps] of route.redirect ? [] : stepsByName) {
      // An error page keeps its own type, whatever kind of file was asked for.
      if (name === "content-type" && route.pattern && route.status !== 200) continue;
      const wanted = route.pattern
        ? forPattern(route.pattern.from, name, steps, taken)
        : forPaths(route.paths, name, steps);
      if (wanted) headers.set(name, wanted);
    }
    return headers.size ? { ...route, headers } : route;
  };
  return {
    routes: site.routes.map(apply),
    patterns: site.patterns.map(apply),
    fallback: apply(site.fallback),
  };
}

function forPaths(paths: string[], name: string, all: HeaderStep[]): WantedHeader | undefined {
  const steps = all.filter((step) => paths.some((path) => step.path.match(path)));
  const place = steps.at(-1)?.place;
  if (!place) return undefined;
  const [value, ...others] = new Set(paths.map((path) => valueAt(path, name, steps)));
  return others.length ? { place, steps } : { place, value: value ?? undefined };
}

function forPattern(
  from: PathPattern,
  name: string,
  all: HeaderStep[],
  taken: Set<string>,
): WantedHeader | undefined {
  const steps = all.filter(({ path }) =>
    path.names.length ? path.mayOverlap(from) : !taken.has(String(path)) && from.match(String(path)),
  );
  const place = steps.at(-1)?.place;
  if (!place) return undefined;
  const isFixed = steps.every(({ path, value }) => path.matchesAll && !value?.names.length);
  return isFixed ? { place, value: valueAt("/", name, steps) ?? undefined } : { place, steps };
}

/** Null if the header is removed there, and undefined if no line says anything. Values add up, as on Cloudflare, but a file has one type. */
function valueAt(path: string, name: string, steps: HeaderStep[]): string | null | undefined {
  let values: Set<string> | null | undefined;
  for (const step of steps) {
    const captures = step.path.match(path);
    if (!captures) continue;
    const value = step.value && String(step.value.fill(captures)).replace(/[^\t -~]/gu, encodeURIComponent);
    values = value === undefined ? null : new Set(name === "content-type" ? [] : values).add(value);
  }
  return values && [...values].join(", ");
}
