import type MarkdownIt from "markdown-it";
import { Hooks } from "./hooks.ts";
import { relocateExpressions } from "./live/Placeholders.ts";
import { readFrontmatter } from "./load/frontmatter.ts";
import { Loader } from "./load/Loader.ts";
import { type BuildOptions, checkOptions, type Flags, type Reporter } from "./options.ts";
import { type Asset, Page, type PageSource } from "./Page.ts";
import type { Plugin, Publish } from "./Plugin.ts";
import { describeProblem, type Place, type Problem, Problems } from "./problems.ts";
import { Renderer } from "./render/Renderer.ts";
import type { Helper } from "./render/Templates.ts";
import { checkFrontmatter, checkNotEmpty, checkUrls, type FrontmatterRule } from "./site/checks.ts";
import { collect } from "./site/collections.ts";
import { Site } from "./site/Site.ts";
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

  readonly #options: BuildOptions;
  readonly #hooks = new Hooks(this);
  readonly #loader = new Loader();
  readonly #renderer = new Renderer();
  readonly #rules: [key: string, rule: FrontmatterRule][] = [];
  readonly #initialized = new Set<Plugin>();
  readonly #warnings = new Map<string, Problem>();
  #loaded: Site | undefined;
  #siteReads = 0;
  #rendered = 0;
  #lastBuild: Promise<unknown> = Promise.resolve();

  constructor(options: BuildOptions = {}) {
    this.#options = options;
  }

  use(plugin: Plugin): this {
    this.#hooks.plugins.push(plugin);
    this.#forgetRenders();
    return this;
  }

  /** Builds the site and returns the pages that have a URL. Call it again to rebuild what changed. */
  build(): Promise<Page[]> {
    const build = this.#lastBuild
      .then(() => this.#build())
      .finally(() => this.#renderer.markdown.stopThreads());
    this.#lastBuild = build.then(
      () => {},
      () => {},
    );
    return build;
  }

  async #build(): Promise<Page[]> {
    const hooks = this.#hooks;
    const problems = new Problems();
    this.#warnings.clear();
    await this.#initialize(problems);
    problems.throwIfAny();

    const site = this.#load(problems);
    await hooks.runAll(problems, "onAssetsLoaded", site.assets);
    await hooks.runAll(problems, "beforeBuild");
    checkNotEmpty(site, problems);
    checkFrontmatter(site, this.#rules, problems);
    this.#renderer.resolvePermalinks(site, problems);
    await this.#render(site, problems);
    checkUrls(site, problems);
    problems.throwIfAny();

    const pages = site.pages.filter((page) => page.url);
    const live = new Map(pages.filter((page) => page.expressions.length).map((page) => [page, page.output]));
    await hooks.runAll(problems, "checkSite", pages);
    problems.throwIfAny();
    for (const plugin of hooks.plugins) await hooks.call(plugin, "afterBuild", pages);
    for (const [page, before] of live) relocateExpressions(page, before);
    if (hooks.has("afterBuild")) checkUrls(site, problems);
    await this.#publish(pages, problems);
    return pages;
  }

  async #initialize(problems: Problems): Promise<void> {
    problems.attempt(() => checkOptions(this.#options));
    for (const plugin of this.#hooks.plugins) {
      if (this.#initialized.has(plugin)) continue;
      await this.#hooks.call(plugin, "initialize").then(
        () => this.#initialized.add(plugin),
        (error) => problems.catch(error),
      );
    }
  }

  #load(problems: Problems): Site {
    const { markdown, cache } = this.#renderer;
    const sources = this.#loader.load(this.src, {
      problems,
      warn: (problem) => this.warn(problem),
      onPage: (page, fileCount) => cache.empty && markdown.renderAhead(page, fileCount, this.#concurrency),
    });
    this.#loaded = new Site(sources, this.#options.drafts ?? process.env.BUILD_DRAFTS === "true", problems);
    return this.#loaded;
  }

  async #render(site: Site, problems: Problems): Promise<void> {
    this.#rendered = await this.#renderer.render(site, {
      problems,
      hooks: this.#hooks,
      concurrency: this.#concurrency,
      reporter: this.reporter,
      siteReads: () => this.#siteReads,
      warn: (problem) => this.warn(problem),
    });
  }

  /** Every output plugin gets ready before any writes, so that one's refusal leaves all outputs as they were. */
  async #publish(pages: Page[], problems: Problems): Promise<void> {
    const hooks = this.#hooks;
    const ready: [Plugin, unknown][] = [];
    for (const plugin of hooks.plugins) {
      ready.push([
        plugin,
        await hooks.call(plugin, "prepareOutput", pages).catch((error) => problems.catch(error)),
      ]);
    }
    problems.throwIfAny();
    if (this.flags.command === "dev" || this.flags.command === "doctor") return;
    for (const [plugin, publish] of ready) {
      if (typeof publish === "function") await hooks.blame(plugin, "prepareOutput", publish as Publish);
    }
  }

  /** The source folder. */
  get src(): string {
    return this.flags.src ?? this.#options.src ?? "src";
  }

  get plugins(): readonly Plugin[] {
    return this.#hooks.plugins;
  }

  /** The latest build's warnings. */
  get warnings(): Problem[] {
    return [...this.#warnings.values()];
  }

  /** How many pages the latest build rendered. The rest came from the cache. */
  get rendered(): number {
    return this.#rendered;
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
  collections({ withPrivate = false }: { withPrivate?: boolean } = {}): Map<string, Page[]> {
    return collect(this.#site.pages, withPrivate);
  }

  /** Adds a page to this build, as if its file existed. Call it in `beforeBuild`. */
  addPage({ filePath, content, frontmatter = {}, data = {}, listed = true }: PageSource): Page {
    return Object.assign(this.#site.addPage(filePath, content, readFrontmatter(frontmatter)), {
      data,
      listed,
    });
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
    this.#renderer.templates.addHelper(name, helper, pure);
    this.#forgetRenders();
  }

  /** Adds a markdown-it plugin. Its result must depend only on the text and on `env.page`. */
  useMarkdown<Options extends unknown[]>(
    plugin: (md: MarkdownIt, ...options: Options) => void,
    ...options: Options
  ): void {
    this.#renderer.markdown.use(plugin, ...options);
    this.#forgetRenders();
  }

  /** Checks `key` in every page's front matter. The rule returns what is wrong, or nothing. */
  addFrontmatterRule(key: string, rule: FrontmatterRule): void {
    this.#rules.push([key, rule]);
  }

  /** The file and line at which a page sets a front matter key, for a problem about it. */
  placeOf(page: Page, key: string): Place {
    return this.#site.placeOf(page.filePath, key);
  }

  /** Reports something that does not stop the build. */
  warn(problem: Problem): void {
    const key = describeProblem(problem);
    if (!this.#warnings.has(key)) this.reporter.warn?.(problem);
    this.#warnings.set(key, problem);
  }

  /** The rendered pages, for a later process that runs the very same code to `importCache`. */
  exportCache(): Uint8Array {
    return this.#renderer.cache.export();
  }

  /** Takes what `exportCache` gave. Call it in `initialize`. */
  importCache(bytes: Uint8Array): void {
    this.#renderer.cache.import(bytes);
  }

  get #concurrency(): number {
    return this.#options.concurrency ?? 8;
  }

  get #site(): Site {
    this.#siteReads++;
    if (!this.#loaded) throw new Error("the site is not loaded yet: use it from beforeBuild on");
    return this.#loaded;
  }

  /** What was rendered under other rules can't be reused. */
  #forgetRenders(): void {
    if (this.#loaded) this.#renderer.cache.keepOnly(() => false);
  }
}
