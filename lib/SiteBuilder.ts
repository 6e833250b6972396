import type MarkdownIt from "markdown-it";
import type { Build } from "./Build.ts";
import { Hooks } from "./hooks.ts";
import { readFrontmatter } from "./load/frontmatter.ts";
import type { MarkdownModule } from "./markdown/Markdown.ts";
import type { BuildOptions, Flags, Reporter } from "./options.ts";
import { type Asset, Page, type PageSource } from "./Page.ts";
import type { Plugin } from "./Plugin.ts";
import type { Place, Problem } from "./problems.ts";
import { Runner } from "./Runner.ts";
import type { Helper } from "./render/Templates.ts";
import type { FrontmatterRule } from "./site/checks.ts";
import { collect } from "./site/collections.ts";
import { type Link, linksIn } from "./site/links.ts";
import type { Site } from "./site/Site.ts";
import type { PageReader } from "./threads/tasks.ts";
import { readPath } from "./urls.ts";
import type { Data } from "./values.ts";

export type { Plugin };
export { Page };

/** Builds a site in memory. Plugins decide where the result goes. */
export class SiteBuilder {
  /** What was asked on the command line, if one runs this builder. */
  flags: Flags = {};
  /** Where messages go. By default, nowhere. */
  reporter: Reporter = {};

  /** @internal Set by `dev`. A plugin calls it when work that it left running has a result. */
  onOutdated: (() => void) | undefined;

  /** @internal Set by `dev`, to hear of files outside the sources that the site is made from. */
  onOutsideFile: ((path: string) => void) | undefined;

  readonly #options: BuildOptions;
  readonly #hooks = new Hooks(this);
  readonly #runner: Runner;

  constructor(options: BuildOptions = {}) {
    this.#options = options;
    this.#runner = new Runner(this, this.#hooks, options);
  }

  use(plugin: Plugin): this {
    this.#hooks.plugins.push(plugin);
    this.#runner.forgetRenders();
    return this;
  }

  /** Builds the site and returns the pages that have a URL. Call it again to rebuild what changed. */
  build(): Promise<Page[]> {
    return this.#runner.build();
  }

  /** The source folder, or the finished one that `--dir` names. */
  get src(): string {
    return this.flags.dir ?? this.flags.src ?? this.#options.src ?? "src";
  }

  get plugins(): readonly Plugin[] {
    return this.#hooks.plugins;
  }

  /** The latest build's warnings. */
  get warnings(): Problem[] {
    return this.#runner.warnings.all;
  }

  /** How many pages the latest build rendered. The rest came from the cache. */
  get rendered(): number {
    return this.#runner.current?.rendered ?? 0;
  }

  /** @internal Whether builds write their outputs. Those of `dev` and `doctor` only look. */
  get writes(): boolean {
    return this.flags.command !== "dev" && this.flags.command !== "doctor";
  }

  /** @internal The source files of the latest build that are private, or drafts. */
  get hiddenFiles(): Set<string> {
    const { pages = [], assets = [], withheld = [] } = this.#runner.current?.site ?? {};
    return new Set(
      [...[...pages, ...assets].filter((output) => output.private), ...withheld].map(
        ({ filePath }) => filePath,
      ),
    );
  }

  /** @internal How many pages and results the latest build added to the cache. */
  get cacheGrowth(): number {
    return this.rendered + this.#runner.renderer.cache.results.added;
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

  /** This build's assets. */
  get assets(): Asset[] {
    return this.#site.assets;
  }

  /** Pages by tag, and under `all`, newest first. Private pages are left out unless asked for. */
  collections({
    withPrivate = false,
    language,
  }: {
    withPrivate?: boolean;
    language?: string;
  } = {}): Map<string, Page[]> {
    return collect(this.#site.pages, withPrivate, language);
  }

  /** Adds a page to this build, as if its file existed. Call it in `beforeBuild`. */
  addPage({ filePath, content, frontmatter = {}, data = {}, listed = true }: PageSource): Page {
    return Object.assign(this.#site.addPage(filePath, content, readFrontmatter(frontmatter)), {
      data,
      listed,
    });
  }

  /** Adds an unlisted copy of a page, without its aliases. It starts as that page was before `beforeBuildPage`. */
  copyPage(page: Page, { frontmatter, data }: Pick<PageSource, "frontmatter" | "data"> = {}): Page {
    const source = this.#latest.preparation.sourceOf(page);
    const own = { ...source.frontmatter, alias: [], aliases: [], ...frontmatter };
    const copy = this.addPage({
      ...source,
      frontmatter: own,
      data: { ...source.data, ...data },
      listed: false,
    });
    return Object.assign(copy, { contentLine: page.contentLine, language: page.language });
  }

  /** The links within the site that a finished page, an HTML file or a stylesheet holds. */
  linksIn(output: Page | Asset): Link[] {
    return linksIn(output, this.basePath);
  }

  /** @internal Returns a function that runs `reader` on a page, unless another thread has. Call it in `initialize`. */
  useReader<Summary>(reader: PageReader<Summary>): (page: Page) => Summary {
    const readAhead = this.#runner.renderer.ahead.addReader(reader);
    return (page) => readAhead(page, this.basePath) ?? reader.default(page, this.linksIn(page));
  }

  /**
   * What `make` gave for the same `inputs` in the last build, or with `CachePlugin` in the last run. The
   * inputs are plain values or bytes: all that the result depends on, and a name for what it is.
   */
  remember<T>(inputs: unknown[], make: () => T): T {
    return this.#runner.renderer.cache.results.remember(inputs, make);
  }

  /** Adds a public file to this build. Text is written as UTF-8. */
  addAsset(url: string, content: string | Uint8Array): Asset {
    const path = readPath(url);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    const asset = { url: path, filePath: `public${path}`, bytes, private: false };
    this.#site.assets.push(asset);
    return asset;
  }

  /**
   * Lets templates call `name(…)`. A page that calls it is rendered on every build, unless `pure`
   * promises that its result depends only on its arguments and on `this`, which is the page's `it`.
   */
  addHelper(name: string, helper: Helper, { pure = false }: { pure?: boolean } = {}): void {
    this.#runner.renderer.templates.addHelper(name, helper, pure);
    this.#runner.forgetRenders();
  }

  /** Adds a markdown-it plugin. Its result must depend only on the text and on `env.page`. */
  useMarkdown<Options extends unknown[]>(
    plugin: (md: MarkdownIt, ...options: Options) => void,
    ...options: Options
  ): void {
    this.#runner.renderer.markdown.use(plugin, ...options);
    this.#runner.forgetRenders();
  }

  /**
   * Adds a markdown-it plugin that any thread can load: the default export of a module, with options that
   * are plain values. Its result must depend only on those, the text and `env.filePath`.
   */
  useMarkdownModule(module: URL | string | MarkdownModule, options?: unknown): void {
    this.#runner.renderer.markdown.useModule(module, options);
    this.#runner.forgetRenders();
  }

  /** Checks `key` in every page's front matter. The rule returns what is wrong, or nothing. */
  addFrontmatterRule(key: string, rule: FrontmatterRule): void {
    this.#runner.rules.push([key, rule]);
  }

  /** The file and line at which a page sets a front matter key, for a problem about it. */
  placeOf(page: Page, key: string): Place {
    return this.#site.placeOf(page.filePath, key);
  }

  /** Reports something that does not stop the build. */
  warn(problem: Problem): void {
    // A render hook that warns did more than look, and must run again next time.
    this.#runner.siteReads++;
    this.#runner.warnings.add(problem);
  }

  /** The rendered pages, for a later process that runs the very same code to `importCache`. */
  exportCache(): Uint8Array {
    return Buffer.concat(this.cachePieces());
  }

  /** @internal The same, without the memory that joining it takes. */
  cachePieces(): Uint8Array[] {
    return this.#runner.renderer.cache.export();
  }

  /** Takes what `exportCache` gave. Call it in `initialize`. */
  importCache(bytes: Uint8Array): void {
    this.#runner.renderer.cache.import(bytes);
  }

  /** @internal Says that `importCache` will be called by the time `loading` resolves. Sources are loaded meanwhile. */
  expectCache(loading: Promise<void>): void {
    this.#runner.cacheToCome = loading;
  }

  get #latest(): Build {
    this.#runner.siteReads++;
    if (!this.#runner.current) throw new Error("the site is not loaded yet: use it from beforeBuild on");
    return this.#runner.current;
  }

  get #site(): Site {
    return this.#latest.site;
  }
}
