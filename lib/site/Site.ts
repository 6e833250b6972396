import type { AccessRules } from "../access/AccessRules.ts";
import { withAudience } from "../access/assetAudience.ts";
import { withholder } from "../access/drafts.ts";
import type { Declaration, SiteContents } from "../access/SiteContents.ts";
import type { Document } from "../load/document.ts";
import type { Source } from "../load/Loader.ts";
import { assetOf, contentOf } from "../model/assets.ts";
import type { BuildOptions } from "../model/options.ts";
import {
  type Assets,
  type Frontmatter,
  isMarkdown,
  type NewAsset,
  Page,
  type PageSource,
} from "../model/Page.ts";
import type { Theme } from "../sources/Themes.ts";
import { parseDate } from "../util/dates.ts";
import type { Place, Problems } from "../util/problems.ts";
import { folderOf, isHtmlUrl, sourcePathOf, urlOfSource } from "../util/urls.ts";
import { clone, type Data, memo, put } from "../util/values.ts";
import { fillFrom, nestData, zoneOf } from "./data.ts";
import { FrontmatterSync } from "./FrontmatterSync.ts";
import { Includes, placeOfKey } from "./Includes.ts";

const DATED_NAME = /\/(\d{4}-\d\d-\d\d)[-_][^/]*(?:\/_?index\.\w+)?$/;
const README = /\/readme\.(md|markdown)$/i;
/** An Eta tag that chooses the page's layout. */
const LAYOUT_CALL = /<%(?:(?!%>)[\s\S])*\blayout\(/;

type Role = Pick<PageSource, "isFallback" | "original">;

/** One build's data, pages and assets. They are copies of the sources, which plugins may change freely. */
export class Site implements SiteContents {
  readonly data: Data;
  readonly includes: Includes;
  readonly pages: Page[] = [];
  /** Drafts, and posts whose day has not come. */
  readonly withheld: Page[] = [];
  readonly assets: Assets = [];
  readonly sync: FrontmatterSync = new FrontmatterSync((filePath) => this.urlOfSource(filePath));
  readonly options: BuildOptions;
  readonly accessRules: AccessRules;
  /** True for a draft, and for a page whose date has not come. */
  readonly isWithheld: (page: Page) => boolean;

  /** For each page that stands in for a missing translation, the file that its text is from. */
  readonly copiedFrom: Map<string, string> = new Map();
  /** True if the sources hold no page, layout or data: they are only files to serve. */
  readonly isOnlyFiles: boolean;
  /** Each asset as it was loaded, before any plugin changed it. */
  readonly originals: readonly NewAsset[];
  /** What stands before every path in the site's links: `/docs`, or nothing. */
  basePath = "";
  readonly #documents = new Map<string, Document & { isFallback?: boolean }>();
  readonly #ownDefaults = new Map<string, Omit<Document, "body" | "bodyLine">>();
  readonly #defaults = new Map<string, Frontmatter>();
  readonly #zone: string | undefined;
  #indexed: Set<string> | undefined;

  constructor(
    sources: Source[],
    themes: Theme[],
    options: BuildOptions,
    accessRules: AccessRules,
    problems: Problems,
  ) {
    this.accessRules = accessRules;
    // Every theme has a `page` layout.
    this.options = {
      ...options,
      defaultLayout: options.defaultLayout ?? (themes.length ? "page" : undefined),
    };
    this.data = [sources, ...themes.map(({ data }) => data)]
      .map((files) =>
        nestData(
          files.filter((source) => source.kind === "data"),
          problems,
        ),
      )
      .reduce(fillFrom);
    this.#zone = zoneOf(this.data);
    this.isWithheld = withholder(options, Boolean(this.#zone));
    this.includes = new Includes(sources.flatMap((source) => (source.kind === "include" ? source : [])));
    for (const source of sources) {
      const { filePath } = source;
      if (source.kind === "page") this.#documents.set(filePath, source);
      if (source.kind === "asset")
        this.assets.push(
          withAudience(assetOf(sourcePathOf(filePath), filePath, source.content), accessRules.base),
        );
      if (source.kind !== "defaults") continue;
      if (this.#ownDefaults.has(folderOf(filePath)))
        problems.add({ file: filePath, message: "this folder has two defaults files", hint: "Merge them." });
      this.#ownDefaults.set(folderOf(filePath), source);
    }
    this.isOnlyFiles = sources.every(({ kind }) => kind === "asset");
    this.originals = this.assets.map((asset) => assetOf(asset.url, asset.filePath, contentOf(asset)));
    for (const { filePath, body, bodyLine, frontmatter, isFallback } of this.#documents.values()) {
      // A theme's page names the setting that turns it off, as in `setting: archive`.
      if (isFallback && (this.data.site as Data)[String(frontmatter.setting)] === false) continue;
      try {
        this.addPage(filePath, body, frontmatter, { isFallback }).contentLine = bodyLine;
      } catch (error) {
        problems.catch(error, { file: filePath });
      }
    }
  }

  /** Makes a page, and adds it to the site unless it is withheld. */
  addPage(filePath: string, content: string, own: Frontmatter, role: Role): Page {
    const page = this.makePage(filePath, content, own, role);
    (this.isWithheld(page) ? this.withheld : this.pages).push(page);
    return page;
  }

  /** A page with all that it inherits, and its URL. */
  makePage(
    filePath: string,
    content: string,
    own: Frontmatter,
    { isFallback = false, original }: Role = {},
  ): Page {
    let defaults = this.defaultsFor(folderOf(filePath));
    // The tags, layout and permalink that the author chose for a folder are not meant for a theme's pages.
    if (isFallback) defaults = defaults.private ? { private: defaults.private } : {};
    // A folder's layout is for its HTML, not for the feed beside it.
    let layout = own.layout ?? (defaults.layout && isHtmlUrl(urlOfSource(filePath)) && defaults.layout);
    const usesDefault = layout === undefined && isMarkdown(filePath);
    if (usesDefault)
      layout = [this.options.defaultLayout ?? []].flat().find((name) => this.includes.find(name, "."));
    // A call of `layout()` will win over the default, whose front matter is then not this page's.
    const mayChoose = usesDefault && content.includes("layout(") && LAYOUT_CALL.test(content);
    const inherited = layout && !mayChoose ? this.includes.inheritedFrom(layout) : {};
    const frontmatter = clone(this.#merge(this.#merge(inherited, defaults), own));
    if (layout !== undefined) frontmatter.layout = layout;
    if (filePath.includes("/_drafts/")) frontmatter.draft = true;
    const named = !own.date && DATED_NAME.exec(filePath)?.[1];
    if (named) frontmatter.date = parseDate(named);
    if (this.#zone && frontmatter.date) frontmatter.date = frontmatter.date.placedIn(this.#zone);

    const page = new Page(filePath, content, frontmatter);
    page.listed = !isFallback && frontmatter.unlisted !== true;
    page.isFallback = isFallback;
    page.original = original;
    page.openTo = this.accessRules.baseFor(page, own);
    if (original) this.copiedFrom.set(filePath, original.filePath);
    this.sync.start(page);
    // A README that became its folder's index keeps its own URL as an alias.
    const ownUrl = README.test(filePath) && urlOfSource(filePath);
    if (ownUrl && page.url !== ownUrl && page.url === this.urlOfSource(filePath)) page.aliases.push(ownUrl);
    return page;
  }

  /** Takes out the pages that a hook made drafts. */
  withholdDrafts(): void {
    for (const page of this.pages.filter((page) => this.isWithheld(page)))
      this.withheld.push(...this.pages.splice(this.pages.indexOf(page), 1));
  }

  /** The URL of a page that sets no permalink. */
  urlOfSource(filePath: string): string {
    if (!this.options.readmeIndex || !README.test(filePath)) return urlOfSource(filePath);
    this.#indexed ??= new Set([
      ...[...this.#documents.values()].flatMap(({ filePath, isFallback }) =>
        isFallback ? [] : urlOfSource(filePath),
      ),
      ...this.assets.map(({ url }) => url.replace(/index\.html$/, "")),
    ]);
    const folder = urlOfSource(filePath.replace(README, "/index.md"));
    return this.#indexed.has(folder) ? urlOfSource(filePath) : folder;
  }

  /** Whether the page comes from a file of the author's, and not from a plugin alone. */
  isWritten(page: Page): boolean {
    return this.#documents.has(page.filePath) && !page.isFallback;
  }

  /** Where a page's file sets the first of `keys` that it has. */
  placeOf(filePath: string, ...keys: string[]): Place {
    const document = this.#documents.get(filePath);
    const places = document ? keys.map((key) => placeOfKey(document, key)) : [];
    return places.find((place) => place.line) ?? { file: filePath };
  }

  /** The nearest file that gives a source a front matter key: the source itself, or a `_defaults.yaml` above it. */
  declarationOf(filePath: string, key: string): Declaration | undefined {
    const path = this.copiedFrom.get(filePath) ?? filePath;
    let source: Omit<Document, "body" | "bodyLine"> | undefined = this.#documents.get(path);
    for (let folder = folderOf(path); source?.frontmatter[key] === undefined; folder = folderOf(folder)) {
      if (!folder) return undefined;
      source = this.#ownDefaults.get(folder);
    }
    return { ...placeOfKey(source, key), file: source.filePath, value: source.frontmatter[key] };
  }

  defaultsFor(folder: string): Frontmatter {
    return memo(this.#defaults, folder, () => ({
      ...this.#merge(
        folder ? this.defaultsFor(folderOf(folder)) : {},
        this.#ownDefaults.get(folder)?.frontmatter ?? {},
      ),
      ...(`${folder}/`.includes("/_drafts/") ? { draft: true } : {}),
    }));
  }

  #merge(outer: Frontmatter, inner: Frontmatter): Frontmatter {
    const merged: Frontmatter = {};
    for (const key in outer) put(merged, key, outer[key]);
    for (const key in inner) put(merged, key, inner[key]);
    if (this.options.mergeTags && outer.tags && inner.tags)
      merged.tags = [...new Set([...outer.tags, ...inner.tags])];
    return merged;
  }
}
