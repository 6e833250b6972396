import * as z from "zod";
import {
  type CollectionItem,
  encodePath,
  isHtmlUrl,
  NOT_FOUND_URL,
  type Page,
  type Plugin,
  readHtml,
  type SiteBuilder,
  type TemplateContext,
} from "../../lib/internal.ts";
import { sitePath, strict } from "../../lib/options.ts";
import { absoluteUrl, addGenerated, noteMissingUrl, updatedOf } from "../shared/siteData.ts";
import { withOptions } from "../shared/withOptions.ts";

const schema = strict({
  /** Whether to write `robots.txt` too. Default: true. */
  robots: z.boolean().default(true),
  /** Paths that `robots.txt` asks crawlers to stay out of. */
  disallow: z.array(sitePath.regex(/^\S+$/, "can't hold a space")).default([]),
});
export type SitemapOptions = z.input<typeof schema>;

const SITEMAP_URL = "/sitemap.xml";
const MOST_URLS = 50_000;
/** How far into a page its `robots` tag is looked for. */
const HEAD_BYTES = 65_536;

/** Writes `sitemap.xml` and `robots.txt`. A page stays out of the sitemap with `sitemap: false`. */
export class SitemapPlugin extends withOptions("sitemap", schema) implements Plugin {
  #generates = false;

  protected override setUp(builder: SiteBuilder): void {
    const rules = this.settings.disallow.map((path) => `Disallow: ${path}\n`).join("") || "Allow: /\n";
    function robots(this: TemplateContext): string {
      return `User-agent: *\n${rules}\nSitemap: ${absoluteUrl(this.data, SITEMAP_URL)}\n`;
    }
    builder.addHelper("_sitemap", sitemap, { pure: true });
    builder.addHelper("_sitemapIndex", sitemapIndex, { pure: true });
    builder.addHelper("_robots", robots, { pure: true });
  }

  derivePages(builder: SiteBuilder): void {
    // The builder's own list, so that pages which later plugins add are in it too.
    const { pages } = builder;
    const total =
      pages.length > MOST_URLS ? pages.filter((page) => !page.private && belongs(page)).length : 0;
    // Search engines read only so many URLs from a file. The margin is for those later pages.
    const parts = total > MOST_URLS ? Math.ceil((total * 1.1) / MOST_URLS) : 0;
    this.#generates = Boolean(
      addGenerated(builder, SITEMAP_URL, parts ? "_sitemapIndex" : "_sitemap", parts ? { parts } : { pages }),
    );
    for (let part = 0; this.#generates && part < parts; part++)
      addGenerated(builder, urlOfPart(part), "_sitemap", { pages, part, parts });
    if (this.settings.robots) addGenerated(builder, "/robots.txt", "_robots");
  }

  // Not sooner, since a later plugin may supply the address.
  checkSite(pages: Page[], builder: SiteBuilder): void {
    if (!this.#generates) return;
    noteMissingUrl(builder);
    // Only the finished page shows whether it has such a tag.
    const home = absoluteUrl(builder.data, "/").slice(0, -1);
    const refusing = new Set(pages.filter(refusesIndexing).map(({ url }) => home + encodePath(url)));
    const sitemaps = pages.filter(({ content }) => content === "<%~ _sitemap() %>");
    for (const sitemap of refusing.size ? sitemaps : [])
      sitemap.output = sitemap.output.replace(/<url><loc>(.*?)<\/loc>.*\n/g, (entry, url) =>
        refusing.has(readHtml(url).text) ? "" : entry,
      );
  }
}

const refusesIndexing = (page: Page): boolean =>
  page.isHtml &&
  /name=["']?robots/i.test(page.outputBytes.toString("latin1", 0, HEAD_BYTES)) &&
  readHtml(page)
    .find("meta[name]")
    .some((meta) => /^robots .*\b(noindex|none)\b/i.test(`${meta.get("name")} ${meta.get("content")}`));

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
  const size = Math.ceil(entries.length / Number(this.parts ?? 1));
  const first = size * Number(this.part ?? 0);
  return xmlOf("urlset", entries.sort().slice(first, first + size));
}

function sitemapIndex(this: TemplateContext): string {
  const urls = Array.from({ length: Number(this.parts) }, (_, part) =>
    absoluteUrl(this.data, urlOfPart(part)),
  );
  return xmlOf(
    "sitemapindex",
    urls.map((url) => `<sitemap><loc>${url.replaceAll("&", "&amp;")}</loc></sitemap>\n`),
  );
}

const urlOfPart = (part: number): string => `/sitemap-${part + 1}.xml`;

const xmlOf = (root: string, lines: string[]): string =>
  `<?xml version="1.0" encoding="utf-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines.join("")}</${root}>\n`;

function belongs({ url, frontmatter }: Pick<CollectionItem, "url" | "frontmatter">): boolean {
  const status = (frontmatter.edge as { status?: number } | undefined)?.status ?? 200;
  return (
    isHtmlUrl(url) &&
    url !== NOT_FOUND_URL &&
    status === 200 &&
    frontmatter.sitemap !== false &&
    frontmatter.unlisted !== true
  );
}
