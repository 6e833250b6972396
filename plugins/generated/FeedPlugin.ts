import * as z from "zod";
import {
  type CollectionItem,
  encodePath,
  escapeHtml,
  type Page,
  type Plugin,
  readHtml,
  type SiteBuilder,
  stripExpressions,
  type TemplateContext,
} from "../../lib/internal.ts";
import { sitePath, strict } from "../../lib/options.ts";
import { Fact } from "../shared/Fact.ts";
import {
  absoluteUrl,
  addGenerated,
  languageHome,
  languagesOf,
  postTagOf,
  settingsOf,
  updatedOf,
} from "../shared/siteData.ts";
import { withOptions } from "../shared/withOptions.ts";
import { tagsOf } from "../structure/PaginationPlugin.ts";
import { openingOf, shorten } from "../theme/helpers/excerpts.ts";

const schema = strict({
  /** The tag whose dated pages the feed lists. Default: `all`. */
  collection: z.string().default("all"),
  /** Default: `/feed.xml`. */
  url: sitePath.default("/feed.xml"),
  /** How many of the newest it lists. Default: 20. */
  limit: z.int().min(1).default(20),
});
export type FeedOptions = z.input<typeof schema>;

const SUMMARY_LENGTH = 200;
let feeds = 0;
/** Each feed's URL, by its language and any tag: `fr` or `fr/go`. On a site with one language, those are empty and `/go`. */
const FEEDS = new Fact<Record<string, string>>("feeds");

/** Writes an Atom feed for each language that has dated pages. Its title, author and address come from `data/site.yaml`. */
export class FeedPlugin extends withOptions("feed", schema) implements Plugin {
  readonly #helper = `_feed${++feeds}`;

  protected override setUp(builder: SiteBuilder): void {
    const { collection, limit } = this.settings;
    builder.addHelper(
      this.#helper,
      function () {
        return atom(this, newest(this.collections[collection] ?? [], limit));
      },
      { pure: true },
    );
    builder.addHelper(
      `${this.#helper}OfTag`,
      function () {
        const { name, pages } = this.tag as { name: string; pages: CollectionItem[] };
        return atom(this, pages, name);
      },
      { pure: true },
    );
    builder.addHelper("urlOfFeed", urlOfFeed, { pure: true });
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    for (const page of pages.filter(
      ({ frontmatter: { feedId } }) => feedId !== undefined && !/:/.test(String(feedId)),
    ))
      builder.warn({
        ...builder.placeOf(page, "feedId"),
        message: `feedId "${page.frontmatter.feedId}" is kept as it is, but Atom asks for a URI`,
        hint: "If no old feed had this id, remove it, or write one such as urn:post:123.",
        kind: "feedId that is no URI",
      });
  }

  derivePages(builder: SiteBuilder): void {
    const urls: Record<string, string> = {};
    const languages = languagesOf(builder);
    for (const { code, home } of languages.length ? languages : [{ code: undefined, home: "/" }]) {
      const url = home + this.settings.url.slice(1);
      const entries = builder.collections({ language: code }).get(this.settings.collection) ?? [];
      const feed =
        entries.some(({ url, frontmatter, original }) => url && frontmatter.date && !original) &&
        addGenerated(builder, url, this.#helper);
      if (feed) feed.language = code;
      if (feed && !Object.keys(urls).length && this.settings.collection === "all")
        feed.frontmatter.aliases = [settingsOf(builder.data).feedAliases ?? []].flat();
      if ([...builder.pages, ...builder.assets].some((output) => output.url === url)) urls[code ?? ""] = url;
      if (builder.hasFeature("tagFeeds") && this.settings.collection === "all")
        Object.assign(urls, this.#addTagFeeds(builder, home, code));
    }
    const earlier = FEEDS.of(builder);
    FEEDS.provide(builder, () => ({ ...urls, ...earlier }));
  }

  /** Puts a feed beside each tag's page. Returns their URLs, by their keys in `FEEDS`. */
  #addTagFeeds(builder: SiteBuilder, home: string, language: string | undefined): Record<string, string> {
    const urls: Record<string, string> = {};
    const served = new Set(builder.pages.map(({ url }) => url));
    for (const { name, slug, pages: all } of tagsOf(builder.collections({ language }))) {
      const folder = `${home}tags/${slug}/`;
      const pages = newest(all, this.settings.limit);
      if (!pages.length || !served.has(folder)) continue;
      const feed = addGenerated(builder, `${folder}feed.xml`, `${this.#helper}OfTag`, {
        tag: { name, pages },
      });
      if (feed) feed.language = language;
      urls[`${language ?? ""}/${slug}`] = encodePath(`${folder}feed.xml`);
    }
    return urls;
  }
}

/** The feed of the page's language, or that of the tag with this slug, if there is one. */
function urlOfFeed(this: TemplateContext, tag?: string): string | undefined {
  return FEEDS.of(this)?.[(this.page.language ?? "") + (tag ? `/${tag}` : "")];
}

/** A tag's feed has only summaries, or a post with five tags would be stored six times. */
function atom({ data, page }: TemplateContext, items: CollectionItem[], tag?: string): string {
  const { title = "Feed", description, author = title } = settingsOf(data);
  const home = absoluteUrl(data, languageHome({ data }, page.language));
  const self = absoluteUrl(data, page.href);
  const updated = new Date(Math.max(0, ...items.map(({ frontmatter }) => Number(updatedOf(frontmatter)))));
  const lines = [
    `<id>${xml(page.language || tag ? self : home)}</id>`,
    `<title>${xml(tag ? `${tag} · ${title}` : title)}</title>`,
    `<updated>${updated.toISOString()}</updated>`,
    ...element("author", [
      `<name>${xml(typeof author === "object" ? (Object(author).name ?? title) : author)}</name>`,
    ]),
    `<link rel="alternate" href="${xml(tag ? self.replace(/[^/]*$/, "") : home)}"/>`,
    `<link rel="self" href="${xml(self)}"/>`,
    ...(description ? [`<subtitle>${xml(description)}</subtitle>`] : []),
    ...items.flatMap((item) => element("entry", entryFor(item, data, Boolean(tag)))),
  ];
  const feed = element(
    "feed",
    lines,
    ` xmlns="http://www.w3.org/2005/Atom"${page.language ? ` xml:lang="${escapeHtml(page.language)}"` : ""}`,
  );
  return withoutControls(`<?xml version="1.0" encoding="utf-8"?>\n${feed.join("\n")}\n`);
}

function entryFor(
  { href, frontmatter, content }: CollectionItem,
  data: TemplateContext["data"],
  isBrief: boolean,
): string[] {
  const home = absoluteUrl(data, "/");
  const link = absoluteUrl(data, href);
  const html = String(
    readHtml(isBrief ? "" : withoutControls(stripExpressions(content))).rewriteUrls(
      (url) => (/^\/(?!\/)/.test(url) ? URL.parse(`.${url}`, home) : URL.parse(url, link))?.href,
    ),
  );
  // Readers know a post by its id, so one from another generator is kept exactly.
  const id = String(frontmatter.feedId ?? link).replace(/:(url|path)$/, (_, part) =>
    (part === "url" ? link : href).replace(/(\/|\.html)$/, ""),
  );
  const summary = isBrief && (frontmatter.description ?? shorten(openingOf(content).text, SUMMARY_LENGTH));
  const tags = (settingsOf(data).tags === true && frontmatter.tags) || [];
  return [
    `<title>${escapeHtml(frontmatter.title ?? href)}</title>`,
    `<id>${xml(id)}</id>`,
    `<link href="${xml(link)}"/>`,
    `<updated>${(updatedOf(frontmatter) ?? new Date(0)).toISOString()}</updated>`,
    ...(html ? [`<content type="html"><![CDATA[${html.replaceAll("]]>", "]]&gt;")}]]></content>`] : []),
    ...(frontmatter.date ? [`<published>${frontmatter.date.toISOString()}</published>`] : []),
    ...(summary ? [`<summary>${xml(summary)}</summary>`] : []),
    ...tags
      .filter((tag) => tag !== postTagOf({ data }))
      .map((tag) => `<category term="${escapeHtml(tag)}"/>`),
  ];
}

function element(name: string, lines: string[], attributes = ""): string[] {
  return [`<${name}${attributes}>`, ...lines.map((line) => `    ${line}`), `</${name}>`];
}

/** For text, and for URLs in attributes, which hold no quotes. */
const xml = (value: unknown): string => String(value).replace(/[&<>]/g, escapeHtml);

/** XML has no way to hold these, even escaped. */
function withoutControls(text: string): string {
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu, "");
}

function newest<Item extends CollectionItem | Page>(items: Item[], limit: number): Item[] {
  const found: Item[] = [];
  for (const item of items)
    if (item.url && item.frontmatter.date && !item.original && found.push(item) === limit) break;
  return found;
}
