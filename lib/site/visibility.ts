import { linksIn } from "../model/links.ts";
import type { Asset, Page } from "../model/Page.ts";
import { folderOf, resolveLink } from "../util/urls.ts";
import { isRecord, memo } from "../util/values.ts";
import type { Site } from "./Site.ts";

// The one place that decides who may see a file. It only ever hides more.

/** A file that several pages share is as open as the most open of them. */
const [PUBLIC, PRIVATE, UNPUBLISHED] = [0, 1, 2];
type Level = number;

/** The source files that are private, or drafts. */
export function hiddenFilesOf({ pages, assets, withheld }: Site): Set<string> {
  const hidden = [...pages, ...assets].filter((output) => output.private);
  return new Set([...hidden, ...withheld].map(({ filePath }) => filePath));
}

/** Anything in a source that could be a file's path. */
const PATH_LIKE = /<([^<>\n]+\.\w+)>|"([^"\n]+\.\w+)"|'([^'\n]+\.\w+)'|\]\(([^()\n]+\.\w+)\)/g;
const SEPARATORS = /[\s"'()<>[\]=,;|`]+/;

/** Hides the files under `site/` whose folders hold no public page, at any depth. */
export function hideByFolder(site: Site): void {
  if (!site.assets.some((asset) => (asset.source ?? asset).filePath.startsWith("site/"))) return;
  const { below } = levelsOfFolders(site);
  const named = new Map(pagesOf(site).map(([page, level]) => [page.filePath, level]));
  apply(site, (asset) => {
    const { filePath } = asset.source ?? asset;
    if (!filePath.startsWith("site/")) return PUBLIC;
    const { draft, private: hidden } = site.defaultsFor(folderOf(filePath));
    // `secret.md.2024` is a copy of `secret.md`.
    const original = named.get(/^.*\.(?:md|markdown|html|eta)(?=[^/]+$)/i.exec(filePath)?.[0] ?? "");
    const byDefaults = draft && !site.withDrafts ? UNPUBLISHED : hidden ? PRIVATE : PUBLIC;
    return Math.max(byDefaults, original ?? PUBLIC, below.get(homeOf(filePath, below)) ?? PUBLIC);
  });
}

/** Also hides those that hidden pages refer to, or stand beside, unless a public page or stylesheet refers to them. */
export function hideByUse(site: Site): void {
  hideByFolder(site);
  if (!site.withheld.length && !site.pages.some((page) => page.private)) return;
  const hidden = pagesOf(site).filter(([, level]) => level !== PUBLIC);
  const byUrl = new Map<string, Asset>();
  for (const asset of site.assets) if (!asset.source) byUrl.set(asset.filePath.replace(/^site/, ""), asset);
  for (const asset of site.assets) byUrl.set(asset.url, asset);

  /** For each file, the most open of the pages that lead to it. */
  const uses = new Map<Asset, Level>();
  const use = (path: string | undefined, level: Level): void => {
    const asset = byUrl.get(path ?? "");
    if (!asset || (uses.get(asset) ?? Number.POSITIVE_INFINITY) <= level) return;
    uses.set(asset, level);
    if (asset.source) use(asset.source.url, level);
    for (const link of linksIn(asset, site.basePath)) use(link.path, Math.max(level, Number(asset.private)));
  };
  for (const [page, level] of hidden)
    for (const path of [...mentionsIn(page), ...shownBy(page, site)]) use(path, level);

  const { below, beside } = levelsOfFolders(site);
  const levelOf = (asset: Asset): Level => {
    if (asset.source)
      return Math.max(
        uses.get(asset) ?? PUBLIC,
        Number(asset.source.private),
        uses.has(asset) ? PUBLIC : levelOf(asset.source),
      );
    if (!asset.filePath.startsWith("site/")) return PUBLIC;
    const neighbours = beside.get(homeOf(asset.filePath, below)) ?? PUBLIC;
    return uses.get(asset) ?? neighbours;
  };
  // Public pages are read only if their links could change the outcome.
  if (!site.assets.some(levelOf)) return;
  const openFiles = site.assets.filter((asset) => !asset.private && !levelOf(asset));
  for (const page of site.pages)
    if (page.url && !page.private) for (const path of shownBy(page, site)) use(path, PUBLIC);
  for (const asset of openFiles) for (const link of linksIn(asset, site.basePath)) use(link.path, PUBLIC);
  apply(site, levelOf);
}

function apply({ assets }: Site, levelOf: (asset: Asset) => Level): void {
  const levels = assets.map(levelOf);
  let kept = 0;
  for (const [index, asset] of [...assets].entries()) {
    asset.private ||= levels[index] !== PUBLIC;
    if (levels[index] !== UNPUBLISHED) assets[kept++] = asset;
  }
  assets.length = kept;
}

function pagesOf(site: Site): [Page, Level][] {
  return [
    ...site.pages.map((page): [Page, Level] => [page, page.private ? PRIVATE : PUBLIC]),
    ...site.withheld.map((page): [Page, Level] => [page, UNPUBLISHED]),
  ];
}

/** The most open of the author's pages in each folder: at any depth, and right in it. */
function levelsOfFolders(site: Site): Record<"below" | "beside", Map<string, Level>> {
  const [below, beside] = [new Map<string, Level>(), new Map<string, Level>()];
  const lower = (levels: Map<string, Level>, folder: string, level: Level): void =>
    void levels.set(
      folder,
      Math.min(
        level,
        memo(levels, folder, () => level),
      ),
    );
  for (const [page, level] of pagesOf(site)) {
    if (!site.isWritten(page)) continue;
    lower(beside, folderOf(page.filePath), level);
    for (let folder = folderOf(page.filePath); folder; folder = folderOf(folder)) lower(below, folder, level);
  }
  return { below, beside };
}

/** The nearest folder above a file that has pages. */
function homeOf(filePath: string, withPages: Map<string, Level>): string {
  let folder = folderOf(filePath);
  while (folder && !withPages.has(folder)) folder = folderOf(folder);
  return folder;
}

/** The paths that a rendered page links to, or names as its picture for sharing. */
function shownBy(page: Page, { basePath }: Site): string[] {
  if (!page.output) return [];
  const shared = page.isHtml ? page.html.find("meta[content]") : [];
  const pathOf = (url = ""): string | undefined =>
    resolveLink(url.replace(/^https?:\/\/[^/]+/, ""), page.url, basePath)?.path;
  return [
    ...linksIn(page, basePath).map(({ path }) => path),
    ...shared.flatMap((meta) => pathOf(meta.get("content")) ?? []),
  ];
}

/** The paths that a page's source may mean. A draft is never rendered, so this is all that is known of it. */
function mentionsIn({ content, frontmatter, filePath, url }: Page): string[] {
  const strings = (value: unknown): string[] =>
    typeof value === "string"
      ? [value]
      : Array.isArray(value) || isRecord(value)
        ? Object.values(value).flatMap(strings)
        : [];
  const quoted = [...content.matchAll(PATH_LIKE)].map((match) => match.slice(1).join(""));
  const written = new Set([...quoted, ...content.split(SEPARATORS), ...strings(frontmatter)]);
  return [...written]
    .filter((text) => /\.\w/.test(text))
    .flatMap((text) =>
      [filePath.replace(/^site/, ""), url || "/"].flatMap((from) => resolveLink(text, from)?.path ?? []),
    );
}
