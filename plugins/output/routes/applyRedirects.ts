import {
  type Asset,
  Audience,
  decodePath,
  encodePath,
  type Page,
  type Problem,
} from "../../../lib/internal.ts";
import { routeAt } from "./fileRoutes.ts";
import { cannot, type Findings, isRedirect, type RedirectLine } from "./hostFiles.ts";
import type { PathPattern } from "./PathPattern.ts";
import { spellingsOf } from "./paths.ts";
import { allOf, lookupIn, type SiteRoute as Route, type SiteRoutes } from "./SiteRoute.ts";

/** What a host can't do. */
export interface HostLimits {
  /** The audience of an answer that belongs to no page or file. Default: the public. */
  base?: Audience;
  /** False for a file that the host can protect only at its exact paths. */
  mayAnswerAnyPath?(file: Page | Asset): boolean;
  /** Calls `cannot` for a line that it can't honour. */
  checkLine?(line: RedirectLine): void;
  /** The share of its room for patterns that one takes, from 0 to 1. */
  shareOf?(pattern: PathPattern): number;
}

/**
 * Adds the lines of `_redirects` to a site. The first line that matches a path decides, and a file there wins
 * unless that line is forced. All of that is settled here, so afterwards any exact path wins over any pattern.
 */
export function applyRedirects(
  site: SiteRoutes,
  lines: RedirectLine[],
  { mayAnswerAnyPath = () => true, checkLine, shareOf = () => 0, base = Audience.PUBLIC }: HostLimits,
  findings: Findings,
): SiteRoutes {
  const existing = new Map(site.routes.flatMap((route) => route.paths.map((path) => [path, route] as const)));
  const files = filesOf(site, existing);
  const exact: Route[] = [];
  const patterns: Route[] = [];
  const decided = new Set<string>();
  const forced = new Set<string>();
  const earlier: PathPattern[] = [];
  const crowdedOut = new Set<RedirectLine["place"]>();
  let share = 0;
  const isDecided = (path: string): boolean => decided.has(path) || earlier.some((from) => from.match(path));

  const addExact = (line: RedirectLine, urls: string[]): void => {
    const matched = urls.flatMap(spellingsOf).filter((path) => !isDecided(path));
    const isFree = (path: string): boolean =>
      !existing.has(path) ||
      Boolean(existing.get(path)?.isGuess && spellingsOf(String(line.from)).includes(path));
    const paths = matched.filter((path) => line.force || isFree(path));
    if (paths.length) exact.push({ ...routeFor(line, files, base), paths });
    for (const path of matched) decided.add(path);
    for (const path of paths) forced.add(path);
  };

  const addPattern = (line: RedirectLine): void => {
    const { from, to } = line;
    const route = routeFor(line, files, base);
    if (route.file && !mayAnswerAnyPath(route.file))
      cannot("its destination is private or has actions, so it can answer only for exact paths");

    share += shareOf(from);
    if (share > 1) {
      crowdedOut.add(line.place);
      return;
    }
    for (const path of line.force ? existing.keys() : [])
      if (from.match(path) && !isDecided(path)) forced.add(path);
    earlier.push(from);
    const redirect = route.redirect && String(to.fill(from.sampleCaptures));
    patterns.push({ ...route, paths: [], pattern: { from, sample: { url: from.sample, redirect } } });
  };

  for (const line of lines) {
    const { place, from, to } = line;
    const url = String(from);
    const rival = existing.get(String(from));
    if (from.names.length ? earlier.some(({ matchesAll }) => matchesAll) : isDecided(url)) {
      findings.noEffect(place, "an earlier line matches first", "Move it above that one.");
      continue;
    }
    if (rival && !rival.isGuess && !line.force && rival.redirect !== String(to))
      findings.noEffect(
        place,
        `${base.isWithin(rival.owner.audience) ? url : "a private file"} exists, and wins`,
        `To override it, write the status as ${line.status}!`,
      );
    findings.attempt(place, () => {
      checkLine?.(line);
      if (!isRedirect(line.status) && to.names.length)
        for (const one of lineForEachFile(line, files))
          one.from.names.length ? addPattern(one) : addExact(one, [String(one.from)]);
      else if (from.names.length) addPattern(line);
      else addExact(line, withAndWithoutSlash(line));
    });
  }

  const [first] = crowdedOut;
  if (first)
    findings.attempt(first, () =>
      cannot(
        `there is room for ${patterns.length} lines with splats or placeholders, and from here on there are ${crowdedOut.size} more`,
        "Lines with plain paths have no such limit. Or let one placeholder do the work of many lines.",
      ),
    );

  const kept = site.routes.flatMap((route) => {
    const paths = route.paths.filter((path) => !forced.has(path));
    return paths.length === route.paths.length ? route : paths.length ? { ...route, paths } : [];
  });
  const routes = [...kept, ...exact];
  const fallback = patterns.at(-1)?.pattern?.from.matchesAll && patterns.pop();
  const result = fallback
    ? { routes, patterns, fallback }
    : { ...site, routes, patterns: [...patterns, ...site.patterns] };
  findings.notes.push(...loopsIn(result));
  return result;
}

/** More than any browser follows. */
const MOST_HOPS = 25;

/** Follows each line's redirect, and names those that never arrive. */
function loopsIn(site: SiteRoutes): Problem[] {
  const routeFor = lookupIn(site);
  const next = (path: string): string | undefined => {
    const { redirect, pattern, line } = routeFor(path);
    const to = redirect && pattern && line ? String(line.to.fill(line.from.match(path) ?? {})) : redirect;
    return to && /^\/(?!\/)/.test(to) ? to.replace(/[?#].*/, "") : undefined;
  };
  return allOf(site).flatMap(({ line, pattern, paths }) => {
    let path = line && (pattern?.sample.url ?? paths[0]);
    for (let hops = 0; path && hops < MOST_HOPS; hops++) path = next(path);
    if (!path || !line) return [];
    return {
      ...line.place,
      message: "this line redirects in a loop, wherever no file answers instead",
      hint: "Add the page that it leads to, or narrow its path so that it does not match its own destination.",
      kind: "redirect loop",
    };
  });
}

/** What a rewrite may lead to, by decoded path. `/a` leads to the page at `/a/`. */
function filesOf({ fallback }: SiteRoutes, existing: Map<string, Route>): Map<string, Route> {
  const files = new Map([[fallback.url, fallback]]);
  for (const [path, route] of existing) {
    if (route.isGuess) continue;
    const file = route.implied && route.redirect ? existing.get(route.redirect) : route;
    if (file && !file.redirect && decodePath(path) === path) files.set(path, file);
  }
  return files;
}

/** `/old` matches `/old/` too, unless a redirect from there would lead to itself. */
function withAndWithoutSlash({ from, to, status }: RedirectLine): string[] {
  const url = String(from);
  const destination = isRedirect(status) && decodePath(String(to).replace(/[?#].*/, ""));
  if (destination === url) cannot("it redirects to itself");
  const twin = url.endsWith("/") ? url.slice(0, -1) : `${url}/`;
  return twin && twin !== destination ? [url, twin] : [url];
}

/** A host may be unable to look a file up, so `/docs/* /v2/:splat 200` becomes a line for each file under `/v2/`. */
function lineForEachFile(line: RedirectLine, files: Map<string, Route>): RedirectLine[] {
  const lines = [...files.keys()].flatMap((path) => {
    const captures = line.to.match(path);
    if (!captures) return [];
    const to = line.to.fill(captures);
    // Both `/v2` and `/v2/` match, and a placeholder's match leaves out a trailing slash.
    return files.has(String(to)) ? { ...line, from: line.from.fill(captures), to } : [];
  });
  return lines.length ? lines : cannot(`no file matches ${line.to}`);
}

function routeFor(line: RedirectLine, files: Map<string, Route>, base: Audience): Route {
  const { place, from, to, status } = line;
  const url = String(from);
  if (isRedirect(status)) {
    // A redirect shows its destination's URL, so it is for the same readers. A pattern can't be, since it has no exact paths.
    const target = from.names.length
      ? undefined
      : files.get(decodePath(String(to).replace(/[?#].*/, "")))?.owner;
    const owner = { url, filePath: place.file, audience: target?.audience ?? base };
    return routeAt([url], { owner, status, redirect: String(to), line });
  }
  const file = files.get(String(to)) ?? cannot(`there is no file at ${encodePath(String(to))}`);
  return { ...file, url, status, line, pattern: undefined, implied: false };
}
