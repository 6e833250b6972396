import type { AccessRules } from "../access/AccessRules.ts";
import { withAudience } from "../access/assetAudience.ts";
import { isChosen, takeMarks, withholder } from "../access/drafts.ts";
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
import type { Sources } from "../sources/Sources.ts";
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
  /** The `filePath` of each symbolic link's target. */
  readonly links: Map<string, string>;
  /** The original of each page that `copyPage` made. */
  readonly copies: Map<Page, Page> = new Map();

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
  readonly #written = new Map<string, Page>();
  readonly #providers: Sources;
  readonly #isHeld: (page: Page) => boolean;
  readonly #zone: string | undefined;
  #indexed: Set<string> | undefined;

  constructor(
    sources: Source[],
    providers: Sources,
    options: BuildOptions,
    accessRules: AccessRules,
    problems: Problems,
  ) {
    const themes = providers.themes.all;
    this.accessRules = accessRules;
    this.links = providers.links;
    this.#providers = providers;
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
    this.#isHeld = withholder(options, Boolean(this.#zone));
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
        const page = this.addPage(filePath, body, frontmatter, { isFallback });
        page.contentLine = bodyLine;
        this.#written.set(filePath, page);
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
    const target = this.links.get(filePath);
    if (target) takeMarks(frontmatter, this.#merge(this.defaultsFor(folderOf(target)), own));
    if ([filePath, target].some((path) => path?.includes("/_drafts/"))) frontmatter.draft = true;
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

  /** True for a draft, a page whose date has not come, and a note that is not to be published. */
  isWithheld(page: Page): boolean {
    return this.#isHeld(page) || this.isUnchosen(page);
  }

  /** True for a note that lacks `publish: true`, in a folder that publishes only those that have it. */
  isUnchosen(page: Page): boolean {
    const { filePath, frontmatter } = page;
    return this.#providers.of(filePath).needsMark(filePath) && this.isWritten(page) && !isChosen(frontmatter);
  }

  /** The page whose text a copy, a stand-in for a translation, or a symbolic link shows. */
  originOf(page: Page): Page | undefined {
    const path = page.original?.filePath ?? this.links.get(page.filePath);
    return this.copies.get(page) ?? (path === undefined ? undefined : this.#written.get(path));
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
