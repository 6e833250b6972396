import { BuildError, countOf, formatSize, type Page, type SiteBuilder } from "../../lib/index.ts";
import { allOf, isBinary, type Route, type Routes } from "./answers/Route.ts";
import type { Settings } from "./settings/options.ts";

export const WAYS_OUT =
  "Move large files to assetOrigin, turn on precompress, make pictures smaller, or on a paid plan split the site with shardBytes. Or build it for another host, with --platform.";
const WAYS_OUT_OF_FOLDER =
  "Leave files out with --exclude, pass --precompress or --asset-origin, or on a paid plan split the site with --shard-bytes.";

/** A route's name for a log, which others may read. */
export function nameOf(route: Route): string {
  return route.private ? "a private file" : route.url;
}

export function heaviest(routes: Route[], most = 3): string {
  const top = routes.filter(({ bytes }) => bytes).sort((a, b) => b.bytes - a.bytes);
  return top
    .slice(0, most)
    .map((route) => `${nameOf(route)} (${formatSize(route.bytes)})`)
    .join(", ");
}

/** For a built folder: advice to leave out its source maps, if it has any. */
export function describeSourceMaps({ routes }: Routes): string[] {
  const maps = routes.filter(({ url }) => /\.(css|[cm]?js)\.map$/.test(url));
  const bytes = maps.reduce((sum, route) => sum + weightOf(route), 0);
  return maps.length
    ? [
        `Source maps: ${countOf(maps.length, "file")}, ${formatSize(bytes)}. Visitors don't need them: --exclude "*.map" leaves them out.`,
      ]
    : [];
}

/** A policy is one string, and JavaScript's longest is 512 MiB. */
const LARGEST_POLICY = 400e6;
/** Smaller files are not worth looking for links to. */
const NOTABLE_BYTES = 10_000;

/** Scripts load these by themselves, which no link shows. */
const FETCHED = /^\/search-index\//;

const KINDS: [kind: string, type: RegExp][] = [
  ["pages", /html/],
  ["images", /^image/],
  ["styles", /css/],
  ["scripts", /script/],
  ["fonts", /font/],
  ["sound and video", /^(audio|video)/],
];

/** A binary body is written in base64. */
const weightOf = (route: Route): number => (isBinary(route) ? (route.bytes * 4) / 3 : route.bytes);

/** A policy's `bytes`, split by the kind of thing that they carry. */
export function describeKinds(site: Routes, bytes: number): string {
  const sums = new Map<string, number>();
  let rest = bytes;
  for (const route of allOf(site).filter(({ bytes }) => bytes)) {
    const kind =
      KINDS.find(([, type]) => type.test(String(route.headers["content-type"])))?.[0] ?? "other files";
    sums.set(kind, (sums.get(kind) ?? 0) + weightOf(route));
    rest -= weightOf(route);
  }
  const kinds = [...sums].sort(([, a], [, b]) => b - a).map(([kind, sum]) => `${kind} ${formatSize(sum)}`);
  return `Of that: ${kinds.join(", ")}, rules ${formatSize(Math.max(rest, 0))}`;
}

/** Refuses a site that is too large to compile, and warns of one above the budget. */
export function checkWeight(
  site: Routes,
  pages: Page[],
  builder: SiteBuilder,
  { budgetBytes, shardBytes, prebuilt }: Settings,
): void {
  const total = allOf(site).reduce((sum, route) => sum + weightOf(route), 0);
  const isRefused = total > LARGEST_POLICY && !shardBytes;
  if (total <= budgetBytes && !isRefused) return;

  const waysOut = prebuilt ? WAYS_OUT_OF_FOLDER : WAYS_OUT;
  // Other generators' scripts load files that no link shows.
  const notable = new Set(
    (prebuilt ? [] : builder.assets)
      .filter(({ url, bytes }) => bytes.length > NOTABLE_BYTES && !FETCHED.test(url))
      .map(({ url }) => builder.basePath + url),
  );
  for (const output of [...pages, ...builder.assets])
    for (const { path } of notable.size ? builder.linksIn(output) : [])
      notable.delete(builder.basePath + path);
  const unlinked = site.routes.filter(({ url, bytes }) => bytes && notable.has(url));
  const spare = unlinked.reduce((sum, route) => sum + weightOf(route), 0);
  const facts = `The heaviest files are ${heaviest(allOf(site), 5)}${unlinked.length ? `. Nothing links to ${countOf(unlinked.length, "file")} of ${formatSize(spare)} in all, such as ${heaviest(unlinked, 5)}` : ""}`;
  if (isRefused)
    throw new BuildError({
      message: `the site would make a policy of ${formatSize(total)}, and ${formatSize(LARGEST_POLICY)} is the most that can be compiled. ${facts}`,
      hint: waysOut,
    });
  builder.warn({
    message: `the site's files take ${formatSize(total)} of the policy, above the budget of ${formatSize(budgetBytes)}. ngrok states no limit, and may refuse it. ${facts}`,
    hint: `${waysOut} plugins.ngrok.budgetBytes sets the budget.`,
  });
}
