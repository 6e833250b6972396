// The pages that a language gets without a file of its own.
import {
  decodePath,
  encodePath,
  escapePath,
  type Page,
  readHtml,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { type Language, languageHome } from "../../shared/siteData.ts";

import type { Translations } from "./helpers.ts";

const copyInto = (home: string, from: string, page: Page): string =>
  `site${home}${page.filePath.slice(`site${from}`.length)}`;

/** Gives each language the pages that set `everyLanguage`, such as a theme's archive and its 404 page. */
export function repeatForEachLanguage(builder: SiteBuilder, languages: Language[]): void {
  for (const page of builder.pages.filter(({ frontmatter }) => frontmatter.everyLanguage)) {
    const { content, frontmatter, listed, isFallback } = page;
    for (const { home } of languages.filter(({ home }) => home !== "/"))
      builder.addPage({
        filePath: copyInto(home, "/", page),
        content,
        frontmatter: { ...frontmatter },
        listed,
        isFallback,
      });
    if (languages[0]?.home !== "/" && !page.notFound) builder.pages.splice(builder.pages.indexOf(page), 1);
  }
}

/** An untranslated page may link to a heading that a translated page words otherwise. That link goes to the first language's page. */
export function keepAnchors(pages: Page[], builder: SiteBuilder): void {
  const standIns = pages.filter(({ original }) => original);
  const byUrl = new Map(standIns.length ? pages.map((page) => [page.url, page]) : []);
  const byFile = new Map(standIns.length ? pages.map((page) => [page.filePath, page]) : []);
  const has = (page: Page, id: string): boolean =>
    readHtml(page)
      .find("[id]")
      .some((element) => element.get("id") === id);
  for (const page of standIns.filter(({ content }) => /\S#\S/.test(content))) {
    const home = languageHome(builder, page.language);
    const firstHome = languageHome(builder, page.original?.language);
    for (const { path, hash, element } of builder.linksIn(page)) {
      const target = hash ? byUrl.get(path) : undefined;
      const id = decodePath(hash.slice(1));
      if (!target || target.original || target.language !== page.language || has(target, id)) continue;
      const first = byFile.get(copyInto(firstHome, home, target));
      if (first && page.audience.isWithin(first.audience) && has(first, id))
        element?.set("href", encodePath(builder.basePath + first.url) + hash);
    }
  }
}

/** Shows the first language's text wherever a translation is missing. */
export function fillGaps(
  builder: SiteBuilder,
  [first, ...others]: Language[],
  translations: Translations,
): void {
  if (!first) return;
  const originals = builder.pages.filter(
    (page) => page.listed && page.isHtml && !page.notFound && page.language === first.code,
  );
  const byHref = new Map(builder.pages.map((page) => [encodePath(page.url), page]));
  for (const page of originals.filter(({ frontmatter }) => !frontmatter.each && !frontmatter.paginate)) {
    const from = first.home;
    for (const { code, home } of others) {
      const url = home + page.url.slice(page.url.startsWith(from) ? from.length : 1);
      const translation = byHref.get(translations[page.url]?.[code]?.href ?? encodePath(url));
      if (translation && page.frontmatter.order !== undefined)
        translation.frontmatter.order ??= page.frontmatter.order;
      if (translation) continue;
      const frontmatter = {
        ...page.frontmatter,
        permalink: escapePath(url),
        alias: [],
        aliases: [],
        sitemap: false,
      };
      builder.addPage({
        filePath: copyInto(home, from, page),
        content: page.content,
        frontmatter,
        original: {
          href: encodePath(page.url),
          filePath: page.filePath,
          language: first.code,
          dir: first.dir,
        },
      }).contentLine = page.contentLine;
    }
  }
}
