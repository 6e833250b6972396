import * as z from "zod";
import {
  type CollectionItem,
  type Page,
  type Plugin,
  type SiteBuilder,
  stripExpressions,
  type TemplateContext,
} from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { Configurable, sitePath } from "./support/settings.ts";
import { absoluteUrl, addGenerated, factsOf, withoutControls } from "./support/site.ts";

const schema = strict({
  /** The tag whose dated pages the feed lists. Default: `all`. */
  collection: z.string().default("all"),
  /** Default: `/feed.xml`. */
  url: sitePath.default("/feed.xml"),
  /** How many of the newest it lists. Default: 20. */
  limit: z.int().min(1).default(20),
});
export type FeedOptions = z.input<typeof schema>;

let feeds = 0;

/** Writes an Atom feed, if the site has dated pages. Its title, author and address come from `data/site.yaml`. */
export class FeedPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  readonly #helper = `_feed${++feeds}`;

  constructor(options: FeedOptions = {}) {
    super("feed", schema, options);
  }

  protected override async setUp(builder: SiteBuilder): Promise<void> {
    const { collection, url, limit } = this.settings;
    const { Feed } = await import("feed");
    const { escapeMarkup } = await import("./support/html.ts");
    const { rewriteHtmlLinks } = await import("./support/links.ts");

    function render(this: TemplateContext): string {
      const { title = "Feed", description, author = title } = factsOf(this.data);
      const home = absoluteUrl(this.data, "/");
      const items = newest(this.collections[collection] ?? [], limit);
      const feed = new Feed({
        id: home,
        link: home,
        feed: absoluteUrl(this.data, url),
        title: String(title),
        description: description && String(description),
        author: { name: String(typeof author === "object" ? (author?.name ?? title) : author) },
        updated: items[0]?.frontmatter.date ?? new Date(0),
        generator: false,
      });
      for (const { href, frontmatter, content } of items) {
        const link = absoluteUrl(this.data, href);
        const html = rewriteHtmlLinks(
          withoutControls(stripExpressions(content)),
          (target) => URL.parse(target, link)?.href,
        );
        const date = frontmatter.date ?? new Date(0);
        feed.addItem({
          link,
          date,
          published: date,
          title: escapeMarkup(frontmatter.title ?? href),
          content: html.replaceAll("]]>", "]]&gt;"),
        });
      }
      // The library marks titles as HTML, which many readers show with its entities.
      return `${withoutControls(feed.atom1().replace(/<title type="html"><!\[CDATA\[([^<]*)\]\]>/g, "<title>$1"))}\n`;
    }
    builder.addHelper(this.#helper, render, { pure: true });
  }

  beforeBuild(builder: SiteBuilder): void {
    const { collection, url } = this.settings;
    const isEntry = ({ frontmatter: { date, tags }, private: hidden }: Page): unknown =>
      date && !hidden && (collection === "all" || tags?.includes(collection));
    if (builder.pages.some(isEntry)) addGenerated(builder, url, this.#helper);
  }
}

function newest(items: CollectionItem[], limit: number): CollectionItem[] {
  const found: CollectionItem[] = [];
  for (const item of items) if (item.url && item.frontmatter.date && found.push(item) === limit) break;
  return found;
}
