import { decodePath, encodePath } from "../../../lib/index.ts";
import { celString } from "../spec/cel.ts";
import { budget, limits } from "../spec/limits.ts";
import { cannot, type Findings, isRedirect, type RedirectLine } from "./hostFiles.ts";
import type { PathPattern } from "./PathPattern.ts";
import { spellingsOf } from "./paths.ts";
import { type Route, type Routes, revise } from "./Route.ts";
import type { RouteMaker } from "./RouteMaker.ts";

/**
 * Adds the lines of `_redirects` to a site. The first line that matches a path decides, and a file there wins
 * unless that line is forced. All of that is settled here, so at the edge any exact path wins over any pattern.
 */
export function applyRedirects(
  site: Routes,
  lines: RedirectLine[],
  maker: RouteMaker,
  findings: Findings,
): Routes {
  const existing = new Map(site.routes.flatMap((route) => route.paths.map((path) => [path, route] as const)));
  const files = filesOf(site, existing);
  const exact: Route[] = [];
  const patterns: Route[] = [];
  const decided = new Set<string>();
  const forced = new Set<string>();
  const earlier: PathPattern[] = [];
  const isDecided = (path: string): boolean => decided.has(path) || earlier.some((from) => from.match(path));

  const addExact = (line: RedirectLine, urls: string[]): void => {
    const matched = urls.flatMap(spellingsOf).filter((path) => !isDecided(path));
    const paths = matched.filter((path) => line.force || !existing.has(path));
    if (paths.length) exact.push({ ...routeFor(line, files, maker), paths });
    for (const path of matched) decided.add(path);
    for (const path of paths) forced.add(path);
  };

  const addPattern = (line: RedirectLine): void => {
    const { from, to } = line;
    const route = routeFor(line, files, maker);
    if (!maker.mayAnswerAnyPath(route))
      cannot("its destination is private or has actions, so it can answer only for exact paths");
    if ([...earlier, from].reduce((sum, { regex }) => sum + celString(regex).length + 40, 0) > budget.length)
      cannot("there are too many lines with splats or placeholders for one expression");
    for (const path of line.force ? existing.keys() : [])
      if (from.match(path) && !isDecided(path)) forced.add(path);
    earlier.push(from);
    const redirect = route.redirect && String(to.fill(from.sampleCaptures));
    patterns.push({ ...route, paths: [], pattern: { all: [from], sample: { url: from.sample, redirect } } });
  };

  for (const line of lines) {
    const { place, from, to } = line;
    const url = String(from);
    const rival = existing.get(String(from));
    if (from.names.length ? earlier.some(({ matchesAll }) => matchesAll) : isDecided(url)) {
      findings.noEffect(place, "an earlier line matches first", "Move it above that one.");
      continue;
    }
    if (rival && !line.force && rival.redirect !== String(to))
      findings.noEffect(
        place,
        `${rival.private ? "a private file" : url} exists, and wins`,
        `To override it, write the status as ${line.status}!`,
      );
    findings.attempt(place, () => {
      if (!isRedirect(line.status) && to.names.length)
        for (const one of lineForEachFile(line, files))
          one.from.names.length ? addPattern(one) : addExact(one, [String(one.from)]);
      else if (from.names.length) addPattern(line);
      else addExact(line, withAndWithoutSlash(line));
    });
  }

  const kept = site.routes.flatMap((route) => {
    const paths = route.paths.filter((path) => !forced.has(path));
    return paths.length === route.paths.length ? route : paths.length ? revise(route, { paths }) : [];
  });
  const routes = [...kept, ...exact];
  const fallback = patterns.at(-1)?.pattern?.all[0]?.matchesAll && patterns.pop();
  return fallback
    ? { routes, patterns, fallback }
    : { ...site, routes, patterns: [...patterns, ...site.patterns] };
}

/** What a rewrite may lead to, by decoded path. `/a` leads to the page at `/a/`. */
function filesOf({ fallback }: Routes, existing: Map<string, Route>): Map<string, Route> {
  const files = new Map([[fallback.url, fallback]]);
  for (const [path, route] of existing) {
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

/** The edge can't look a file up, so `/docs/* /v2/:splat 200` becomes a line for each file under `/v2/`. */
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

function routeFor(line: RedirectLine, files: Map<string, Route>, maker: RouteMaker): Route {
  const { place, from, to, status } = line;
  const url = String(from);
  if (isRedirect(status)) {
    if (String(to).length > limits.headerBytes)
      cannot(`ngrok allows ${limits.headerBytes} bytes in a redirect`);
    const route = maker.redirect({ url, filePath: place.file, private: false }, [url], String(to), {
      status,
    });
    return { ...route, place, redirectCel: to.names.length ? locationCel(line) : undefined };
  }
  const file = files.get(String(to)) ?? cannot(`there is no file at ${encodePath(String(to))}`);
  return { ...revise(file, { url, status }), place, detour: undefined, pattern: undefined, implied: false };
}

/** CEL for a destination that holds parts of the visitor's path. It always stays on the host that the line names. */
function locationCel({ from, to }: RedirectLine): string {
  const terms = to.tokens.map((token) => {
    if (typeof token === "string") return celString(token);
    const captured =
      from.celFor(token.name) ??
      cannot(`:${token.name} shares its segment with another placeholder, or with special characters`);
    // ngrok may or may not have decoded the path, so this encodes only what is not encoded yet.
    const encoded =
      "part.replace('+', '%2B').escapeUrl().replace('+', '%20').replace('%2F', '/').replace('%25', '%')";
    return `[${captured}].map(part, part.matches('^[A-Za-z0-9_/.~%@,:=+!*()-]*$') ? part : ${encoded})[0]`;
  });
  // `/old//evil.example` must not become `//evil.example`, which is another host.
  const oneSlash =
    to.tokens[0] === "/"
      ? "to.startsWith('//') ? '/' + to.split('/').filter(name, name != '').join('/') : "
      : "";
  return `[${terms.join(" + ")}].map(to, size(to) > ${limits.headerBytes} ? '/' : ${oneSlash}to)[0]`;
}
