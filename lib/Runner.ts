import { Build } from "./Build.ts";
import type { Hooks } from "./hooks.ts";
import { listBuiltFolder } from "./load/builtFolder.ts";
import { listSources } from "./load/files.ts";
import { Loader } from "./load/Loader.ts";
import { type BuildOptions, checkOptions } from "./options.ts";
import type { Page } from "./Page.ts";
import type { Plugin } from "./Plugin.ts";
import { Problems } from "./problems.ts";
import { Renderer } from "./render/Renderer.ts";
import type { SiteBuilder } from "./SiteBuilder.ts";
import type { FrontmatterRule } from "./site/checks.ts";
import { Site } from "./site/Site.ts";
import { Warnings } from "./Warnings.ts";

/** Runs a builder's builds one after another, and holds what lasts from one to the next. */
export class Runner {
  readonly renderer: Renderer = new Renderer();
  readonly rules: [key: string, rule: FrontmatterRule][] = [];
  readonly warnings: Warnings = new Warnings((problem) => this.#builder.reporter.warn?.(problem));
  /** The latest build, once its sources are loaded. */
  current: Build | undefined;
  /** Resolves once a cache that is still being read has been imported. */
  cacheToCome: Promise<void> | undefined;
  /** How often plugins have asked for the site, or have warned. */
  siteReads = 0;
  readonly #builder: SiteBuilder;
  readonly #hooks: Hooks;
  readonly #options: BuildOptions;
  readonly #loader = new Loader();
  readonly #initialized = new Set<Plugin>();
  #lastBuild: Promise<unknown> = Promise.resolve();

  constructor(builder: SiteBuilder, hooks: Hooks, options: BuildOptions) {
    this.#builder = builder;
    this.#hooks = hooks;
    this.#options = options;
  }

  build(): Promise<Page[]> {
    const build = this.#lastBuild.then(() => this.#build()).finally(() => this.renderer.ahead.stop());
    this.#lastBuild = build.then(
      () => {},
      () => {},
    );
    return build;
  }

  /** What was rendered under other rules can't be reused. */
  forgetRenders(): void {
    if (this.current) this.renderer.cache.keepOnly(() => false);
  }

  async #build(): Promise<Page[]> {
    const problems = new Problems();
    this.warnings.clear();
    this.renderer.cache.results.startBuild();
    await this.#initialize(problems);
    problems.throwIfAny();

    const build = new Build(await this.#load(problems), this.renderer, {
      problems,
      hooks: this.#hooks,
      concurrency: this.#concurrency,
      reporter: this.#builder.reporter,
      failed: new Set(),
      siteReads: () => this.siteReads,
      warn: this.warnings.add,
      noteWarnings: this.warnings.note,
    });
    this.current = build;
    const pages = await build.run(this.rules);
    await build.publish(pages, this.#builder.writes);
    return pages;
  }

  async #initialize(problems: Problems): Promise<void> {
    problems.attempt(() => checkOptions(this.#options));
    for (const plugin of this.#hooks.plugins) {
      if (this.#initialized.has(plugin)) continue;
      await this.#hooks
        .call(plugin, "initialize")
        .then(() => this.renderer.markdown.loaded())
        .then(
          () => this.#initialized.add(plugin),
          (error) => problems.catch(error),
        );
    }
    for (const warning of this.#hooks.misspelt()) this.warnings.add(warning);
  }

  async #load(problems: Problems): Promise<Site> {
    const builder = this.#builder;
    const { ahead, markdown, cache } = this.renderer;
    const { dir, exclude = [] } = builder.flags;
    const { publish = [] } = this.#options;
    const { files, notes } =
      dir === undefined
        ? listSources(builder.src, publish, problems)
        : listBuiltFolder(dir, exclude, publish);
    for (const note of notes) builder.reporter.info?.(note);
    if (dir === undefined && cache.empty && !this.cacheToCome)
      await ahead.start(files.length, this.#concurrency, markdown);
    const sources = await this.#loader.load(files, {
      problems,
      warn: this.warnings.add,
      onPage: (page) => ahead.onLoaded(page),
      onImport: (path) => builder.onOutsideFile?.(path),
    });
    await this.cacheToCome;
    const drafts =
      builder.flags.drafts ||
      (this.#options.drafts ?? /^\s*(true|yes|on|1)\s*$/i.test(process.env.BUILD_DRAFTS ?? ""));
    return new Site(sources, { ...this.#options, drafts }, problems);
  }

  get #concurrency(): number {
    return this.#options.concurrency ?? 8;
  }
}
