import { type Asset, BuildError, encodePath, Page, type Problem } from "../../../lib/index.ts";
import { NOT_FOUND_URL } from "../../support/site.ts";
import type { Settings } from "../settings/options.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import { spellingsOf } from "./paths.ts";
import { Relinker } from "./Relinker.ts";
import { type Route, type Routes, VERSION_URL } from "./Route.ts";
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
  readonly #settings: Settings;
  readonly #maker: RouteMaker;
  #made = new Map<string, Made>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#maker = new RouteMaker(settings);
  }

  route(pages: Page[], assets: Asset[], basePath = ""): Routes {
    const relinker = new Relinker(assets, basePath, this.#settings);
    const previous = this.#made;
    this.#made = new Map();
    const problems: Problem[] = [];
    const all: Route[] = [];
    const outputs = [...pages, ...assets];
    if (!outputs.some(({ url }) => url === NOT_FOUND_URL)) {
      outputs.push(
        Object.assign(new Page("site/404.html", "", {}), { url: NOT_FOUND_URL, output: PLAIN_NOT_FOUND }),
      );
    }

    for (const output of outputs) {
      const fault = this.#faultOf(output);
      if (fault) problems.push({ ...fault, file: output.filePath });
      try {
        for (const route of this.#routesOf(output, relinker, previous.get(output.url))) all.push(route);
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        problems.push(...error.problems);
      }
    }
    const routes = withoutOverlaps(
      all.filter(({ url }) => url !== NOT_FOUND_URL),
      problems,
    );
    const notFound = all.find(({ url }) => url === NOT_FOUND_URL);
    if (problems.length || !notFound) throw new BuildError(problems);
    if (!basePath) return { routes, notFound };
    const home = routes.find(({ url }) => url === "/");
    const entrances = home ? this.#maker.variants({ ...home, url: `${basePath}/` }, ["/", basePath]) : [];
    return { routes: [...routes.map((route) => under(basePath, route)), ...entrances], notFound };
  }

  #routesOf(output: Page | Asset, relinker: Relinker, known: Made | undefined): Route[] {
    const isAsset = "bytes" in output;
    const content = isAsset ? output.bytes : output.outputText.digest;
    const own = isAsset ? "" : JSON.stringify([output.aliases, output.frontmatter.edge, output.expressions]);
    const settings = `${relinker.version}${output.filePath}${output.private}${own}`;
    const made =
      known?.content === content && known.settings === settings
        ? known
        : {
            content,
            settings,
            routes: isAsset ? this.#maker.forAsset(output, relinker) : this.#maker.forPage(output, relinker),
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

function under(basePath: string, route: Route): Route {
  const { url, paths, redirect } = route;
  return {
    ...route,
    url: basePath + url,
    paths: spellingsOf(basePath).flatMap((base) => paths.map((path) => base + path)),
    redirect: redirect?.startsWith("/") ? encodePath(basePath) + redirect : redirect,
  };
}

/** Gives each path to one route. What the author wrote wins over a redirect that is only implied. */
function withoutOverlaps(routes: Route[], problems: Problem[]): Route[] {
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
