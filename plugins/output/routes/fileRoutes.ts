import { type Asset, encodePath, NOT_FOUND_URL, type Page } from "../../../lib/internal.ts";
import { aliasPaths, spellingsOf, variantsOf } from "./paths.ts";
import type { Owner, SiteRoute } from "./SiteRoute.ts";

export function routeAt(urls: string[], answer: Omit<SiteRoute, "url" | "urls" | "paths">): SiteRoute {
  return { url: urls[0] ?? "", urls, paths: urls.flatMap(spellingsOf), ...answer };
}

/** The redirect to `url` from the other ways to type it. */
export function impliedRedirects(from: string[], url: string, owner: Owner): SiteRoute[] {
  return from.length ? [routeAt(from, { owner, status: 301, redirect: encodePath(url), implied: true })] : [];
}

/** A page's own route, and then its redirects. */
export function routesOfPage(page: Page): SiteRoute[] {
  const { url, aliases } = page;
  return [
    routeAt([url], { owner: page, file: page, status: page.notFound ? 404 : 200 }),
    ...aliases.map((alias) =>
      routeAt(aliasPaths(alias), { owner: page, status: 301, redirect: encodePath(url), isAlias: true }),
    ),
    ...impliedRedirects(variantsOf(url), url, page),
  ];
}

/** `taken` holds the site's URLs, and is given for a built folder. There `404.html` is a file like any other, and `/a` serves `a.html`. */
export function routesOfAsset(asset: Asset, taken?: Set<string>): SiteRoute[] {
  const folder = /^(.*\/)index\.html$/.exec(asset.url)?.[1];
  const alsoAt = taken ? otherUrlsOf(asset.url).filter((url) => !taken.has(url)) : [];
  const status = asset.url === NOT_FOUND_URL && !taken ? 404 : 200;
  const own = routeAt([asset.url, ...(folder ? [folder] : []), ...alsoAt], {
    owner: asset,
    file: asset,
    status,
  });
  // Hosts that serve `a.html` at `/a` send `/a/` there too.
  const slashed = alsoAt
    .filter(
      (url) => !url.endsWith(".html") && asset.url.endsWith(".html") && !taken?.has(`${url}/index.html`),
    )
    .flatMap((url) => impliedRedirects([`${url}/`], url, asset))
    .map((route) => ({ ...route, isGuess: true }));
  if (!folder || folder === "/") return [own, ...slashed];
  return [own, ...impliedRedirects([folder.slice(0, -1)], folder, { ...asset, url: folder })];
}

/** `/a` for `/a.html`, and the usual spelling of a name whose accents macOS stored apart. */
function otherUrlsOf(url: string): string[] {
  const names = [...new Set([url, url.normalize()])];
  return [
    ...names.slice(1),
    ...names.flatMap((name) => /^(.*[^/])(?<!\/index)\.html$/.exec(name)?.[1] ?? []),
  ];
}
