import type { Source } from "../load/Loader.ts";
import type { Page } from "../model/Page.ts";
import { nearMissesIn } from "../site/nearMisses.ts";
import type { Build } from "./Build.ts";

/**
 * Renders one edited page against a finished build, and changes nothing in that. Undefined where that would not be
 * safe: the page is new, is one of several from its file, moved, or is now more or less hidden than it was.
 */
export async function previewPage(build: Build, source: Source | undefined): Promise<Page | undefined> {
  const { site, hooks, unprepared } = build;
  if (source?.kind !== "page" || nearMissesIn(source).length) return undefined;
  const [old, twin] = site.pages.filter(({ filePath }) => filePath === source.filePath);
  if (!old || twin || old.expressions.length) return undefined;

  const page = site.makePage(source.filePath, source.body, source.frontmatter);
  const before = unprepared.get(old)?.frontmatter ?? {};
  const mayMove = (key: string): boolean => String(page.frontmatter[key]) !== String(before[key]);
  if (["permalink", "slug", "date", "draft", "private", "each", "paginate"].some(mayMove)) return undefined;
  // What the hooks for the whole site gave it is taken over, since they don't run now.
  Object.assign(page, { url: old.url, data: old.data, listed: old.listed, contentLine: source.bodyLine });
  await hooks.run("beforeBuildPage", page);
  if (page.private !== old.private || site.isWithheld(page)) return undefined;
  for (const [key, value] of Object.entries(old.frontmatter))
    if (!(key in before)) page.frontmatter[key] ??= value;

  await build.renderAgain?.(page, old);
  return build.failed.has(page) ||
    page.expressions.length ||
    page.private !== old.private ||
    page.frontmatter.draft !== old.frontmatter.draft
    ? undefined
    : page;
}
