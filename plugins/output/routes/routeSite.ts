import {
  type Asset,
  Audience,
  encodePath,
  NOT_FOUND_URL,
  Page,
  type Problem,
} from "../../../lib/internal.ts";
import { applyHeaders } from "./applyHeaders.ts";
import { applyRedirects, type HostLimits } from "./applyRedirects.ts";
import { impliedRedirects, routesOfAsset, routesOfPage } from "./fileRoutes.ts";
import { Findings, HEADERS_URL, REDIRECTS_URL, readHeaders, readRedirects } from "./hostFiles.ts";
import { withoutOverlaps } from "./overlaps.ts";
import { PathPattern } from "./PathPattern.ts";
import { spellingsOf } from "./paths.ts";
import type { SiteRoute, SiteRoutes } from "./SiteRoute.ts";

const PLAIN_NOT_FOUND =
  '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>Not found</title><h1>Not found</h1></html>\n';

export interface RoutingOptions extends HostLimits {
  basePath: string;
  /** True for a folder that another tool built. */
  prebuilt?: boolean;
  /** The site's own, for lines that start with a full URL. */
  origin?: string;
}

export interface Routing {
  site: SiteRoutes;
  /** Files whose URLs can't be told apart. */
  clashes: Problem[];
  /** What is wrong with `_redirects` and `_headers`. */
  findings: Findings;
}

/** Works out what each URL of a built site answers. */
export function routeSite(pages: Page[], assets: Asset[], options: RoutingOptions): Routing {
  const redirects = assets.find(({ url }) => url === REDIRECTS_URL);
  const headers = assets.find(({ url }) => url === HEADERS_URL);
  const clashes: Problem[] = [];
  const findings = new Findings();
  const served = assets.filter((asset) => asset !== redirects && asset !== headers);
  let site = routeFiles(pages, served, options, clashes);
  if (redirects)
    site = applyRedirects(site, readRedirects(redirects, options.origin, findings), options, findings);
  if (headers) site = applyHeaders(site, readHeaders(headers, options.origin, findings));
  return { site, clashes, findings };
}

function routeFiles(pages: Page[], assets: Asset[], options: RoutingOptions, clashes: Problem[]): SiteRoutes {
  const { basePath, prebuilt, mayAnswerAnyPath = () => true } = options;
  const taken = prebuilt ? new Set([...pages, ...assets].map(({ url }) => url)) : undefined;
  const all = [...pages.flatMap(routesOfPage), ...assets.flatMap((asset) => routesOfAsset(asset, taken))];
  const notFound = all.find(({ url, file }) => file && url === NOT_FOUND_URL) ?? plainNotFound(options.base);
  let routes = withoutOverlaps(
    all.filter((route) => prebuilt || route !== notFound),
    clashes,
  );
  if (basePath) {
    const home = routes.find(({ url }) => url === "/");
    const entrances = home ? impliedRedirects(["/", basePath], `${basePath}/`, home.owner) : [];
    routes = [...routes.map((route) => under(basePath, route)), ...entrances];
  }
  const nearest = routes
    .filter(({ url, file }) => file && /.\/404\.html$/.test(url) && mayAnswerAnyPath(file))
    .sort((a, b) => b.url.length - a.url.length);
  return { routes, patterns: nearest.map(forItsFolder), fallback: forItsFolder(notFound) };
}

function plainNotFound(openTo = Audience.PUBLIC): SiteRoute {
  const page = Object.assign(new Page("site/404.html", "", {}), {
    url: NOT_FOUND_URL,
    output: PLAIN_NOT_FOUND,
    openTo,
  });
  return routesOfPage(page)[0] as SiteRoute;
}

/** A 404 page as the answer for every unknown URL in its folder. */
function forItsFolder(page: SiteRoute): SiteRoute {
  const folder = new PathPattern([page.url.slice(0, -"404.html".length), { name: "splat" }]);
  const implied = page.status !== 404 || !folder.matchesAll;
  return {
    ...page,
    status: 404,
    paths: [],
    implied,
    pattern: { from: folder, sample: { url: folder.sample } },
  };
}

function under(basePath: string, route: SiteRoute): SiteRoute {
  const { url, paths, redirect } = route;
  return {
    ...route,
    url: basePath + url,
    paths: spellingsOf(basePath).flatMap((base) => paths.map((path) => base + path)),
    redirect: redirect && encodePath(basePath) + redirect,
  };
}
