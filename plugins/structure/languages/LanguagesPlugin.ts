import * as z from "zod";
import {
  BuildError,
  encodePath,
  markup,
  type Page,
  type Plugin,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { LANGUAGES, type Language, settingsOf } from "../../shared/siteData.ts";
import { withOptions } from "../../shared/withOptions.ts";
import {
  directionOf,
  pageLanguage,
  pageTranslations,
  TRANSLATIONS,
  type Translations,
  wordFor,
} from "./helpers.ts";
import { groupTranslations, inheritPrivacy } from "./privacy.ts";
import { fillGaps, keepAnchors, repeatForEachLanguage } from "./untranslated.ts";

const schema = strict({
  /** Has the edge send a visitor at `/` to their language, by `Accept-Language`. Default: false. */
  redirect: z.boolean().default(false),
});
export type LanguagesOptions = z.input<typeof schema>;

const ALERT_TITLES = "p.markdown-alert-title, summary";

/** Gives each folder that `languages` in `data/site.yaml` names a language, and matches translations. */
export class LanguagesPlugin extends withOptions("languages", schema) implements Plugin {
  readonly pure = true;
  #languages: Language[] | undefined;
  #hasInherited = false;

  protected override setUp(builder: SiteBuilder): void {
    for (const [name, helper] of Object.entries({ pageLanguage, pageTranslations, wordFor }))
      builder.addHelper(name, helper, { pure: true });
  }

  beforeBuild(builder: SiteBuilder): void {
    this.#languages = undefined;
    this.#hasInherited = false;
    LANGUAGES.provide(builder, () => this.#all(builder));
    TRANSLATIONS.provide(builder, () => matchTranslations(builder.pages, this.#all(builder)));
  }

  beforeBuildPage(page: Page, builder: SiteBuilder): void {
    const languages = this.#all(builder);
    // Before any plugin derives a page from a translation, and again once their hooks may have hidden an original.
    if (!this.#hasInherited) inheritPrivacy(builder, languages);
    this.#hasInherited = true;
    page.language ??= languages.findLast(({ home }) => page.filePath.startsWith(`site${home}`))?.code;
    const home = /^site(\/.+\/)404\.\w+$/.exec(page.filePath)?.[1];
    if (
      !home ||
      !languages.some((language) => language.home === home) ||
      page.frontmatter.permalink !== undefined
    )
      return;
    Object.assign(page.frontmatter, { permalink: `${home}404.html`, sitemap: false });
    page.frontmatter.edge = { status: 404, ...(page.frontmatter.edge as object) };
    page.listed = false;
  }

  /** Translates the titles that alerts get when their author gives none. */
  afterRenderContent(page: Page, builder: SiteBuilder): void {
    if (!page.output.includes("markdown-alert-title") && !page.output.includes("<summary>Details<")) return;
    const it = { data: builder.data, page, lang: page.frontmatter.lang } as unknown as TemplateContext;
    for (const title of page.html.find(ALERT_TITLES)) {
      const kind = /^(Note|Tip|Important|Warning|Caution|Danger|Info|Details)$/
        .exec(title.innerHtml)?.[0]
        .toLowerCase();
      const word = kind && wordFor.call(it, kind);
      if (word && word !== kind) title.fill(word);
    }
  }

  derivePages(builder: SiteBuilder): void {
    const languages = this.#all(builder);
    inheritPrivacy(builder, languages);
    if (languages.length && builder.hasFeature("showUntranslated"))
      fillGaps(builder, languages, matchTranslations(builder.pages, languages));
    if (languages.length) repeatForEachLanguage(builder, languages);
    const homes = languages.filter(({ home }) =>
      builder.pages.some(({ url, private: hidden }) => url === home && !hidden),
    );
    if (!homes.length) return;
    const isTaken = builder.assets.some(({ url }) => url === "/index.html");
    const root =
      builder.pages.find(({ url }) => url === "/") ?? (isTaken ? undefined : addChooser(builder, homes));
    if (!root || !this.settings.redirect) return;
    root.frontmatter.edge = {
      ...(root.frontmatter.edge as object),
      languages: Object.fromEntries(homes.map(({ code, home }) => [code, home])),
    };
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    keepAnchors(pages, builder);
  }

  /** Read when first needed, since a later plugin's `beforeBuild` may set them. */
  #all(builder: SiteBuilder): Language[] {
    if (this.#languages) return this.#languages;
    const written = settingsOf(builder.data).languages ?? [];
    const entries = Array.isArray(written) ? written.map((code) => [code, {}]) : Object.entries(written);
    // Set before anything can throw, so that a mistake is reported once.
    this.#languages = [];
    this.#languages = entries.map(([code, details], index) => {
      const hasFolder = builder.pages.some(({ filePath }) => filePath.startsWith(`site/${code}/`));
      return {
        ...describe(String(code)),
        ...(typeof details === "string" ? { name: details } : (details as object)),
        home: index || hasFolder ? `/${code}/` : "/",
      };
    });
    return this.#languages;
  }
}

function describe(code: string): Omit<Language, "home"> {
  try {
    const name = new Intl.DisplayNames([code, "en"], { type: "language" }).of(code) ?? code;
    return { code, name: name.charAt(0).toLocaleUpperCase(code) + name.slice(1), dir: directionOf(code) };
  } catch {
    throw new BuildError({
      file: "data/site.yaml",
      message: `"${code}" in languages is not a language tag`,
      hint: "Write languages: [en, pt-BR].",
    });
  }
}

/** For each page's URL, its translations' links by language. A page has only those that all its readers may see. */
function matchTranslations(pages: Page[], languages: Language[]): Translations {
  const groups = groupTranslations(
    pages,
    (page) => languages.find(({ code }) => code === page.language)?.home,
  );
  const linksFor = (page: Page, group: Page[]): Translations[string] =>
    Object.fromEntries(
      group
        .filter((other) => page.audience.isWithin(other.audience))
        .filter((other) => other.frontmatter.unlisted !== true || page.frontmatter.unlisted === true)
        .map(({ language, url, original }) => [language, { href: encodePath(url), translated: !original }]),
    );
  return Object.fromEntries(
    groups.flatMap((group) => group.map((page) => [page.url, linksFor(page, group)])),
  );
}

/** `/` for a site whose every language has a folder. */
function addChooser(builder: SiteBuilder, homes: Language[]): Page {
  const links = homes.map(
    ({ code, name, home }) =>
      markup`<li><a href="${home}" lang="${code}" hreflang="${code}">${name}</a></li>`,
  );
  const { html } = markup`<!doctype html>
<html lang="${homes[0]?.code}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="refresh" content="0; url=.${homes[0]?.home}"><title>${homes.map(({ name }) => name).join(" · ")}</title></head>
<body><main><ul>${links}</ul></main></body></html>
`;
  const frontmatter = { layout: false, template: false, cel: false, sitemap: false, private: false };
  return builder.addPage({ filePath: "site/index.html", content: html, frontmatter, listed: false });
}
