import { parseDate } from "../dates.ts";
import type { Document } from "../load/document.ts";
import type { Source } from "../load/Loader.ts";
import { type Asset, type Frontmatter, Page } from "../Page.ts";
import type { Place, Problems } from "../problems.ts";
import { pageUrl, readPath, urlOfSource } from "../urls.ts";
import { clone, type Data, memo } from "../values.ts";
import { nestData } from "./data.ts";
import { Includes, placeOfKey } from "./Includes.ts";

const DATED_NAME = /\/(\d{4}-\d\d-\d\d)[-_][^/]*(?:\/_?index\.\w+)?$/;
const INDEX = /\/_?index\.\w+$/i;

const folderOf = (filePath: string): string => filePath.slice(0, Math.max(filePath.lastIndexOf("/"), 0));

/** One build's data, pages and assets. They are copies of the sources, which plugins may change freely. */
export class Site {
  readonly data: Data;
  readonly includes: Includes;
  readonly pages: Page[] = [];
  readonly assets: Asset[] = [];
  readonly #drafts: boolean;
  readonly #documents: Document[];
  readonly #ownDefaults = new Map<string, Frontmatter>();
  readonly #defaults = new Map<string, Frontmatter>();

  constructor(sources: Source[], drafts: boolean, problems: Problems) {
    this.#drafts = drafts;
    this.data = nestData(
      sources.filter((source) => source.kind === "data"),
      problems,
    );
    this.includes = new Includes(
      sources.filter((source): source is Source & Document => source.kind === "include"),
    );
    for (const source of sources.filter((source) => source.kind === "defaults")) {
      const folder = folderOf(source.filePath);
      if (this.#ownDefaults.has(folder)) {
        problems.add({
          file: source.filePath,
          message: "this folder has two defaults files",
          hint: "Merge them.",
        });
      }
      this.#ownDefaults.set(folder, source.frontmatter);
    }

    this.#documents = sources.filter((source): source is Source & Document => source.kind === "page");
    const written: Page[] = [];
    for (const { filePath, body, bodyLine, frontmatter } of this.#documents) {
      try {
        const page = this.addPage(filePath, body, frontmatter);
        page.contentLine = bodyLine;
        written.push(page);
      } catch (error) {
        problems.catch(error, { file: filePath });
      }
    }
    this.#addAssets(
      sources.filter((source) => source.kind === "asset"),
      written,
    );
  }

  /** Makes a page, and adds it to the site unless it is a draft. */
  addPage(filePath: string, content: string, own: Frontmatter): Page {
    const defaults = this.#defaultsFor(folderOf(filePath));
    // A folder's layout is for its HTML, not for the feed beside it.
    const layout =
      own.layout ?? (defaults.layout && /(\/|\.html)$/.test(urlOfSource(filePath)) && defaults.layout);
    const frontmatter = clone({
      ...(layout ? this.includes.inheritedFrom(layout) : {}),
      ...defaults,
      ...own,
    });
    if (layout === false) frontmatter.layout = false;
    const named = !own.date && DATED_NAME.exec(filePath)?.[1];
    if (named) frontmatter.date = parseDate(named);

    const page = new Page(filePath, content, frontmatter);
    const { permalink } = frontmatter;
    if (permalink === undefined || String(permalink).includes("<%")) page.url = urlOfSource(filePath);
    else if (permalink) page.url = pageUrl(readPath(permalink));
    if (this.#drafts || !frontmatter.draft) this.pages.push(page);
    return page;
  }

  /** Whether the page comes from a file of the author's, and not from a plugin alone. */
  isWritten(page: Page): boolean {
    return this.#documents.some((document) => document.filePath === page.filePath);
  }

  /** Where a page's file sets the first of `keys` that it has. */
  placeOf(filePath: string, ...keys: string[]): Place {
    const document = this.#documents.find((document) => document.filePath === filePath);
    const places = document ? keys.map((key) => placeOfKey(document, key)) : [];
    return places.find((place) => place.line) ?? { file: filePath };
  }

  #defaultsFor(folder: string): Frontmatter {
    return memo(this.#defaults, folder, () => ({
      ...(folder ? this.#defaultsFor(folderOf(folder)) : {}),
      ...(folder.endsWith("/_drafts") ? { draft: true } : {}),
      ...this.#ownDefaults.get(folder),
    }));
  }

  #addAssets(files: { filePath: string; bytes: Uint8Array }[], pages: Page[]): void {
    const [privateFolders, draftFolders] = [bundles(pages, "private"), bundles(pages, "draft")];
    for (const { filePath, bytes } of files) {
      const defaults = this.#defaultsFor(folderOf(filePath));
      const holdsIt = (folder: string): boolean => filePath.startsWith(folder);
      if (!this.#drafts && (defaults.draft || draftFolders.some(holdsIt))) continue;
      const url = filePath.slice(filePath.indexOf("/"));
      this.assets.push({
        url,
        filePath,
        bytes,
        private: Boolean(defaults.private) || privateFolders.some(holdsIt),
      });
    }
  }
}

/** Folders whose index page and all other pages have `key` set. Their assets share it. */
function bundles(pages: Page[], key: "private" | "draft"): string[] {
  return pages
    .filter((page) => page.frontmatter[key] && INDEX.test(page.filePath))
    .map((page) => `${folderOf(page.filePath)}/`)
    .filter((folder) => pages.every((page) => page.frontmatter[key] || !page.filePath.startsWith(folder)));
}
