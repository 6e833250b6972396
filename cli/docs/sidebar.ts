import { decodePath, type HtmlElement, type Page, readHtml, type SiteBuilder } from "../../lib/internal.ts";
import type { SidebarEntry } from "../../lib/model/settings.ts";

import { wordIn } from "../../plugins/shared/siteData.ts";

type Group = { label?: string; url?: string; items: SidebarEntry[] };

/** The `sidebar` setting that a `SUMMARY.md` or a `_Sidebar.md` stands for: its lists, under its headings. */
export function sidebarFrom(
  html: string,
  pageAt: (path: string) => Page | undefined,
  builder: SiteBuilder,
): SidebarEntry[] {
  const top: Group = { items: [] };
  const groups = new Map<HtmlElement, Group>();
  const listed = new Set<Page>();
  const pathOf = ({ filePath }: Page): string => filePath.slice("site/".length);
  const itemOf = (element?: HtmlElement): HtmlElement | undefined =>
    !element || element.name === "li" ? element : itemOf(element.parent);
  let section = top;

  for (const [index, element] of readHtml(html)
    .find("h1, h2, h3, h4, h5, h6, hr, p, li, a[href]")
    .entries()) {
    const item = itemOf(element.parent);
    const parent = (item && groups.get(item)) ?? section;
    if (element.name === "li") {
      const group = { label: element.textWithout("li li, ul, ol"), items: [] };
      groups.set(element, group);
      parent.items.push(group);
    } else if (element.name === "a") {
      const href = element.get("href") ?? "";
      const isOutside = /^([a-z]+:|\/\/)/i.test(href) && !pageAt(href);
      const page = isOutside ? undefined : pageAt(decodePath(href.replace(/[?#].*/, "")));
      // A sidebar has pages, and each page has its own table of contents.
      if (page ? listed.has(page) && href.includes("#") : !isOutside) continue;
      if (page) listed.add(page);
      const link = { label: element.text || undefined, url: page ? pathOf(page) : href };
      if (!link.label && !page) continue;
      const owner = item || /^h\d/.test(element.parent?.name ?? "") ? parent : undefined;
      if (owner && owner !== top && !owner.url) Object.assign(owner, link);
      else parent.items.push({ ...link, items: [] });
    } else if (
      !item &&
      (element.name !== "p" || (element.find("strong").length && !element.find("a").length))
    ) {
      // A heading at the very top is the file's own title.
      section =
        element.name === "hr" || (!index && element.name === "h1") ? top : { label: element.text, items: [] };
      if (section !== top) top.items.push(section);
    }
  }

  const pruned = (entries: SidebarEntry[]): SidebarEntry[] =>
    (entries as Group[]).flatMap(({ label, url, items }) => {
      const below = pruned(items);
      if (!url && !label) return below;
      return url || below.length
        ? { ...(label && { label }), ...(url && { url }), ...(below.length && { items: below }) }
        : [];
    });
  // The sidebar shows anyone the titles that it is given, so a private page is there only if the author listed it.
  const rest = builder.pages.filter(
    (page) =>
      page.listed &&
      page.url &&
      !page.isFallback &&
      !page.private &&
      !listed.has(page) &&
      page.url !== "/" &&
      page.frontmatter.nav !== false,
  );
  const more = wordIn(builder, undefined, "more") ?? "More pages";
  return [...pruned(top.items), ...(rest.length ? [{ label: more, items: rest.map(pathOf) }] : [])];
}
