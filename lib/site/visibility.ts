// The one place that decides who may see a file.
import type { Asset, Page } from "../model/Page.ts";
import { globMatcher } from "../util/globs.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { folderOf, isHtmlUrl, sourcePathOf } from "../util/urls.ts";
import { memo } from "../util/values.ts";
import { type GraphTools, ReferenceGraph } from "./ReferenceGraph.ts";
import type { Site } from "./Site.ts";

/** From the most open to the least. A file that several pages share is as open as the most open of them. */
const PUBLIC = 0;
const PRIVATE = 1;
const UNPUBLISHED = 2;
type Level = number;

const isInSite = ({ filePath }: Asset): boolean => filePath.startsWith("site/");

/** The source files that are private, or not published. */
export function hiddenFilesOf({ pages, assets, withheld, unpublished, unreached }: Site): Set<string> {
  const hidden = [...pages, ...assets].filter((output) => output.private);
  return new Set([...hidden, ...withheld, ...unpublished, ...unreached].map(({ filePath }) => filePath));
}

/** Returns a function that says who may see a source file, going by its own front matter and by its folder. */
export function accessOf(site: Site): (filePath: string) => "public" | "private" | "draft" {
  const floorOf = floorsOf(site);
  return (filePath) => (["public", "private", "draft"] as const)[floorOf(filePath)] ?? "draft";
}

/** Hides the files under `site/` whose folders hold no public page. It runs before any hook, so that none sees a draft's files. */
export function hideByFolder(site: Site): void {
  if (!site.assets.some(isInSite)) return;
  const floorOf = floorsOf(site);
  site.unpublished.push(...apply(site, ({ filePath }) => floorOf(filePath)));
}

/**
 * Gives each file the level of the most open page that reaches it, but no more open than its folder allows.
 * Returns the files under `site/` that no page reaches. With `strictPrivacy` those are not published.
 */
export function hideByReferences(site: Site, tools: GraphTools, problems: Problems): Asset[] {
  const { strictPrivacy: strict, publish = [] } = site.options;
  // A hook may have linked to a file since it was left out.
  site.assets.push(...site.unreached.splice(0));
  const { assets } = site;
  if (
    !assets.some(
      (asset) => isInSite(asset) || asset.source || asset.inputs?.some((file) => file.startsWith("site/")),
    )
  )
    return [];
  const floorOf = floorsOf(site);
  const graph = new ReferenceGraph(site, assets, tools);
  const floor = (asset: Asset): Level =>
    Math.max(floorOf(asset.filePath), Number(asset.private), Number(asset.source?.private ?? 0));

  const reached = new Map<Asset, Level>();
  const reach = (asset: Asset, from: Level): void => {
    const level = Math.max(from, floor(asset));
    if ((reached.get(asset) ?? Number.POSITIVE_INFINITY) <= level) return;
    reached.set(asset, level);
    for (const next of graph.from(asset, level !== PUBLIC)) reach(next, level);
  };
  const isListed = globMatcher(publish, "top");
  for (const asset of assets)
    if (isListed(asset.filePath.replace(/^\w+\//, "")) || (!isInSite(asset) && isHtmlUrl(asset.url)))
      reach(asset, PUBLIC);
  const leadsOn = (asset: Asset): boolean =>
    Boolean(asset.inputs?.some((file) => file.startsWith("site/"))) ||
    graph.from(asset, false).some((next) => next !== asset);
  let pending = assets.filter((asset) => isInSite(asset) || asset.source || leadsOn(asset));
  let signs = signsOf(pending);
  for (const [page, level] of pagesOf(site).sort(([, a], [, b]) => a - b)) {
    if (level === PUBLIC && (!page.url || !signs.some((sign) => page.outputBytes.includes(sign)))) continue;
    const before = reached.size;
    for (const asset of graph.from(page, level !== PUBLIC)) reach(asset, level);
    // Stop searching pages for the files already reached. That only saves time, so a long list is pruned less often.
    if (reached.size === before || (pending.length > 200 && reached.size % 50)) continue;
    pending = pending.filter((asset) => !reached.has(asset));
    signs = signsOf(pending);
  }
  // An original that no page names is as open as its light copies.
  const named = new Set(reached.keys());
  for (const [{ source }, level] of [...reached]) if (source && !named.has(source)) reach(source, level);

  const orphans = new Set(
    assets.filter((asset) => isInSite(asset) && !reached.has(asset) && !reached.has(asset.source ?? asset)),
  );
  const shown = new Map<string, Level>();
  for (const [{ inputs = [] }, level] of pagesOf(site))
    for (const file of inputs) shown.set(file, Math.min(level, shown.get(file) ?? level));
  const besideOf = floorsOf(site, true);
  const unreachedLevel = (file: string): Level =>
    strict ? UNPUBLISHED : (shown.get(file) ?? besideOf(file));
  // Without strictPrivacy a file that nothing reaches is served, so what it links to must be too.
  for (const asset of strict ? [] : assets.filter((asset) => !reached.has(asset) && !asset.source))
    reach(asset, unreachedLevel(asset.filePath));
  const levelOf = (asset: Asset): Level => {
    if (asset.source) return Math.max(floor(asset), reached.get(asset) ?? levelOf(asset.source));
    return Math.max(floor(asset), isInSite(asset) ? (reached.get(asset) ?? UNPUBLISHED) : PUBLIC);
  };

  for (const asset of assets) {
    // A bundle in public/ that only private pages load still shows anyone what went into it.
    const hides = (file: string): Level =>
      Math.max(floorOf(file), strict && file.startsWith("site/") ? (reached.get(asset) ?? PUBLIC) : PUBLIC);
    const secret = asset.inputs?.find((file) => hides(file) > levelOf(asset));
    if (secret) problems.add(leakOf(asset, secret, hides(secret)));
  }
  const unseen = [...orphans].filter((asset) =>
    strict ? floor(asset) === PUBLIC && !shown.has(asset.filePath) : levelOf(asset) === PUBLIC,
  );
  site.unreached.push(...apply(site, levelOf));
  return unseen;
}

function leakOf({ filePath }: Asset, input: string, level: Level): Problem {
  const why = level === PRIVATE ? "is private" : "belongs to drafts";
  return {
    file: filePath,
    message: `this is published, and imports ${input}, which ${why}`,
    hint: "Move one of them.",
  };
}

/**
 * Texts of which a page must hold one to link to any of these files: a file's name, or `.pdf` where there are many of
 * that kind. A search rules a page out far sooner than a parser.
 */
function signsOf(assets: Asset[]): string[] {
  const byEnding = new Map<string, string[]>();
  for (const { url, filePath } of assets)
    for (const path of new Set([url, sourcePathOf(filePath)])) {
      const name = isHtmlUrl(path) ? "" : (/[\w.-]*$/.exec(path)?.[0] ?? "");
      memo(byEnding, name.replace(/.*(?=\.)/, ""), (): string[] => []).push(name);
    }
  return [...byEnding].flatMap(([ending, names]) => (names.length > 4 ? ending : names));
}

/** Marks the private assets, and takes out and returns the unpublished ones. */
function apply({ assets }: Site, levelOf: (asset: Asset) => Level): Asset[] {
  const levels = new Map(assets.map((asset) => [asset, levelOf(asset)]));
  const removed: Asset[] = [];
  assets.length = 0;
  for (const [asset, level] of levels) {
    asset.private ||= level === PRIVATE;
    (level === UNPUBLISHED ? removed : assets).push(asset);
  }
  return removed;
}

function pagesOf(site: Site): [Page, Level][] {
  return [
    ...site.pages.map((page): [Page, Level] => [page, page.private ? PRIVATE : PUBLIC]),
    ...site.withheld.map((page): [Page, Level] => [page, UNPUBLISHED]),
  ];
}

/**
 * Returns a function that gives the most open level that a file's place allows: that of its folder's defaults, and of
 * the most open page in the nearest folder that has pages. With `besideOnly`, pages in that folder's subfolders don't count.
 */
function floorsOf(site: Site, besideOnly = false): (filePath: string) => Level {
  const below = new Map<string, Level>();
  const beside = new Map<string, Level>();
  const ofPage = new Map<string, Level>();
  const lower = (levels: Map<string, Level>, key: string, level: Level): unknown =>
    levels.set(key, Math.min(level, levels.get(key) ?? level));
  for (const [page, level] of pagesOf(site).filter(([page]) => site.isWritten(page))) {
    ofPage.set(page.filePath, level);
    lower(beside, folderOf(page.filePath), level);
    for (let folder = folderOf(page.filePath); folder; folder = folderOf(folder)) lower(below, folder, level);
  }
  return (filePath) => {
    if (!filePath.startsWith("site/")) return PUBLIC;
    let home = folderOf(filePath);
    const { draft, private: hidden } = site.defaultsFor(home);
    while (home && !below.has(home)) home = folderOf(home);
    return Math.max(
      draft && !site.options.drafts ? UNPUBLISHED : hidden ? PRIVATE : PUBLIC,
      (besideOnly ? beside : below).get(home) ?? PUBLIC,
      // `secret.md.2024` is a copy of `secret.md`.
      ofPage.get(/^.*\.(?:md|markdown|html|eta)(?=[^/]*$)/i.exec(filePath)?.[0] ?? "") ?? PUBLIC,
    );
  };
}
