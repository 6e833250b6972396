// The many spellings of "not for everyone" in other generators' and themes' front matter.
import type { Data } from "../../lib/util/values.ts";
import { type OldPage, recordOf } from "./OldSite.ts";

const isYes = (value: unknown): boolean => /^(true|yes)$/i.test(String(value));
const isNo = (value: unknown): boolean => /^(false|no)$/i.test(String(value));

/** The front matter of ours that keeps a page as hidden as it was. */
export function hidingOf(page: OldPage): Data {
  const values = Object.fromEntries(
    Object.entries(page.values).map(([key, value]) => [key.toLowerCase(), value]),
  );
  const any = (...keys: string[]): boolean => keys.some((key) => isYes(values[key]));
  // We have no password for one page, so it stays off the web.
  if (isNo(values.publish) || isYes(values.draft) || values.password) return { draft: true };
  const { list } = recordOf(values.build ?? values._build);
  const isOutOfLists = any("eleventyexcludefromcollections") || /^(never|local|false)$/.test(String(list));
  if (
    any("unlisted", "hidden", "private", "noindex", "robotsnoindex", "hiddeninhomelist") ||
    /noindex/i.test(String(values.robots)) ||
    // Eleventy's key is on many an undated page that search engines should still find.
    (isOutOfLists && (page.date || page.tags.length || list !== undefined))
  )
    return { unlisted: true };
  const isUnsearched =
    isOutOfLists ||
    any("searchhidden", "search_exclude", "booksearchexclude", "excludesearch", "exclude_search") ||
    [values.pagefind, values.in_search_index, values.search].some(isNo) ||
    isYes(recordOf(values.search).exclude);
  const isUnmapped =
    isOutOfLists || isNo(values.sitemap) || any("sitemap_exclude") || isYes(recordOf(values.sitemap).disable);
  return {
    ...(isUnsearched && { search: false }),
    ...(isUnmapped && { sitemap: false }),
    ...((isOutOfLists || any("bookhidden", "toc_hide")) && { nav: false }),
  };
}
