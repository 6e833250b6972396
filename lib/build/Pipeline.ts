import { Access } from "../access/Access.ts";
import { AccessRules, type AccessSettings } from "../access/AccessRules.ts";
import { type CacheStore, RenderCache } from "../cache/RenderCache.ts";
import { Markdown } from "../markdown/Markdown.ts";
import { type BuildOptions, checkOptions, type Flags, type Reporter } from "../model/options.ts";
import type { Page } from "../model/Page.ts";
import { Templates } from "../render/Templates.ts";
import { checkSettings } from "../site/checkSettings.ts";
import { checkNotEmpty, checkUrls, type FrontmatterRules } from "../site/checks.ts";
import { restorePinned } from "../site/integrity.ts";
import { Site } from "../site/Site.ts";
import { markUnlisted } from "../site/unlisted.ts";
import type { LoadContext } from "../sources/SourceProvider.ts";
import type { Sources } from "../sources/Sources.ts";
import { BuildError, isBuildError, type Problem, Problems } from "../util/problems.ts";
import type { Data } from "../util/values.ts";
import { Warnings } from "../util/Warnings.ts";
import { type Build, pauser } from "./Build.ts";
import { Hooks } from "./Hooks.ts";
import { relocateExpressions } from "./liveExpressions.ts";
import type { AnyPlugin, Publish } from "./Plugin.ts";
import { preparePages } from "./preparePages.ts";
import { previewPage } from "./previewPage.ts";
import { renderPages } from "./renderPages.ts";
import { Workers } from "./threads/Workers.ts";

/** What the pipeline reads of the `SiteBuilder`. Hooks get the whole of it. */
interface Builder {
  flags: Flags;
  reporter: Reporter;
  writes: boolean;
}

/** The steps of a build, and all that lasts from one build to the next. */
export class Pipeline {
  readonly warnings: Warnings = new Warnings(
    (problem) => this.#builder.reporter.warn?.(problem),
    (problem) => this.#locate(problem),
  );
  readonly workers: Workers = new Workers();
  readonly markdown: Markdown = new Markdown((filePath, text) => this.workers.htmlOf(filePath, text));
  readonly templates: Templates = new Templates(this.markdown);
  readonly cache: RenderCache = new RenderCache(this.templates.placeholders);
  readonly rules: FrontmatterRules = [];
  readonly hooks: Hooks;
  store: CacheStore | undefined;
  accessSettings: Partial<AccessSettings> = {};
  /** The latest build, once its sources are loaded. */
  current: Build | undefined;
  #finished: Build | undefined;
  readonly #builder: Builder;
  readonly #options: BuildOptions;
  readonly #sources: () => Sources;
  readonly #initialized = new Set<AnyPlugin>();

  constructor(builder: Builder, options: BuildOptions, sources: () => Sources) {
    this.#builder = builder;
    this.#sources = sources;
    this.#options = options;
    this.hooks = new Hooks(builder, this.warnings);
  }

  /** Renders an edited page against the last finished build. Its warnings and errors are left for the next full one. */
  async preview(filePath: string): Promise<Page | undefined> {
    const build = this.#finished;
    if (!build) return undefined;
    this.current = build;
    this.hooks.pause = undefined;
    try {
      return await this.warnings.muted(() =>
        previewPage(build, this.#sources().of(filePath).readPage(filePath)),
      );
    } catch {
      return undefined;
    }
  }

  async run(signal?: AbortSignal): Promise<Page[]> {
    const problems = new Problems();
    // `preview` needs the last finished build if this one is aborted. Without a signal it can't be, so free that memory now.
    if (!signal) this.#finished = undefined;
    this.hooks.pause = signal && pauser(signal);
    await this.#initialize(problems);
    const build = await this.#load(problems);
    const { site, access, hooks, reporter } = build;
    try {
      access.hideByFolder();
      await hooks.runAll(problems, "onAssetsLoaded", site.assets);
      await hooks.runAll(problems, "beforeBuild");
      await preparePages(build, this.templates, this.rules);
      checkNotEmpty(site, problems);

      await renderPages(build, this.templates, this.cache, this.workers);
      markUnlisted(site.pages);
      restorePinned(site, this.warnings.add);
      access.hideByReferences();
      checkUrls(site, problems);
      problems.throwIfAny();

      const pages = site.pages.filter((page) => page.url);
      await this.#review(pages, "checkSite", (error) => problems.catch(error));
      problems.throwIfAny();
      await this.#review(pages, "afterBuild");
      if (hooks.has("afterBuild")) {
        access.hideByReferences();
        checkUrls(site, problems);
      }
      access.checkFinished();
      problems.throwIfAny();
      await this.#publish(pages, build);
      this.#finished = build;
      return pages;
    } catch (error) {
      signal?.throwIfAborted();
      this.#finished = undefined;
      if (!isBuildError(error)) throw error;
      throw new BuildError(
        this.#missingPlugins(error) ?? error.problems.map((problem) => this.#locate(problem)),
      );
    } finally {
      this.workers.stop();
      const nameOf = (file: string): string => this.#sources().of(file).nameOf(file);
      reporter.hidden?.(() => new Set(access.hiddenFiles().map(nameOf)));
    }
  }

  /** Makes a problem name the file to mend. For a page that stands in for a missing translation, that is the original. */
  #locate(problem: Problem): Problem {
    const original = this.current?.site.copiedFrom.get(problem.file ?? "");
    return this.#sources().locate(original ? { ...problem, file: original } : problem);
  }

  /** Explains failed templates, if a plugin that their theme needs is off. */
  #missingPlugins({ problems }: BuildError): Problem | undefined {
    const missing = this.#sources()
      .themes.all.flatMap(({ manifest }) => manifest?.needs ?? [])
      .filter((name) => !this.hooks.plugins.some((plugin) => "section" in plugin && plugin.section === name));
    if (!missing.length || !problems.some(({ message }) => message.startsWith("template error")))
      return undefined;
    return {
      message: `the theme needs ${missing.map((name) => `plugins.${name}`).join(" and ")}, which ${missing.length > 1 ? "are" : "is"} off`,
      hint: "Remove the false in config.ts. In index.ts, write builder.use(plugins.standard(config.plugins)).",
    };
  }

  async #initialize(problems: Problems): Promise<void> {
    this.warnings.clear();
    this.hooks.failures.clear();
    problems.attempt(() => checkOptions(this.#options));
    for (const plugin of this.hooks.plugins) {
      if (this.#initialized.has(plugin)) continue;
      try {
        await this.hooks.call(plugin, "initialize");
        await this.markdown.loaded();
        this.#initialized.add(plugin);
      } catch (error) {
        problems.catch(error);
      }
    }
    for (const warning of this.hooks.misspelt()) this.warnings.add(warning);
    problems.throwIfAny();
  }

  async #load(problems: Problems): Promise<Build> {
    const { hooks, warnings, workers, cache } = this;
    const { flags, reporter } = this.#builder;
    const sources = this.#sources();
    const { publish = [], concurrency = 8 } = this.#options;
    // The saved cache is read while the sources are. One that can't be read only costs time.
    const saved = this.current ? undefined : this.store?.load();
    const importing = saved?.then((bytes) => cache.import(bytes)).catch(() => {});
    const context: LoadContext = {
      problems,
      reporter,
      publish,
      warn: warnings.add,
      remember: cache.remember,
      onPage: (page) => workers.onLoaded(page),
      onImport: (path) => reporter.dependency?.(path),
      pause: hooks.pause,
    };
    const { own, all } = await sources.load(context, async (files) => {
      const count = files.filter(({ role }) => role !== "file").length;
      if (cache.empty && !saved) await workers.start(count, concurrency, this.markdown);
    });
    const refused = await checkSettings(own, sources.themes.all, problems, warnings.add);
    await importing;

    const drafts =
      flags.drafts ||
      (this.#options.drafts ?? /^\s*(true|yes|on|1)\s*$/i.test(process.env.BUILD_DRAFTS ?? ""));
    const accessRules = new AccessRules(this.accessSettings, own);
    const site = new Site(all, sources, { ...this.#options, drafts }, accessRules, problems);
    // The build goes on to find its other errors. Invalid settings are dropped, so that they cause no more.
    for (const key of refused) delete (site.data.site as Data)[key];
    const progress = { failed: new Set<Page>(), rendered: new Set<Page>(), unprepared: new Map() };
    const renderMarkdown = (page: Page): string => this.markdown.renderUnchecked(page);
    const access = new Access(site, {
      ...context,
      sources,
      own,
      all,
      renderMarkdown,
      runningPlugin: () => hooks.running,
    });
    hooks.afterEach = () => access.adoptAssets();
    this.current = { site, access, hooks, problems, warnings, reporter, concurrency, ...progress };
    access.checkSources();
    return this.current;
  }

  /** Gives each plugin the finished pages, and keeps track of the live expressions in any that it edits. */
  async #review(
    pages: Page[],
    hook: "checkSite" | "afterBuild",
    onError?: (error: unknown) => void,
  ): Promise<void> {
    const live = pages.filter((page) => page.expressions.length);
    for (const plugin of this.hooks.plugins) {
      const before = live.map(({ output, expressions }) => ({ output, expressions }));
      await this.hooks.call(plugin, hook, pages).catch(onError);
      for (const [index, page] of live.entries()) relocateExpressions(page, before[index] ?? page);
    }
  }

  /** Every output gets ready before any is written, so that one's refusal leaves them all as they were. */
  async #publish(pages: Page[], { access, hooks, problems, rendered }: Build): Promise<void> {
    const ready = await hooks.runAll(problems, "prepareOutput", pages);
    access.checkBytes();
    problems.throwIfAny();
    const { added } = this.cache.memos.sweep();
    if (!this.#builder.writes) return;
    // On a large site, rendering a few pages again next time is quicker than saving them all now.
    const negligible = pages.length > 1000 ? pages.length / 100 : 0;
    if (rendered.size + added > negligible) this.store?.save(() => this.cache.export());
    for (const [plugin, publish] of ready)
      if (typeof publish === "function") await hooks.blame(plugin, "prepareOutput", publish as Publish);
  }
}
