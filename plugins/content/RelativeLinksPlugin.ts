import { posix } from "node:path";
import * as z from "zod";
import { encodePath, type Page, type Plugin, resolveLink, type SiteBuilder } from "../../lib/internal.ts";
import { strict } from "../../lib/options.ts";
import { languageHome, languagesOf } from "../shared/siteData.ts";
import { withOptions } from "../shared/withOptions.ts";

const schema = strict({
  /** Where a folder's only page is its index, its other files follow that page to its permalink. Default: false. */
  moveFiles: z.boolean().default(false),
});
export type RelativeLinksOptions = z.input<typeof schema>;

/** Any link but one to another site, an anchor or a folder's own URL. Most pages have none, and are not scanned. */
const CANDIDATE =
  /=(?<=\b(?:href|src|poster|data)\s*=)\s*["']?(?![a-z][a-z0-9+.-]*:|["'#\s]|\/(?:[^"'>#?\s]*\/)?["'>#?\s])/i;
const OTHER_LINKS = ["srcset", "url("];
const INDEX = /\/(_?index|readme)\.\w+$/i;

interface Index {
  /** URLs by source path, without `site`. */
  files: Map<string, string>;
  /** Pages' URLs by source path with no ending, or by folder. */
  stems: Map<string, string>;
  urls: Set<string>;
}

/** The first language's file in the place of one that the page's own language lacks: `/b.md` for `/fr/b.md`. */
function untranslated(source: string, page: Page, builder: SiteBuilder): string {
  const home = languageHome(builder, page.language);
  return source.startsWith(home)
    ? (languagesOf(builder)[0]?.home ?? "/") + source.slice(home.length)
    : source;
}

/** Makes links that work between source files work on the site: `other.md`, `./other` and `photo.jpg` become their URLs. */
export class RelativeLinksPlugin extends withOptions("relativeLinks", schema) implements Plugin {
  readonly pure = true;
  readonly #indexes = new WeakMap<Page[], Index>();

  derivePages({ pages, assets }: SiteBuilder): void {
    const files = this.settings.moveFiles
      ? assets.filter(({ url, filePath }) => filePath === `site${url}`)
      : [];
    if (!files.length) return;
    const byFolder = new Map<string, Page[]>();
    for (const page of pages.filter(({ standsAlone }) => standsAlone)) {
      for (let folder = posix.dirname(page.filePath); folder.includes("/"); folder = posix.dirname(folder))
        byFolder.set(folder, [...(byFolder.get(folder) ?? []).slice(0, 1), page]);
    }
    const taken = new Set([...pages, ...assets].map(({ url }) => url));
    for (const asset of files) {
      let folder = posix.dirname(asset.filePath);
      while (folder.includes("/") && !byFolder.has(folder)) folder = posix.dirname(folder);
      const [page, other] = byFolder.get(folder) ?? [];
      if (!page?.url.endsWith("/") || other || page.filePath.replace(INDEX, "") !== folder) continue;
      const url = page.url + asset.filePath.slice(folder.length + 1);
      if (!taken.has(url)) asset.url = url;
      taken.add(url);
    }
  }

  afterRenderContent(page: Page, builder: SiteBuilder): void {
    if (
      (page.url && !page.isHtml) ||
      !(CANDIDATE.test(page.output) || OTHER_LINKS.some((sign) => page.output.includes(sign)))
    )
      return;
    const { files, stems, urls } = this.#indexOf(builder);
    page.html.rewriteUrls((link) => {
      const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(link) ?? [];
      // Zola starts such links with @/.
      const source = path && resolveLink(path.replace(/^@\//, "/"), page.filePath.replace(/^site/, ""))?.path;
      if (!source) return undefined;
      const isRooted = path.startsWith("/");
      const asWritten = resolveLink(path, page.url || "/")?.path ?? "";
      const works = urls.has(asWritten) || urls.has(`${asWritten}/`);
      let url =
        isRooted && works ? undefined : (files.get(source) ?? files.get(untranslated(source, page, builder)));
      if (!url) {
        url = stems.get(source.replace(/(\/index)?\.html?$|\/$/i, ""));
        // A link that leads somewhere as it stands keeps its meaning.
        if (works && (isRooted || url !== `${asWritten}/`)) return undefined;
      }
      return url ? encodePath(url) + rest : undefined;
    });
  }

  #indexOf({ pages, assets }: SiteBuilder): Index {
    let index = this.#indexes.get(pages);
    if (index) return index;
    // In reverse, so that a paginated file stands for its first page.
    const entries = (outputs: { filePath: string; url: string }[]): [string, string][] =>
      outputs
        .filter(({ filePath, url }) => url && filePath.startsWith("site/"))
        .map(({ filePath, url }): [string, string] => [filePath.slice(4), url])
        .reverse();
    const own = entries(pages);
    const files = entries(assets.filter(({ source }) => !source));
    index = {
      // A compiled file is found as `app.js`, too, where `app.ts` lies.
      files: new Map([
        ...files.map(([path, url]) => [path.replace(/\.\w+$/, posix.extname(url)), url] as const),
        ...files,
        ...own,
      ]),
      stems: new Map([
        ...own
          .filter(([path]) => /\/readme\.\w+$/i.test(path))
          .map(([path, url]) => [path.replace(INDEX, ""), url] as const),
        ...own.flatMap(([path, url]) => [
          [path.replace(/\.\w+$/, ""), url] as const,
          [path.replace(/(\/_?index)?\.\w+$/i, ""), url] as const,
        ]),
      ]),
      urls: new Set([
        ...pages.flatMap(({ url, aliases }) => [url, `${url}index.html`, ...aliases]),
        ...assets.map(({ url }) => url.replace(/\/index\.html$/, "/")),
        ...assets.map(({ url }) => url),
      ]),
    };
    this.#indexes.set(pages, index);
    return index;
  }
}
