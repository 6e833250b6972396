import type { Page } from "../model/Page.ts";
import { fileOfUrl, pageUrl } from "../util/urls.ts";

/**
 * Takes out each fallback page, such as a theme's, whose URL the site uses itself. The page that takes its place gets
 * its data, so the author's `index.md` still lists the posts. If that page has a list of its own, all of the theme's goes.
 */
export function dropFallbacks(pages: Page[], assetUrls: string[]): void {
  const fallbacks = pages.filter(({ isFallback, url }) => isFallback && url);
  if (!fallbacks.length) return;
  const owners = new Map<string, Page | undefined>(assetUrls.map((url) => [fileOfUrl(url), undefined]));
  for (const page of pages.filter(({ isFallback, url }) => url && !isFallback)) {
    for (const alias of page.aliases) owners.set(fileOfUrl(pageUrl(alias)), undefined);
    owners.set(fileOfUrl(page.url), page);
  }
  const gone = new Set<Page>();
  const rivalled = new Set<string>();
  const seriesOf = ({ filePath, data }: Page): string =>
    filePath + ((data.pagination as { first?: Page })?.first?.url ?? "");
  for (const page of fallbacks) {
    const file = fileOfUrl(page.url);
    const heir = owners.get(fileOfUrl(page.url));
    if (owners.has(file)) gone.add(page);
    else owners.set(file, undefined);
    if (heir?.data.pagination && page.data.pagination) rivalled.add(seriesOf(page));
    else if (heir) heir.data = { ...page.data, ...heir.data };
  }
  const kept = pages.filter((page) => !gone.has(page) && !(page.isFallback && rivalled.has(seriesOf(page))));
  pages.length = 0;
  for (const page of kept) pages.push(page);
}
