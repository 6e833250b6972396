import type { Asset, Page } from "../../../lib/internal.ts";
import type { Place, RedirectLine } from "./hostFiles.ts";
import type { PathPattern } from "./PathPattern.ts";

export type Owner = Pick<Asset, "url" | "filePath" | "audience">;

/** What some URLs answer, and to whom, on any host. */
export interface SiteRoute {
  url: string;
  /** The URLs that it was made for. */
  urls: string[];
  /** Every spelling of those that it answers, percent-encoded or not. */
  paths: string[];
  /** In place of `paths`: it answers any path that `from` matches. `sample` is one, with where that redirects. */
  pattern?: { from: PathPattern; sample: { url: string; redirect?: string } };
  /** The page, file or line that it belongs to, which decides who may see it. */
  owner: Owner;
  status: number;
  /** Its body. */
  file?: Page | Asset;
  /** Where it redirects, percent-encoded. The request's query is added. */
  redirect?: string;
  /** The line of `_redirects` that asks for it. */
  line?: RedirectLine;
  /** What `_headers` asks for, by name. */
  headers?: Map<string, WantedHeader>;
  isAlias?: boolean;
  /** Set on routes that the author never wrote, such as `/a` for `/a/`. */
  implied?: boolean;
  /** Set on an implied redirect that gives way to any line for its very path. */
  isGuess?: boolean;
}

/** One line of `_headers`, with its block's path. With no value, it removes the header. */
export interface HeaderStep {
  path: PathPattern;
  value?: PathPattern;
  place: Place;
}

export interface WantedHeader {
  place: Place;
  /** Absent if the header is removed. */
  value?: string;
  /** In place of `value`, where that depends on which of the route's paths is asked for. */
  steps?: HeaderStep[];
}

/** A request gets the route with its exact path, or else the first pattern that matches, or else the fallback. */
export interface RouteTable<Route> {
  routes: Route[];
  patterns: Route[];
  /** The 404 page, unless `_redirects` has a line for `/*`. */
  fallback: Route;
}

export type SiteRoutes = RouteTable<SiteRoute>;

export function allOf<Route>({ routes, patterns, fallback }: RouteTable<Route>): Route[] {
  return [...routes, ...patterns, fallback];
}

/** Returns a function that gives the route for a path. */
export function lookupIn({ routes, patterns, fallback }: SiteRoutes): (path: string) => SiteRoute {
  const exact = new Map(routes.flatMap((route) => route.paths.map((path) => [path, route] as const)));
  return (path) => exact.get(path) ?? patterns.find(({ pattern }) => pattern?.from.match(path)) ?? fallback;
}
