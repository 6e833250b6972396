import type { Page, SiteBuilder } from "../../../lib/internal.ts";
import type { Language } from "../../shared/siteData.ts";

/** Groups the pages that are translations of one another. `homeOf` gives the home of a page's language. */
export function groupTranslations(pages: Page[], homeOf: (page: Page) => string | undefined): Page[][] {
  const groups = new Map<string, Page[]>();
  for (const page of pages) {
    const home = homeOf(page);
    if (!home || !page.url) continue;
    const path = page.standsAlone
      ? page.filePath.slice(`site${home}`.length).replace(/(_?index|readme)?\.\w+$/i, "")
      : page.url.slice(home.length);
    const key = String(
      (page.standsAlone && page.frontmatter.translationKey) || `/${path.replace(/\/$/, "")}`,
    );
    groups.set(key, [...(groups.get(key) ?? []), page]);
  }
  return [...groups.values()];
}

/**
 * Makes each translation as private as its original, unless it or a folder within its language says otherwise.
 * A page with no original follows the first language's folder: `fr/team/new.md` is private if `team/` is.
 */
export function inheritPrivacy(builder: SiteBuilder, languages: Language[]): void {
  const first = languages[0]?.home;
  const homeOf = ({ filePath }: Page): string | undefined =>
    languages.findLast(({ home }) => filePath.startsWith(`site${home}`))?.home;
  for (const group of groupTranslations(builder.pages, homeOf)) {
    const original = group.find((page) => homeOf(page) === first) ?? group.find((page) => page.private);
    for (const page of group.filter((page) => page !== original && homeOf(page) !== first)) {
      const root = `site${homeOf(page)}`;
      const { file = "" } = builder.declarationOf(page.filePath, "private") ?? {};
      const saysOtherwise = file.startsWith(root) && !file.startsWith(`${root}_defaults.`);
      if (saysOtherwise || page.isFallback) continue;
      const inherited = original
        ? original.frontmatter.private
        : builder.declarationOf(`site${first}${page.filePath.slice(root.length)}`, "private")?.value;
      if (inherited) page.frontmatter.private = inherited as true | string[];
    }
  }
}
