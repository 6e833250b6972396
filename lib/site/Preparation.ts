import type { Page, PageSource } from "../Page.ts";
import { Problems } from "../problems.ts";
import { forEachPage, type Renderer, type RenderJob } from "../render/Renderer.ts";
import { clone } from "../values.ts";
import type { Site } from "./Site.ts";

/** Settles every page's facts, and only then lets plugins make pages from other pages. */
export class Preparation {
  readonly #site: Site;
  readonly #renderer: Renderer;
  readonly #job: RenderJob;
  /** Each page as it was before `beforeBuildPage`. */
  readonly #before = new Map<Page, Pick<Page, "content" | "frontmatter" | "data">>();

  constructor(site: Site, renderer: Renderer, job: RenderJob) {
    this.#site = site;
    this.#renderer = renderer;
    this.#job = job;
  }

  /** `check` gets each page once, before its `beforeBuildPage`. */
  async run(check: (pages: Page[]) => void): Promise<void> {
    const { hooks, problems } = this.#job;
    await this.#prepareNewPages(check);
    for (const plugin of hooks.plugins.filter((plugin) => plugin.derivePages)) {
      await hooks.call(plugin, "derivePages").catch((error) => problems.catch(error));
      await this.#prepareNewPages(check);
    }
    this.#settle(problems);
  }

  /** What a copy of `page` starts from, so that no hook's change is made to it twice. */
  sourceOf(page: Page): Required<Omit<PageSource, "listed">> {
    const { content, frontmatter, data } = this.#before.get(page) ?? page;
    return {
      filePath: page.filePath,
      content,
      frontmatter: { ...frontmatter, ...(page.private && { private: true }) },
      data,
    };
  }

  async #prepareNewPages(check: (pages: Page[]) => void): Promise<void> {
    const { hooks } = this.#job;
    const pages = this.#site.pages.filter((page) => !this.#before.has(page));
    if (!pages.length) return;
    const copied = hooks.has("beforeBuildPage") && hooks.has("derivePages");
    for (const page of pages)
      this.#before.set(
        page,
        copied
          ? { content: page.content, frontmatter: clone(page.frontmatter), data: { ...page.data } }
          : page,
      );
    // A permalink may need what a later step gives the page, so only the last attempt counts.
    if (hooks.has("beforeBuildPage") || hooks.has("derivePages")) this.#settle(new Problems(), pages);
    check(pages);
    if (!hooks.has("beforeBuildPage")) return;
    await forEachPage(this.#job, pages, "Preparing pages", (page) => hooks.run("beforeBuildPage", page));
    this.#settle(new Problems(), pages);
  }

  #settle(permalinkProblems: Problems, pages: Page[] = this.#site.pages): void {
    this.#site.facts.settle(
      pages,
      this.#renderer.permalinks(this.#site),
      this.#job.problems,
      permalinkProblems,
    );
  }
}
