import { encodePath, type Page, type Plugin, type SiteBuilder } from "../lib/index.ts";

type Links = typeof import("./support/links.ts");

/** A link that is relative, or that names a Markdown file. Most pages have neither, and are not parsed. */
const CANDIDATE =
  /\b(?:href|src|poster|data)\s*=\s*["']?(?![a-z][a-z0-9+.-]*:)(?:[^"'/#\s]|\/[^"'>]*\.(?:md|markdown)\b)|srcset|url\(/i;

/** Makes links that work between source files work on the site: `other.md` and `photo.jpg` become their URLs. */
export class RelativeLinksPlugin implements Plugin {
  readonly version = "1.0.0";
  #links!: Links;
  readonly #indexes = new WeakMap<Page[], Map<string, string>>();

  async initialize(): Promise<void> {
    this.#links = await import("./support/links.ts");
  }

  afterRenderContent(page: Page, builder: SiteBuilder): void {
    const { isHtml, resolveLink, rewriteHtmlLinks } = this.#links;
    if ((page.url && !isHtml(page.url)) || !CANDIDATE.test(page.output)) return;
    const urls = this.#urlsBySource(builder);
    page.output = rewriteHtmlLinks(page.output, (link) => {
      const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(link) ?? [];
      if (!path || (path.startsWith("/") && !/\.(md|markdown)$/i.test(path))) return undefined;
      // Zola starts such links with @/.
      const source = resolveLink(path.replace(/^@\//, "/"), page.filePath.replace(/^site/, ""));
      const url = source && urls.get(`site${source.path}`);
      return url ? encodePath(url) + rest : undefined;
    });
  }

  #urlsBySource({ pages, assets }: SiteBuilder): Map<string, string> {
    // In reverse, so that a paginated file stands for its first page.
    const index =
      this.#indexes.get(pages) ??
      new Map([...pages, ...assets].reverse().map(({ filePath, url }) => [filePath, url]));
    this.#indexes.set(pages, index);
    return index;
  }
}
