import {
  BuildError,
  contentOf,
  countOf,
  formatSize,
  type Page,
  type SiteBuilder,
} from "../../lib/internal.ts";
import { fitForBucket } from "./answers/heavyFiles.ts";
import { allOf, isBinary, type Route, type Routes } from "./answers/Route.ts";
import type { Settings } from "./settings/options.ts";

export const WAYS_OUT =
  "Move large files to a bucket or to assetOrigin, turn on precompress, make pictures smaller, or on a paid plan split the site with shardBytes. Or build it for another host, with --platform.";
const WAYS_OUT_OF_FOLDER =
  "Leave files out with --exclude, pass --precompress or --asset-origin, or on a paid plan split the site with --shard-bytes.";

/** A route's name for a log, which others may read. */
export function nameOf(route: Route): string {
  return route.audience.isPublic ? route.url : "a private file";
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
  const bytes = weigh(maps);
  return maps.length
    ? [
        `Source maps: ${countOf(maps.length, "file")}, ${formatSize(bytes)}. Visitors don't need them: --exclude "*.map" leaves them out.`,
      ]
    : [];
}

/** A policy is sent as one string, and JavaScript's longest is 512 MiB. */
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

const weigh = (routes: Route[]): number => routes.reduce((sum, route) => sum + weightOf(route), 0);

const kindOf = ({ headers }: Route): string =>
  KINDS.find(([, type]) => type.test(String(headers["content-type"])))?.[0] ?? "other files";

/** A policy's `bytes`, split by the kind of thing that they carry. */
export function describeKinds(site: Routes, bytes: number): string {
  const sums = new Map<string, number>();
  let rest = bytes;
  for (const route of allOf(site).filter(({ bytes }) => bytes)) {
    const kind = kindOf(route);
    sums.set(kind, (sums.get(kind) ?? 0) + weightOf(route));
    rest -= weightOf(route);
  }
  const kinds = [...sums].sort(([, a], [, b]) => b - a).map(([kind, sum]) => `${kind} ${formatSize(sum)}`);
  return `Of that: ${kinds.join(", ")}, rules ${formatSize(Math.max(rest, 0))}`;
}

/** What a bucket would take out of this site's policy, and how to get that. */
function bucketAdvice(
  site: Routes,
  total: number,
  pages: Page[],
  { assets, basePath }: SiteBuilder,
  settings: Settings,
): string {
  const fit = new Set(fitForBucket(pages, assets, settings).map(({ url }) => basePath + url));
  const inPolicy = site.routes.filter(({ url, bytes }) => bytes && fit.has(url));
  const hidden = inPolicy.filter((route) => !route.audience.isPublic);
  const open = inPolicy.filter((route) => route.audience.isPublic);

  const how =
    "pass --bucket s3://NAME/PREFIX and --asset-origin with its public address, and put its keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. docs/bucket.md has a recipe for a free one. ";
  return [
    open.length
      ? `A bucket would take ${countOf(open.length, "file")} of ${formatSize(weigh(open))}, and leave ${formatSize(total - weigh(open))}. `
      : "",
    hidden.length
      ? `With bucketPrivate: "unlisted", a bucket would take ${countOf(hidden.length, "private file")} of ${formatSize(weigh(hidden))}, which whoever has a link could then read. `
      : "",
    inPolicy.length && !settings.bucket ? `For a bucket, ${how}` : "",
  ].join("");
}

/** Refuses a site that is too large to compile, and warns of one above the budget. */
export function checkWeight(
  site: Routes,
  pages: Page[],
  builder: SiteBuilder,
  settings: Settings,
  isSent: boolean,
): void {
  const { budgetBytes, shardBytes, prebuilt } = settings;
  const total = weigh(allOf(site));
  // The policy's file is written piece by piece, so there pages take no room beyond their own.
  const held = isSent ? total : weigh(allOf(site).filter((route) => kindOf(route) !== "pages"));
  const isRefused = held > LARGEST_POLICY && !shardBytes;
  if (total <= budgetBytes && !isRefused) return;

  const waysOut =
    bucketAdvice(site, total, pages, builder, settings) + (prebuilt ? WAYS_OUT_OF_FOLDER : WAYS_OUT);
  // Other generators' scripts load files that no link shows.
  const notable = new Set(
    (prebuilt ? [] : builder.assets)
      .filter((asset) => contentOf(asset).length > NOTABLE_BYTES && !FETCHED.test(asset.url))
      .map(({ url }) => builder.basePath + url),
  );
  for (const output of [...pages, ...builder.assets])
    for (const { path } of notable.size ? builder.linksIn(output) : [])
      notable.delete(builder.basePath + path);
  const unlinked = site.routes.filter(({ url, bytes }) => bytes && notable.has(url));
  const spare = weigh(unlinked);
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
