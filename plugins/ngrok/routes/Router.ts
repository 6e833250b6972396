import { type Asset, BuildError, encodePath, NOT_FOUND_URL, Page, type Problem } from "../../../lib/index.ts";
import type { Settings } from "../settings/options.ts";
import { originOf } from "../settings/target.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import { applyHeaders } from "./applyHeaders.ts";
import { applyRedirects } from "./applyRedirects.ts";
import { Findings, HEADERS_URL, REDIRECTS_URL, readHeaders, readRedirects } from "./hostFiles.ts";
import { withoutCopies, withoutOverlaps } from "./overlaps.ts";
import { PathPattern } from "./PathPattern.ts";
import { spellingsOf } from "./paths.ts";
import { Relinker } from "./Relinker.ts";
import { type Route, type Routes, revise, VERSION_URL } from "./Route.ts";
import { RouteMaker } from "./RouteMaker.ts";

const PLAIN_NOT_FOUND =
  '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>Not found</title><h1>Not found</h1></html>\n';

interface Made {
  content: string | Uint8Array;
  settings: string;
  routes: Route[];
}

/** Turns a built site into routes, reusing those of pages that did not change. */
export class Router {
  /** The latest call's. */
  warnings: Problem[] = [];
  readonly #settings: Settings;
  readonly #maker: RouteMaker;
  #made = new Map<string, Made>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#maker = new RouteMaker(settings);
  }

  route(pages: Page[], assets: Asset[], basePath = ""): Routes {
    const [redirects, headers] = [REDIRECTS_URL, HEADERS_URL].map((url) =>
      assets.find((asset) => asset.url === url),
    );
    const served = assets.filter((asset) => asset !== redirects && asset !== headers);
    let site = this.#routeFiles(pages, served, basePath);

    const { endpoint, prebuilt } = this.#settings;
    const origin = originOf(endpoint.url ?? "");
    const findings = new Findings();
    if (redirects)
      site = applyRedirects(site, readRedirects(redirects, origin, findings), this.#maker, findings);
    if (headers) site = applyHeaders(site, readHeaders(headers, origin, findings), findings);
    // In a project, the two files may be meant for another host, which gets them through the output folder.
    if (prebuilt && findings.faults.length) throw new BuildError(findings.faults);
    this.warnings = [...findings.faults, ...findings.notes];
    return redirects ? { ...site, routes: withoutCopies(site.routes) } : site;
  }

  #routeFiles(pages: Page[], assets: Asset[], basePath: string): Routes {
    const relinker = new Relinker(assets, basePath, this.#settings);
    const previous = this.#made;
    this.#made = new Map();
    const problems: Problem[] = [];
    const all: Route[] = [];
    const outputs = [...pages, ...assets];
    const urls = new Set(outputs.map(({ url }) => url));
    if (!urls.has(NOT_FOUND_URL))
      outputs.push(
        Object.assign(new Page("site/404.html", "", {}), { url: NOT_FOUND_URL, output: PLAIN_NOT_FOUND }),
      );

    for (const output of outputs) {
      const fault = this.#faultOf(output);
      if (fault) problems.push({ ...fault, file: output.filePath });
      try {
        for (const route of this.#routesOf(output, relinker, urls, previous.get(output.url))) all.push(route);
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        problems.push(...error.problems);
      }
    }
    // In a built folder, 404.html is also a file like any other.
    const isFile = ({ url }: Route): boolean =>
      url !== NOT_FOUND_URL || (this.#settings.prebuilt && urls.has(url));
    let routes = withoutOverlaps(all.filter(isFile), problems);
    const notFound = all.find(({ url }) => url === NOT_FOUND_URL);
    if (problems.length || !notFound) throw new BuildError(problems);
    if (basePath) {
      const home = routes.find(({ url }) => url === "/");
      const entrances = home ? this.#maker.variants({ ...home, url: `${basePath}/` }, ["/", basePath]) : [];
      routes = [...routes.map((route) => under(basePath, route)), ...entrances];
    }

    const nearest = routes
      .filter(
        (route) => /.\/404\.html$/.test(route.url) && !route.redirect && this.#maker.mayAnswerAnyPath(route),
      )
      .sort((a, b) => b.url.length - a.url.length);
    return { routes, patterns: nearest.map(forItsFolder), fallback: forItsFolder(notFound) };
  }

  #routesOf(output: Page | Asset, relinker: Relinker, urls: Set<string>, known: Made | undefined): Route[] {
    const isAsset = !("content" in output);
    const content = isAsset ? output.bytes : output.outputDigest;
    const alsoAt = this.#settings.prebuilt ? otherUrlsOf(output.url).filter((url) => !urls.has(url)) : [];
    const own = JSON.stringify(
      isAsset ? [alsoAt, output.pinned] : [output.aliases, output.frontmatter.edge, output.expressions],
    );
    const settings = `${relinker.version}${output.filePath}${output.private}${own}`;
    const made =
      known?.content === content && known.settings === settings
        ? known
        : {
            content,
            settings,
            routes: isAsset
              ? this.#maker.forAsset(output, relinker, alsoAt)
              : this.#maker.forPage(output, relinker),
          };
    this.#made.set(output.url, made);
    return made.routes;
  }

  #faultOf({ url, private: isPrivate }: Page | Asset): Problem | undefined {
    const { access } = this.#settings;
    if (isPrivate && !access) {
      return {
        message: "this is private, but the ngrok plugin has no access setting",
        hint: "Set plugins.ngrok.access in config.ts.",
      };
    }
    if (isPrivate && url === NOT_FOUND_URL && access?.scope !== "site") {
      return {
        message: "the 404 page can't be private, since any URL shows it",
        hint: 'Set private: false, or access.scope: "site".',
      };
    }
    if (url === VERSION_URL || (url.startsWith(LOGIN_PATHS) && (access?.oauth || access?.oidc))) {
      return { message: `${url} is a reserved URL`, hint: "Move it." };
    }
    return undefined;
  }
}

/** `/a` for `/a.html`, and the usual spelling of a name whose accents macOS stored apart. */
function otherUrlsOf(url: string): string[] {
  const names = [...new Set([url, url.normalize()])];
  return [
    ...names.slice(1),
    ...names.flatMap((name) => /^(.*[^/])(?<!\/index)\.html$/.exec(name)?.[1] ?? []),
  ];
}

/** A 404 page as the answer for every unknown URL in its folder. */
function forItsFolder(page: Route): Route {
  const folder = new PathPattern([page.url.slice(0, -"404.html".length), { name: "splat" }]);
  const route = page.status === 404 ? page : revise(page, { status: 404 });
  const implied = page.status !== 404 || !folder.matchesAll;
  return { ...route, paths: [], implied, pattern: { all: [folder], sample: { url: folder.sample } } };
}

function under(basePath: string, route: Route): Route {
  const { url, paths, redirect } = route;
  return {
    ...route,
    url: basePath + url,
    paths: spellingsOf(basePath).flatMap((base) => paths.map((path) => base + path)),
    redirect: redirect?.startsWith("/") ? encodePath(basePath) + redirect : redirect,
  };
}
