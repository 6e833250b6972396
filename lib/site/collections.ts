import type { Page } from "../Page.ts";
import { compareText, memo } from "../values.ts";

/** Lists pages under `all` and under each of their tags: newest first, undated last, ties by path. */
export function collect(pages: Page[], withPrivate: boolean, language?: string): Map<string, Page[]> {
  const timeOf = (page: Page): number => Number(page.frontmatter.date ?? Number.NaN);
  const all = pages
    .filter(
      (page) =>
        page.listed &&
        (withPrivate || !page.private) &&
        (!language || (page.language ?? language) === language),
    )
    .map((page) => ({ page, time: Number.isNaN(timeOf(page)) ? -Number.MAX_VALUE : timeOf(page) }))
    .sort((a, b) => b.time - a.time || compareText(a.page.filePath, b.page.filePath))
    .map(({ page }) => page);

  const collections = new Map([["all", all]]);
  for (const page of all) {
    for (const tag of page.frontmatter.tags ?? []) {
      if (tag !== "all") memo(collections, tag, (): Page[] => []).push(page);
    }
  }
  return collections;
}
