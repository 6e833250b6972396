import { relocateExpressions } from "./live/Placeholders.ts";
import type { Page } from "./Page.ts";
import type { Plugin, Publish } from "./Plugin.ts";
import type { Renderer, RenderJob } from "./render/Renderer.ts";
import { checkFrontmatter, checkNotEmpty, checkUrls, type FrontmatterRule } from "./site/checks.ts";
import { restorePinned } from "./site/integrity.ts";
import { Preparation } from "./site/Preparation.ts";
import type { Site } from "./site/Site.ts";
import { hideByFolder, hideByUse } from "./site/visibility.ts";

/** One build, from a loaded site to its outputs. */
export class Build {
  readonly site: Site;
  readonly preparation: Preparation;
  /** How many pages were rendered, and not taken from the cache. */
  rendered = 0;
  readonly #renderer: Renderer;
  readonly #job: RenderJob;

  constructor(site: Site, renderer: Renderer, job: RenderJob) {
    this.site = site;
    this.preparation = new Preparation(site, renderer, job);
    this.#renderer = renderer;
    this.#job = job;
  }

  async run(rules: [string, FrontmatterRule][]): Promise<Page[]> {
    const { site } = this;
    const { hooks, problems } = this.#job;
    hideByFolder(site);
    await hooks.runAll(problems, "onAssetsLoaded", site.assets);
    await hooks.runAll(problems, "beforeBuild");
    await this.preparation.run((pages) => checkFrontmatter(site, pages, rules, problems));
    checkNotEmpty(site, problems);
    this.#reportFuture();
    this.rendered = await this.#renderer.render(site, this.#job);
    restorePinned(site, this.#job.warn);
    hideByUse(site);
    checkUrls(site, problems);
    problems.throwIfAny();

    const pages = site.pages.filter((page) => page.url);
    await this.#review(pages, (plugin) =>
      hooks.call(plugin, "checkSite", pages).catch((error) => problems.catch(error)),
    );
    problems.throwIfAny();
    await this.#review(pages, (plugin) => hooks.call(plugin, "afterBuild", pages));
    if (hooks.has("afterBuild")) {
      hideByUse(site);
      checkUrls(site, problems);
    }
    return pages;
  }

  /** Every output plugin gets ready before any writes, so that one's refusal leaves all outputs as they were. */
  async publish(pages: Page[], writes: boolean): Promise<void> {
    const { hooks, problems } = this.#job;
    const ready: [Plugin, unknown][] = [];
    for (const plugin of hooks.plugins)
      ready.push([
        plugin,
        await hooks.call(plugin, "prepareOutput", pages).catch((error) => problems.catch(error)),
      ]);
    problems.throwIfAny();
    this.#renderer.cache.results.dropUnused();
    for (const [plugin, publish] of writes ? ready : []) {
      if (typeof publish === "function") await hooks.blame(plugin, "prepareOutput", publish as Publish);
    }
  }

  /** Gives each plugin the finished pages, and keeps track of live expressions in any that it edits. */
  async #review(pages: Page[], call: (plugin: Plugin) => Promise<unknown>): Promise<void> {
    const live = pages.filter((page) => page.expressions.length);
    for (const plugin of this.#job.hooks.plugins) {
      const before = live.map(({ output, expressions }) => ({ output, expressions }));
      await call(plugin);
      for (const [index, page] of live.entries()) relocateExpressions(page, before[index] ?? page);
    }
  }

  #reportFuture(): void {
    const { length } = this.site.withheld.filter(({ frontmatter }) => !frontmatter.draft);
    if (length)
      this.#job.reporter.info?.(
        `Held back ${length} ${length > 1 ? "pages" : "page"} dated in the future. --drafts shows what is held.`,
      );
  }
}
