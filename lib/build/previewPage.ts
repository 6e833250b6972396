import { slipsIn, unmetMarksIn } from "../access/checkMarks.ts";
import type { Source } from "../load/Loader.ts";
import type { Page } from "../model/Page.ts";
import type { Build } from "./Build.ts";

/**
 * Renders one edited page, using a finished build for everything else. The new page is not added to that build's site.
 * Returns undefined if the edit needs a full build: the page is new, shares its file with other pages, has live
 * expressions, may have a new URL, or became more or less hidden.
 */
export async function previewPage(build: Build, source: Source | undefined): Promise<Page | undefined> {
  const { site, hooks, unprepared } = build;
  if (source?.kind !== "page" || slipsIn(source).length) return undefined;
  const [old, twin] = site.pages.filter(({ filePath }) => filePath === source.filePath);
  if (!old || twin || old.expressions.length) return undefined;

  const page = site.makePage(source.filePath, source.body, source.frontmatter);
  const before = unprepared.get(old)?.frontmatter ?? {};
  const mayMove = (key: string): boolean => String(page.frontmatter[key]) !== String(before[key]);
  if (["permalink", "slug", "date", "draft", "private", "each", "paginate"].some(mayMove)) return undefined;
  // Site-wide hooks such as `derivePages` don't run for a preview, so keep the URL and data that they gave the old page.
  Object.assign(page, {
    url: old.url,
    data: old.data,
    listed: old.listed,
    openTo: old.openTo,
    contentLine: source.bodyLine,
  });
  await hooks.run("beforeBuildPage", page);
  if (
    page.audience !== old.audience ||
    site.isWithheld(page) ||
    unmetMarksIn(source, page.audience, site).length
  )
    return undefined;
  for (const [key, value] of Object.entries(old.frontmatter))
    if (!(key in before)) page.frontmatter[key] ??= value;

  await build.renderAgain?.(page, old);
  const isAsHidden = page.audience === old.audience && page.frontmatter.draft === old.frontmatter.draft;
  return isAsHidden && !build.failed.has(page) && !page.expressions.length ? page : undefined;
}
