import { limits } from "../spec/limits.ts";
import { cannot, type Findings, type HeaderBlock, type Place } from "./hostFiles.ts";
import { PathPattern } from "./PathPattern.ts";
import { isLive, type Route, type Routes, revise } from "./Route.ts";

/** Adds the blocks of `_headers` to a site. A file gets those that match any of its paths, and a redirect none. */
export function applyHeaders(site: Routes, blocks: HeaderBlock[], findings: Findings): Routes {
  const apply = (route: Route): Route =>
    route.redirect
      ? route
      : withHeaders(route, route.pattern ? [route.pattern.sample.url] : route.paths, blocks, findings);
  const patterns = [...site.patterns, site.fallback]
    .flatMap((route) => [...narrowed(route, blocks), route])
    .map(apply);
  return {
    routes: site.routes.map(apply),
    patterns: patterns.slice(0, -1),
    fallback: patterns.at(-1) as Route,
  };
}

/** A rewrite such as `/* /index.html 200` answers paths with different headers, so it gets a copy for each block. */
function narrowed(route: Route, blocks: HeaderBlock[]): Route[] {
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

function withHeaders(route: Route, paths: string[], blocks: HeaderBlock[], findings: Findings): Route {
  const headers = { ...route.headers };
  const chosen = new Map<string, { values: Set<string>; place: Place }>();
  for (const block of blocks) {
    const captures = paths.map((path) => block.path.match(path)).find(Boolean);
    for (const { place, name, value } of captures ? block.headers : []) {
      if (isFixed(route, name)) continue;
      if (value === undefined) {
        chosen.delete(name);
        if (name !== "content-type") delete headers[name];
        continue;
      }
      const template = PathPattern.parseTarget(value, block.path.names, String);
      if (route.pattern && template.names.length) continue;
      // Values for one name add up, as on Cloudflare. A file can have only one type.
      const values = (name !== "content-type" && chosen.get(name)?.values) || new Set<string>();
      values.add(String(template.fill(captures ?? {})).replace(/[^\t -~]/gu, encodeURIComponent));
      chosen.set(name, { values, place });
    }
  }
  for (const [name, { values, place }] of chosen) {
    findings.attempt(place, () => {
      const value = [...values].join(", ");
      if (value.length > limits.headerBytes) cannot(`ngrok allows ${limits.headerBytes} bytes in a header`);
      if (!headers[name] && Object.keys(headers).length >= limits.headersPerAction)
        cannot(
          `ngrok allows ${limits.headersPerAction} headers on a response, with content-type, cache-control, etag and x-content-type-options`,
          "Remove a header that matters less, such as X-XSS-Protection, which browsers ignore.",
        );
      headers[name] = [value];
    });
  }
  const isSame = !chosen.size && Object.keys(headers).length === Object.keys(route.headers).length;
  return isSame ? route : revise(route, { headers });
}

/** Shared caches must not keep a private or live page, and a body was encoded and escaped for the type that it has. */
function isFixed({ private: isPrivate, body, unzipped }: Route, name: string): boolean {
  if (name === "cache-control") return isPrivate || isLive(body);
  return (name === "content-type" && isLive(body)) || (name === "content-encoding" && unzipped !== undefined);
}
