import { relative, resolve } from "node:path";
import { type CacheStore, RenderCache } from "../cache/RenderCache.ts";
import { DocsFolder } from "../sources/DocsFolder.ts";
import { listSources } from "../sources/ProjectFolder.ts";
import { type LoadEvents, Loader, read, type Source } from "../load/Loader.ts";
import { lineOfPath } from "../load/schemaFaults.ts";
import { isSettings, Themes } from "../sources/Themes.ts";
import { Markdown } from "../markdown/Markdown.ts";
import { type BuildOptions, checkOptions, type Flags, type Reporter } from "../model/options.ts";
import type { Page } from "../model/Page.ts";
import { Templates } from "../render/Templates.ts";
import { AccessRules } from "../access/AccessRules.ts";
import { checkSettings } from "../site/checkSettings.ts";
import { checkNotEmpty, checkUrls, type FrontmatterRules } from "../site/checks.ts";
import { restorePinned } from "../site/integrity.ts";
import type { GraphTools } from "../access/ReferenceGraph.ts";
import { Site } from "../site/Site.ts";
import { markUnlisted } from "../site/unlisted.ts";
import { hiddenFilesOf, hideByFolder, hideByReferences } from "../access/Visibility.ts";
import { BuildError, isBuildError, type Problem, Problems } from "../util/problems.ts";
import type { Data } from "../util/values.ts";
import { Warnings } from "../util/Warnings.ts";
import { type Build, pauser } from "./Build.ts";
import { Hooks } from "./Hooks.ts";
import { relocateExpressions } from "./liveExpressions.ts";
import type { AnyPlugin, Publish } from "./Plugin.ts";
import { preparePages } from "./preparePages.ts";
import { previewPage } from "./previewPage.ts";
import { checkNearMisses, removeLocations, reportHeld, reportUnreached } from "./privacy.ts";
import { renderPages } from "./renderPages.ts";
import { Workers } from "./threads/Workers.ts";

/** What the pipeline reads of the `SiteBuilder`. Hooks get the whole of it. */
interface Builder {
  flags: Flags;
  reporter: Reporter;
  src: string;
  writes: boolean;
}

/** The steps of a build, and all that lasts from one build to the next. */
export class Pipeline {
  readonly themes: Themes = new Themes();
  readonly warnings: Warnings = new Warnings(
    (problem) => this.#builder.reporter.warn?.(problem),
    (problem) => this.#locate(problem),
  );
  readonly workers: Workers = new Workers();
  readonly markdown: Markdown = new Markdown((filePath, text) => this.workers.htmlOf(filePath, text));
  readonly templates: Templates = new Templates(this.markdown);
  readonly cache: RenderCache = new RenderCache(this.templates.placeholders);
  readonly rules: FrontmatterRules = [];
  readonly graphTools: GraphTools = {
    remember: (inputs, make) => this.cache.memos.remember(inputs, make),
    renderMarkdown: (page) => this.markdown.renderUnchecked(page),
  };
  readonly hooks: Hooks;
  store: CacheStore | undefined;
  access: AccessRules = new AccessRules();
  /** The latest build, once its sources are loaded. */
  current: Build | undefined;
  #finished: Build | undefined;
  #settings: Source | undefined;
  readonly #builder: Builder;
  readonly #options: BuildOptions;
  readonly #loader = new Loader();
  readonly #attachments = new Loader();
  #docs: DocsFolder | undefined;
  readonly #initialized = new Set<AnyPlugin>();

  constructor(builder: Builder, options: BuildOptions) {
    this.#builder = builder;
    this.#options = options;
    this.hooks = new Hooks(builder, this.warnings);
  }

  /** The folder of Markdown, under `--docs`. */
  get docs(): DocsFolder | undefined {
    const { docs } = this.#builder.flags;
    this.#docs ??= typeof docs === "string" ? new DocsFolder(docs) : undefined;
    return this.#docs;
  }

  pathOf(filePath: string): string {
    return (
      this.themes.origins.get(filePath) ?? this.docs?.pathOf(filePath) ?? resolve(this.#builder.src, filePath)
    );
  }

  /** Renders an edited page against the last finished build. Its warnings and errors are left for the next full one. */
  async preview(filePath: string): Promise<Page | undefined> {
    const build = this.#finished;
    if (!build) return undefined;
    this.current = build;
    this.hooks.pause = undefined;
    try {
      return await this.warnings.muted(() =>
        previewPage(
          build,
          read({ filePath, onDisk: this.pathOf(filePath), role: this.docs && "note" })?.source,
        ),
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
    const { site, hooks, reporter } = build;
    try {
      hideByFolder(site);
      await hooks.runAll(problems, "onAssetsLoaded", site.assets);
      await hooks.runAll(problems, "beforeBuild");
      await preparePages(build, this.templates, this.rules);
      checkNotEmpty(site, problems);
      reportHeld(build);

      await renderPages(build, this.templates, this.cache, this.workers);
      markUnlisted(site.pages);
      restorePinned(site, this.warnings.add);
      let unreached = hideByReferences(site, this.graphTools, problems);
      checkUrls(site, problems);
      problems.throwIfAny();

      const pages = site.pages.filter((page) => page.url);
      await this.#review(pages, "checkSite", (error) => problems.catch(error));
      problems.throwIfAny();
      await this.#review(pages, "afterBuild");
      if (hooks.has("afterBuild")) {
        unreached = hideByReferences(site, this.graphTools, problems);
        checkUrls(site, problems);
      }
      // A folder of Markdown is full of files that were never meant for the site.
      if (!this.docs) reportUnreached(build, unreached);
      removeLocations(build, this.#builder.flags.dir !== undefined);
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
      reporter.hidden?.(() => new Set([...hiddenFilesOf(site)].map((file) => this.#nameOf(file))));
    }
  }

  /** Names the place to mend: a theme's file, a setting's line, or the file that a page for another language was copied from. */
  #locate(problem: Problem): Problem {
    const found = this.#locateInProject(problem);
    return this.#docs && found.file ? { ...found, file: this.#nameOf(found.file) } : found;
  }

  /** A source's path from the folder that the user named. */
  #nameOf(filePath: string): string {
    const docs = /^(site\/|data\/site\.)/.test(filePath) && this.#docs;
    return docs ? relative(docs.root, docs.pathOf(filePath)).replaceAll("\\", "/") : filePath;
  }

  #locateInProject(problem: Problem): Problem {
    const { file = "", line, message } = problem;
    const settings = this.#settings;
    if (file === "data/site.yaml" && settings?.kind === "data")
      return {
        ...problem,
        file: settings.filePath,
        line: line ?? lineOfPath(settings.text ?? "", message.split(":", 1)),
      };
    const original = this.current?.site.copiedFrom.get(file);
    return this.themes.locate(original ? { ...problem, file: original } : problem);
  }

  /** Explains failed templates, if a plugin that their theme needs is off. */
  #missingPlugins({ problems }: BuildError): Problem | undefined {
    const missing = this.themes.all
      .flatMap(({ manifest }) => manifest?.needs ?? [])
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
    this.cache.memos.startBuild();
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
    const { flags, reporter, src } = this.#builder;
    const { publish = [], concurrency = 8 } = this.#options;
    // The saved cache is read while the sources are. One that can't be read only costs time.
    const saved = this.current ? undefined : this.store?.load();
    const importing = saved?.then((bytes) => cache.import(bytes)).catch(() => {});
    const { docs } = this;
    const files =
      docs?.list() ?? (flags.dir === undefined ? listSources(src, publish, problems, reporter) : []);
    if (cache.empty && !saved) await workers.start(files.length, concurrency, this.markdown);
    const events: LoadEvents = {
      problems,
      warn: warnings.add,
      onPage: (page) => workers.onLoaded(page),
      onImport: (path) => reporter.dependency?.(path),
      pause: hooks.pause,
    };
    let own = await this.#loader.load(files, events);
    if (docs)
      own = docs.withSettings(
        [...own, ...(await this.#attachments.load(docs.filesNamedIn(own), events))],
        problems,
      );
    const sources = await this.themes.under(own, src, events);
    this.#settings = own.find(isSettings);
    const refused = await checkSettings(own, this.themes.all, problems, warnings.add);
    await importing;

    const drafts =
      flags.drafts ||
      (this.#options.drafts ?? /^\s*(true|yes|on|1)\s*$/i.test(process.env.BUILD_DRAFTS ?? ""));
    const site = new Site(sources, this.themes.all, { ...this.#options, drafts }, this.access, problems);
    // The build goes on, to find its other errors, and these would only cause more.
    for (const key of refused) delete (site.data.site as Data)[key];
    const progress = { failed: new Set<Page>(), rendered: new Set<Page>(), unprepared: new Map() };
    this.current = { site, hooks, problems, warnings, reporter, concurrency, ...progress };
    checkNearMisses(this.current, own);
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
  async #publish(pages: Page[], { hooks, problems, rendered }: Build): Promise<void> {
    const ready = await hooks.runAll(problems, "prepareOutput", pages);
    problems.throwIfAny();
    this.cache.memos.dropUnused();
    if (!this.#builder.writes) return;
    // On a large site, rendering a few pages again next time is quicker than saving them all now.
    const negligible = pages.length > 1000 ? pages.length / 100 : 0;
    if (rendered.size + this.cache.memos.added > negligible) this.store?.save(() => this.cache.export());
    for (const [plugin, publish] of ready)
      if (typeof publish === "function") await hooks.blame(plugin, "prepareOutput", publish as Publish);
  }
}
