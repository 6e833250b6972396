import { channel } from "node:diagnostics_channel";
import type MarkdownIt from "markdown-it";
import type { AccessRules, AccessSettings } from "./access/AccessRules.ts";
import type { Declaration } from "./access/SiteContents.ts";
import type { Build } from "./build/Build.ts";
import { Pipeline } from "./build/Pipeline.ts";
import type { PluginOf } from "./build/Plugin.ts";
import type { PageReader } from "./build/threads/tasks.ts";
import type { CacheStore } from "./cache/RenderCache.ts";
import { readFrontmatter } from "./load/frontmatter.ts";
import { projectRootOf } from "./load/project.ts";
import type { MarkdownModule } from "./markdown/Markdown.ts";
import { Audience } from "./model/Audience.ts";
import { collect } from "./model/collections.ts";
import { type Link, linksIn } from "./model/links.ts";
import type { BuildOptions, Flags, Reporter } from "./model/options.ts";
import { type Asset, type Assets, Page, type PageSource } from "./model/Page.ts";
import type { Feature } from "./model/settings.ts";
import type { Computed, Helper } from "./render/Templates.ts";
import type { FrontmatterRule } from "./site/checks.ts";
import type { Site } from "./site/Site.ts";
import { type Sources, sourcesFor } from "./sources/Sources.ts";
import type { Place, Problem } from "./util/problems.ts";
import { readPath } from "./util/urls.ts";
import { type Data, once } from "./util/values.ts";

export interface Plugin extends PluginOf<SiteBuilder> {}
export { Page };

/** Where a builder's files come from. For our own plugins and commands: the package does not export it. */
export let sourcesOf: (builder: SiteBuilder) => Sources;
/** What a build made of the login's settings. The package does not export this either. */
export let accessRulesOf: (builder: SiteBuilder) => AccessRules;
/** The source of a layout or partial, be it the site's or its theme's. Nor is this exported. */
export let partialOf: (builder: SiteBuilder, name: string) => string | undefined;

/** Builds a site in memory. Plugins decide where the result goes. `build/Pipeline.ts` has the steps. */
export class SiteBuilder {
  /** What was asked on the command line, if one runs this builder. */
  flags: Flags = {};
  /** Where messages go. By default, nowhere. */
  reporter: Reporter = {};
  readonly #options: BuildOptions;
  readonly #pipeline: Pipeline;
  /** By the flags that name them, which may change after the constructor has run. */
  readonly #knownSources = new Map<string, Sources>();
  #lastBuild: Promise<unknown> = Promise.resolve();

  static {
    sourcesOf = (builder) => builder.#sources;
    accessRulesOf = (builder) => builder.#site.accessRules;
    partialOf = (builder, name) => builder.#site.includes.find(name, ".")?.body;
  }

  constructor(options: BuildOptions = {}) {
    this.#options = options;
    this.#pipeline = new Pipeline(this, options, () => this.#sources);
  }

  /** Adds a plugin, or a list of them. @example builder.use(plugins.standard()).use(readingTime) */
  use(plugins: Plugin | readonly Plugin[]): this {
    this.#pipeline.hooks.plugins.push(...[plugins].flat());
    this.#forgetRenders();
    return this;
  }

  /**
   * Builds, or rebuilds what changed. Returns the pages that have a URL. With a `signal`, it lets other work run
   * meanwhile, and can be called off.
   * @example const pages = await builder.build()
   */
  build({ signal }: { signal?: AbortSignal } = {}): Promise<Page[]> {
    // Tells the `sitebuilder` command that index.ts did start a build.
    channel("sitebuilder").publish("build");
    const build = this.#lastBuild.then(() => this.#pipeline.run(signal));
    this.#lastBuild = build.catch(() => {});
    return build;
  }

  /**
   * Renders one edited page against the last build, in milliseconds, as `dev` does. Undefined where only a full build can tell.
   * @example const page = await builder.previewPage("site/about.md")
   */
  previewPage(filePath: string): Promise<Page | undefined> {
    const preview = this.#lastBuild.then(() => this.#pipeline.preview(filePath));
    this.#lastBuild = preview;
    return preview;
  }

  /** The source folder, or the one that `--dir` or `--docs` names. */
  get src(): string {
    return this.#sources.top.folder;
  }

  /** The project's folder, which holds the sources. */
  get root(): string {
    return projectRootOf(this.src);
  }

  /** The folders of the site's theme, and of those that it builds on. None without a theme. */
  get themes(): readonly string[] {
    return this.#sources.themes.all.map(({ folder }) => folder);
  }

  /** Whether the theme's manifest or `data/site.yaml` turns a feature on. @example builder.hasFeature("related") */
  hasFeature(name: Feature): boolean {
    return (this.data.site as Data | undefined)?.[name] === true;
  }

  /** Where a source file is on disk, be it the site's or its theme's. @example builder.pathOf(asset.filePath) */
  pathOf(filePath: string): string {
    return this.#sources.pathOf(filePath);
  }

  /** Who may see a source file, going by its front matter and its folder. Ask after `derivePages`. @example builder.accessTo("site/team/pay.csv") */
  accessTo(filePath: string): "public" | "private" | "draft" {
    const audience = this.audienceOf(filePath);
    return audience === Audience.NOBODY
      ? "draft"
      : this.#site.accessRules.base.isWithin(audience)
        ? "public"
        : "private";
  }

  /** The same as an audience: the widest that a source file's place allows. @example builder.audienceOf("site/hr/pay.csv").groups */
  audienceOf(filePath: string): Audience {
    return this.#build.access.audienceOf(filePath);
  }

  /** Tells the core of a login's groups. Call it in `initialize`. @example builder.useAccess({ groups: ["hr"], paths: {}, coversAll: false }) */
  useAccess(settings: AccessSettings): void {
    this.#pipeline.accessSettings = settings;
  }

  /** Markdown as HTML, with the site's plugins. Eta tags stay text. @example builder.renderMarkdown("*Hi*", page) */
  renderMarkdown(text: string, page: Pick<Page, "filePath">): string {
    return this.#pipeline.markdown.render(text, page as Page);
  }

  /** False under `dev`, `doctor`, `access` and `check`, which build only in memory. A plugin should then leave the disk alone. */
  get writes(): boolean {
    return !["dev", "doctor", "access", "check"].includes(this.flags.command ?? "");
  }

  /** What the builder was made with. */
  get options(): Readonly<BuildOptions> {
    return this.#options;
  }

  get plugins(): readonly Plugin[] {
    return this.#pipeline.hooks.plugins as Plugin[];
  }

  /** The latest build's warnings. */
  get warnings(): Problem[] {
    return this.#pipeline.warnings.all;
  }

  /** How many pages the latest build rendered. The rest came from the cache. */
  get rendered(): number {
    return this.#pipeline.current?.rendered.size ?? 0;
  }

  /** What stands before every path in the site's links, such as `/docs`. Pages' and assets' URLs never include it. */
  get basePath(): string {
    return this.#site.basePath;
  }

  set basePath(path: string) {
    this.#site.basePath = path.replace(/\/+$/, "");
  }

  /** What templates see as `it.data`. Change it in `beforeBuild`. */
  get data(): Data {
    return this.#site.data;
  }

  /** This build's pages, without drafts. In `beforeBuild`, splice one out to drop it. */
  get pages(): Page[] {
    return this.#site.pages;
  }

  /** The drafts, and the pages whose date has not come. They are never rendered. */
  get withheld(): readonly Page[] {
    return this.#site.withheld;
  }

  /** This build's assets. */
  get assets(): Assets {
    return this.#site.assets;
  }

  /**
   * Pages by tag and under `all`, newest first: the public ones, or those that all of `audience` may see.
   * `withPrivate` stands for the audience of `private: true`.
   * @example builder.collections({ audience: page.audience }).get("post")
   */
  collections(
    options: { audience?: Audience; withPrivate?: boolean; language?: string } = {},
  ): Map<string, Page[]> {
    const { pages, accessRules } = this.#site;
    return collect(
      pages,
      options.audience ?? (options.withPrivate ? Audience.PRIVATE : accessRules.base),
      options.language,
    );
  }

  /** Adds a page, as if its file existed. @example builder.addPage({ filePath: "site/a.md", content: "# A" }) */
  addPage({ filePath, content, frontmatter = {}, data = {}, listed = true, ...role }: PageSource): Page {
    const page = this.#site.addPage(filePath, content, readFrontmatter(frontmatter), role);
    this.#build.access.noteMaker(page);
    return Object.assign(page, { data, listed: listed && page.frontmatter.unlisted !== true });
  }

  /**
   * Adds an unlisted copy of a page, without its aliases. It starts as that page was before `beforeBuildPage`.
   * @example builder.copyPage(page, { frontmatter: { permalink: "/print/", layout: "print" } })
   */
  copyPage(page: Page, { frontmatter, data }: Pick<PageSource, "frontmatter" | "data"> = {}): Page {
    const source = this.#pipeline.current?.unprepared.get(page) ?? page;
    const inherited = {
      ...source.frontmatter,
      ...(page.private && { private: page.frontmatter.private }),
      alias: [],
      aliases: [],
    };
    const copy = this.addPage({
      filePath: page.filePath,
      content: source.content,
      frontmatter: { ...inherited, ...frontmatter },
      data: { ...source.data, ...data },
      listed: false,
      isFallback: page.isFallback,
      original: page.original,
    });
    this.#site.copies.set(copy, page);
    return Object.assign(copy, { contentLine: page.contentLine, language: page.language });
  }

  /**
   * Adds a file. Text is written as UTF-8. If it holds anything of some pages, name them in `from`: it is then for those
   * who may see them all, whatever links to it. Otherwise it is as open as a file in `public/`.
   * @example builder.addAsset("/a.txt", page.content, { from: [page] })
   */
  addAsset(url: string, content: string | Uint8Array, { from }: { from?: readonly Page[] } = {}): Asset {
    const path = readPath(url);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    const asset = this.#build.access.addAsset({ url: path, filePath: `public${path}`, bytes }, from);
    return asset;
  }

  /**
   * Adds `it.data[name]`, computed when first read, and left out when a template lists the data.
   * @example builder.addLazyData("_total", () => builder.pages.length)
   */
  addLazyData(name: string, compute: () => unknown): void {
    Object.defineProperty(this.data, name, { get: once(compute), configurable: true });
  }

  /** The links within the site that a finished page, HTML file or stylesheet holds. @example builder.linksIn(page)[0].path */
  linksIn(output: Page | Asset): Link[] {
    return linksIn(output, this.basePath);
  }

  /**
   * The assets that any page or other asset links to, or holds the path of in a script, JSON or an attribute.
   * @example const isUsed = builder.namedAssets().has(asset)
   */
  namedAssets(): Set<Asset> {
    const graph = this.#build.access.graph();
    const outputs = [...this.pages.filter(({ url }) => url), ...this.assets];
    return new Set(
      outputs.flatMap((output) => graph.from(output, true, false).filter((asset) => asset !== output)),
    );
  }

  /**
   * The assets that some pages link to, through any number of steps. A light copy brings its original along.
   * @example builder.assetsReachedFrom([page]).has(asset)
   */
  assetsReachedFrom(pages: Page[]): Set<Asset> {
    const graph = this.#build.access.graph();
    const reached = new Set(pages.flatMap((page) => graph.from(page, false)));
    for (const asset of reached)
      for (const next of [...graph.from(asset, false), asset.source ?? asset]) reached.add(next);
    return reached;
  }

  /**
   * Memoizes `make` between builds and runs. `inputs` are plain values or bytes: a name, and all that it depends on.
   * @example builder.remember(["gzip", asset.bytes], () => gzipSync(asset.bytes))
   */
  remember<T>(inputs: unknown[], make: () => T): T {
    return this.#pipeline.cache.remember(inputs, make);
  }

  /**
   * Lets templates call `name(…)`. A page that calls it is rendered on every build, unless `pure` promises
   * that its result depends only on its arguments and on `this`, which is the page's `it`.
   * @example builder.addHelper("shout", (text: string) => text.toUpperCase(), { pure: true })
   */
  addHelper(name: string, helper: Helper, { pure = false }: { pure?: boolean } = {}): void {
    this.#pipeline.templates.addHelper(name, helper, pure);
    this.#forgetRenders();
  }

  /**
   * Adds `it[name]`, worked out whenever a template reads it, from that template's own `it`. It must depend on nothing else.
   * @example builder.addComputed("shout", (it) => String(it.title).toUpperCase())
   */
  addComputed(name: string, compute: Computed): void {
    this.#pipeline.templates.addComputed(name, compute);
    this.#forgetRenders();
  }

  /**
   * Adds a markdown-it plugin. Its result must depend only on the text and on `env.page`.
   * @example builder.useMarkdown((md) => md.set({ breaks: true }))
   */
  useMarkdown<Options extends unknown[]>(
    plugin: (md: MarkdownIt, ...options: Options) => void,
    ...options: Options
  ): void {
    this.#pipeline.markdown.use(plugin, ...options);
    this.#forgetRenders();
  }

  /**
   * Adds a markdown-it plugin that any thread can load: a module's default export, with options that are plain
   * values. Its result must depend only on those, the text and `env.filePath`.
   * @example builder.useMarkdownModule("markdown-it-abbr")
   */
  useMarkdownModule(module: URL | string | MarkdownModule, options?: unknown): void {
    this.#pipeline.markdown.useModule(module, options);
    this.#forgetRenders();
  }

  /**
   * Returns a function that runs a module's default export on a finished page and its links. On a large site,
   * other threads do that ahead of time. Call this in `initialize`.
   * @example const wordsIn = builder.usePageReader(await import("./countWords.ts"))
   */
  usePageReader<Summary>(reader: PageReader<Summary>): (page: Page) => Summary {
    const read = this.#pipeline.workers.addReader(reader);
    return (page) => read(page, this.basePath);
  }

  /**
   * Checks `key` in every page's front matter. The rule returns what is wrong, if anything.
   * @example builder.addFrontmatterRule("title", (title) => (title ? undefined : "every page needs one"))
   */
  addFrontmatterRule(key: string, rule: FrontmatterRule): void {
    this.#pipeline.rules.push([key, rule]);
  }

  /** Where a page sets a front matter key. @example builder.warn({ ...builder.placeOf(page, "date"), message }) */
  placeOf(page: Page, key: string): Place {
    return this.#site.placeOf(page.filePath, key);
  }

  /**
   * The nearest file that gives a source a front matter key, be it the source itself or a `_defaults.yaml`.
   * @example builder.declarationOf("site/hr/pay.md", "private") // { file: "site/hr/_defaults.yaml", line: 1, value: true }
   */
  declarationOf(filePath: string, key: string): Declaration | undefined {
    return this.#site.declarationOf(filePath, key);
  }

  /** Reports something that does not stop the build. @example builder.warn({ file: page.filePath, message: "no title" }) */
  warn(problem: Problem): void {
    this.#pipeline.hooks.builderUses++;
    this.#pipeline.warnings.add(problem);
  }

  /** Keeps the cache between runs, as `CachePlugin` does. @example builder.useCacheStore({ load, save }) */
  useCacheStore(store: CacheStore): void {
    this.#pipeline.store = store;
  }

  /** The cache, for a later process that runs the very same code. @example writeFileSync(file, builder.exportCache()) */
  exportCache(): Uint8Array {
    return Buffer.concat(this.#pipeline.cache.export());
  }

  /** Takes what `exportCache` gave. Call it in `initialize`. @example builder.importCache(readFileSync(file)) */
  importCache(bytes: Uint8Array): void {
    this.#pipeline.cache.import(bytes);
  }

  /** Pages that were rendered with other plugins or helpers can't be reused. */
  #forgetRenders(): void {
    if (this.#pipeline.current) this.#pipeline.cache.keepOnly(() => false);
  }

  get #sources(): Sources {
    return sourcesFor(this.flags, this.#options.src, this.#knownSources);
  }

  get #site(): Site {
    return this.#build.site;
  }

  get #build(): Build {
    this.#pipeline.hooks.builderUses++;
    if (!this.#pipeline.current) throw new Error("the site is not loaded yet: use it from beforeBuild on");
    return this.#pipeline.current;
  }
}
