import * as z from "zod";
import {
  type CollectionItem,
  isHtmlUrl,
  NOT_FOUND_URL,
  type Plugin,
  type SiteBuilder,
  type TemplateContext,
} from "../lib/index.ts";
import { ConfigurablePlugin, sitePath, strict } from "../lib/options.ts";
import { absoluteUrl, addGenerated, noteMissingUrl, updatedOf } from "./siteData.ts";

const schema = strict({
  /** Whether to write `robots.txt` too. Default: true. */
  robots: z.boolean().default(true),
  /** Paths that `robots.txt` asks crawlers to stay out of. */
  disallow: z.array(sitePath.regex(/^\S+$/, "can't hold a space")).default([]),
});
export type SitemapOptions = z.input<typeof schema>;

const SITEMAP_URL = "/sitemap.xml";
const MOST_URLS = 50_000;

/** Writes `sitemap.xml` and `robots.txt`. A page stays out of the sitemap with `sitemap: false`. */
export class SitemapPlugin extends ConfigurablePlugin<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  #generates = false;

  constructor(options: SitemapOptions = {}) {
    super("sitemap", schema, options);
  }

  protected override setUp(builder: SiteBuilder): void {
    const rules = this.settings.disallow.map((path) => `Disallow: ${path}\n`).join("") || "Allow: /\n";
    function robots(this: TemplateContext): string {
      return `User-agent: *\n${rules}\nSitemap: ${absoluteUrl(this.data, SITEMAP_URL)}\n`;
    }
    builder.addHelper("_sitemap", sitemap, { pure: true });
    builder.addHelper("_robots", robots, { pure: true });
  }

  derivePages(builder: SiteBuilder): void {
    // The builder's own list, so that pages which later plugins add are in it too.
    const { pages } = builder;
    this.#generates = Boolean(addGenerated(builder, SITEMAP_URL, "_sitemap", { pages }));
    if (this.settings.robots) addGenerated(builder, "/robots.txt", "_robots");
    if (pages.length > MOST_URLS) {
      builder.warn({
        message: `search engines read only ${MOST_URLS} URLs of a sitemap`,
        hint: "Set sitemap: false on pages that matter least.",
      });
    }
  }

  // Not sooner, since a later plugin may supply the address.
  checkSite(_pages: unknown, builder: SiteBuilder): void {
    if (this.#generates) noteMissingUrl(builder);
  }
}

function sitemap(this: TemplateContext): string {
  const home = absoluteUrl(this.data, "/").slice(0, -1);
  const entries = (this.pages as (CollectionItem | undefined)[])
    .filter((page) => page !== undefined)
    .filter(belongs)
    .map(({ href, frontmatter }) => ({ href, date: updatedOf(frontmatter) }))
    .map(
      ({ href, date }) =>
        `<url><loc>${(home + href).replaceAll("&", "&amp;").replaceAll("'", "&apos;")}</loc>${date ? `<lastmod>${date}</lastmod>` : ""}</url>\n`,
    );
  return `<?xml version="1.0" encoding="utf-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries.sort().join("")}</urlset>\n`;
}

function belongs({ url, frontmatter }: CollectionItem): boolean {
  const status = (frontmatter.edge as { status?: number } | undefined)?.status ?? 200;
  return isHtmlUrl(url) && url !== NOT_FOUND_URL && status === 200 && frontmatter.sitemap !== false;
}
