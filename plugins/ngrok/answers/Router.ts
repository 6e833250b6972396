import {
  type Asset,
  Audience,
  BuildError,
  contentOf,
  digest,
  groupBy,
  Memos,
  memo,
  NOT_FOUND_URL,
  type Page,
  type Problem,
} from "../../../lib/internal.ts";
import { REDIRECTS_URL } from "../../output/routes/hostFiles.ts";
import { routeSite } from "../../output/routes/routeSite.ts";
import type { SiteRoute } from "../../output/routes/SiteRoute.ts";
import type { Settings } from "../settings/options.ts";
import { originOf } from "../settings/target.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import { withAddedHeaders, withHeaders } from "./headerLines.ts";
import { hostedFiles } from "./heavyFiles.ts";
import { Relinker } from "./Relinker.ts";
import { allOf, type Route, type Routes, revise, VERSION_URL } from "./Route.ts";
import { RouteMaker } from "./RouteMaker.ts";
import { checkLine, locationCel, shareOf } from "./redirectLines.ts";

/** Gives each of a site's routes its answer as ngrok sends it, reusing those that did not change. */
export class Router {
  /** From the latest call of `route`. */
  warnings: Problem[] = [];
  readonly #settings: Settings;
  readonly #maker: RouteMaker;
  readonly #answers = new Memos<Route>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#maker = new RouteMaker(settings);
  }

  route(pages: Page[], assets: Asset[], basePath = ""): Routes {
    const { endpoint, prebuilt, access } = this.#settings;
    const { site, clashes, findings } = routeSite(pages, assets, {
      basePath,
      prebuilt,
      base: access?.scope === "site" ? Audience.PRIVATE : Audience.PUBLIC,
      origin: originOf(endpoint.url ?? ""),
      checkLine,
      shareOf,
      mayAnswerAnyPath: (file) => this.#maker.mayAnswerAnyPath(file),
    });
    const problems = [...pages, ...assets].flatMap((output) => this.#faultOf(output) ?? []).concat(clashes);
    const hosted = hostedFiles(pages, assets, this.#settings);
    const relinker = new Relinker(assets, hosted, basePath, this.#settings);
    const shared = new Map<string, Route>();
    const answer = (route: SiteRoute): Route[] => {
      try {
        return [withHeaders(placed(this.#answerOf(route, relinker, shared), route), route, findings)];
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        problems.push(...error.problems);
        return [];
      }
    };
    const routes = site.routes.flatMap(answer);
    const patterns = site.patterns.flatMap(answer);
    const [fallback] = answer(site.fallback);
    this.#answers.sweep();
    if (problems.length || !fallback) throw new BuildError(problems);
    // In a project, the two files may be meant for another host, which gets them through the output folder.
    if (prebuilt && findings.faults.length) throw new BuildError(findings.faults);
    this.warnings = [...findings.faults, ...findings.notes];
    const hasRewrites = assets.some(({ url }) => url === REDIRECTS_URL);
    const objects = new Map(
      [...hosted.values()].flatMap(({ object }) => (object ? [[object.name, object] as const] : [])),
    );
    const table = withAddedHeaders({
      routes: hasRewrites ? withoutCopies(routes) : routes,
      patterns,
      fallback,
    });
    const dropped = new Set(allOf(table).flatMap(({ dropped = [] }) => dropped));
    if (dropped.size)
      this.warnings.push({
        message: `the page for unknown URLs has no room for ${[...dropped].join(", ")}, and is sent without`,
        hint: "Use fewer header names in _headers.",
      });
    return { ...table, objects: [...objects.values()] };
  }

  /** The routes that show one file share an answer, so that its body is made and stored once. */
  #answerOf(route: SiteRoute, relinker: Relinker, shared: Map<string, Route>): Route {
    const { file, owner, urls, redirect, status, isAlias, implied } = route;
    const keyOf = (...inputs: unknown[]): string =>
      JSON.stringify([owner.url, owner.filePath, owner.audience.key, urls, inputs]);
    if (!file)
      return this.#answers.get(keyOf(status, redirect, isAlias, implied), () =>
        this.#maker.redirect(owner, urls, redirect ?? "", { status, isAlias, implied }),
      );
    return memo(shared, file.url, () => {
      const content =
        "content" in file
          ? [file.outputDigest, file.frontmatter.edge, file.expressions]
          : [digest(contentOf(file)), file.pinned];
      return this.#answers.get(keyOf(content, relinker.version), () =>
        this.#maker.forFile(file, urls, relinker),
      );
    });
  }

  #faultOf(output: Page | Asset): Problem | undefined {
    const { url, filePath: file, private: isPrivate } = output;
    const { access } = this.#settings;
    if (isPrivate && !access) {
      return {
        file,
        message: "this is private, but the ngrok plugin has no access setting",
        hint: "Set plugins.ngrok.access in config.ts.",
      };
    }
    if (isPrivate && url === NOT_FOUND_URL && access?.scope !== "site") {
      return {
        file,
        message: "the 404 page can't be private, since any URL shows it",
        hint: 'Set private: false, or access.scope: "site".',
      };
    }
    if (url === NOT_FOUND_URL && !Audience.PRIVATE.isWithin(output.audience))
      return {
        file,
        message: "the 404 page can't be a group's, since any URL shows it",
        hint: "Remove its groups.",
      };
    if (url === VERSION_URL || (url.startsWith(LOGIN_PATHS) && (access?.oauth || access?.oidc)))
      return { file, message: `${url} is a reserved URL`, hint: "Move it." };
    return undefined;
  }
}

/** The answer at the route's own paths, and with the status that a line or a 404 page's place gives it. */
function placed(answer: Route, { url, paths, pattern, status, line, implied, file }: SiteRoute): Route {
  const isAsMade = url === answer.url && paths.length === answer.paths.length && !line && !pattern;
  if (isAsMade) return answer;
  const place = { url, paths, pattern, implied, place: line?.place };
  if (!file) return { ...answer, ...place, redirectCel: line && locationCel(line) };
  // A file that another host serves is a redirect, wherever it is asked for.
  const isRestated = (line || pattern) && !answer.redirect && (line || status !== answer.status);
  return {
    ...(isRestated ? revise(answer, { url, status }) : answer),
    ...place,
    detour: line ? undefined : answer.detour,
  };
}

/** Joins a rewrite with the file that it shows, where their answers are equal, so that the body is stored once. */
function withoutCopies(routes: Route[]): Route[] {
  const answerOf = ({ status, redirect, detour, headers }: Route): string =>
    JSON.stringify([status, redirect, detour, { ...headers, etag: 0 }]);
  return [...groupBy(routes, ({ body }) => body).values()]
    .flatMap((sameBody) => [...groupBy(sameBody, answerOf).values()])
    .flatMap(([first, ...copies]) =>
      first && copies.length
        ? revise(first, { paths: [first, ...copies].flatMap(({ paths }) => paths) })
        : (first ?? []),
    );
}
