import * as z from "zod";
import {
  type CollectionItem,
  escapeHtml,
  lazy,
  type Plugin,
  readHtml,
  type SiteBuilder,
  stripExpressions,
  type TemplateContext,
} from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { languagesOf } from "./support/languages.ts";
import { Configurable, sitePath } from "./support/settings.ts";
import {
  absoluteUrl,
  addGenerated,
  factsOf,
  shareWithHelpers,
  updatedOf,
  withoutControls,
} from "./support/site.ts";

const schema = strict({
  /** The tag whose dated pages the feed lists. Default: `all`. */
  collection: z.string().default("all"),
  /** Default: `/feed.xml`. */
  url: sitePath.default("/feed.xml"),
  /** How many of the newest it lists. Default: 20. */
  limit: z.int().min(1).default(20),
});
export type FeedOptions = z.input<typeof schema>;

const library = lazy<typeof import("feed")>("feed", import.meta.url);
let feeds = 0;

/** Writes an Atom feed for each language that has dated pages. Its title, author and address come from `data/site.yaml`. */
export class FeedPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  readonly #helper = `_feed${++feeds}`;

  constructor(options: FeedOptions = {}) {
    super("feed", schema, options);
  }

  protected override setUp(builder: SiteBuilder): void {
    const { collection, limit } = this.settings;
    builder.addHelper(
      this.#helper,
      function () {
        return atom(this, newest(this.collections[collection] ?? [], limit));
      },
      { pure: true },
    );
    builder.addHelper("urlOfFeed", urlOfFeed, { pure: true });
  }

  derivePages(builder: SiteBuilder): void {
    const urls: Record<string, string> = {};
    const languages = languagesOf(builder);
    for (const { code, home } of languages.length ? languages : [{ code: undefined, home: "/" }]) {
      const url = home + this.settings.url.slice(1);
      const entries = builder.collections({ language: code }).get(this.settings.collection) ?? [];
      const feed =
        entries.some((page) => page.url && page.frontmatter.date) && addGenerated(builder, url, this.#helper);
      if (feed) feed.language = code;
      if (feed && !Object.keys(urls).length && this.settings.collection === "all")
        feed.frontmatter.aliases = factsOf(builder.data).feedAliases ?? [];
      if ([...builder.pages, ...builder.assets].some((output) => output.url === url)) urls[code ?? ""] = url;
    }
    const earlier = builder.data._feeds as object | undefined;
    shareWithHelpers(builder, "_feeds", () => ({ ...urls, ...earlier }));
  }
}

/** The feed of the page's language, if there is one. */
function urlOfFeed(this: TemplateContext): string | undefined {
  return (this.data._feeds as Record<string, string> | undefined)?.[this.page.language ?? ""];
}

function atom({ data, page }: TemplateContext, items: CollectionItem[]): string {
  const { title = "Feed", description, author = title } = factsOf(data);
  const home = absoluteUrl(data, "/");
  const self = absoluteUrl(data, page.href);
  const feed = new (library().Feed)({
    id: page.language ? self : home,
    link: home,
    feed: self,
    title: String(title),
    description: description && String(description),
    author: { name: String(typeof author === "object" ? (author?.name ?? title) : author) },
    updated: new Date(Math.max(0, ...items.map(({ frontmatter }) => Number(updatedOf(frontmatter))))),
    generator: false,
  });
  for (const { href, frontmatter, content } of items) {
    const link = absoluteUrl(data, href);
    const html = readHtml(withoutControls(stripExpressions(content))).rewriteUrls(
      (url) => (/^\/(?!\/)/.test(url) ? URL.parse(`.${url}`, home) : URL.parse(url, link))?.href,
    );
    feed.addItem({
      id: String(frontmatter.feedId ?? link).replace(/:(url|path)$/, (_, part) =>
        (part === "url" ? link : href).replace(/(\/|\.html)$/, ""),
      ),
      link,
      date: updatedOf(frontmatter) ?? new Date(0),
      published: frontmatter.date,
      title: escapeHtml(frontmatter.title ?? href),
      content: String(html).replaceAll("]]>", "]]&gt;"),
    });
  }
  // The library marks titles as HTML, which many readers show with its entities.
  return `${withoutControls(feed.atom1().replace(/<title type="html"><!\[CDATA\[([^<]*)\]\]>/g, "<title>$1"))}\n`;
}

function newest(items: CollectionItem[], limit: number): CollectionItem[] {
  const found: CollectionItem[] = [];
  for (const item of items) if (item.url && item.frontmatter.date && found.push(item) === limit) break;
  return found;
}
