import { compareText, memo } from "../util/values.ts";
import type { Audience } from "./Audience.ts";
import type { Page } from "./Page.ts";

/** Lists the pages that all of `readers` may see, under `all` and under each of their tags: newest first, undated last, ties by path. */
export function collect(pages: Page[], readers: Audience, language?: string): Map<string, Page[]> {
  const timeOf = ({ frontmatter: { date } }: Page): number => {
    const time = date instanceof Date ? date.getTime() : Number(date ?? Number.NaN);
    return Number.isNaN(time) ? -Number.MAX_VALUE : time;
  };
  const isInLanguage = (page: Page): boolean => !language || (page.language ?? language) === language;
  const all = pages
    .filter((page) => page.listed && readers.isWithin(page.audience) && isInLanguage(page))
    .map((page) => ({ page, time: timeOf(page) }))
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
