import type { Hooks } from "../hooks.ts";
import { Placeholders } from "../live/Placeholders.ts";
import { Markdown } from "../markdown/Markdown.ts";
import type { Reporter } from "../options.ts";
import type { Page } from "../Page.ts";
import type { Problem, Problems } from "../problems.ts";
import type { Site } from "../site/Site.ts";
import { pageUrl, readPath } from "../urls.ts";
import { Bodies } from "./Bodies.ts";
import { Inputs } from "./Inputs.ts";
import { RenderCache } from "./RenderCache.ts";
import type { Handover } from "./Rendering.ts";
import { Scope } from "./Scope.ts";
import { Stage, type StageContext, type StageKind } from "./Stage.ts";
import { Templates } from "./Templates.ts";

export interface RenderJob {
  hooks: Hooks;
  problems: Problems;
  concurrency: number;
  reporter: Reporter;
  siteReads(): number;
  warn(problem: Problem): void;
}

/** Turns a site's pages into text: every body first, then every layout. */
export class Renderer {
  readonly markdown: Markdown = new Markdown();
  readonly #placeholders = new Placeholders();
  readonly templates: Templates = new Templates(this.markdown, this.#placeholders);
  readonly cache: RenderCache = new RenderCache(this.#placeholders);

  readonly #body: StageKind = {
    name: "body",
    before: "beforeRenderContent",
    after: "afterRenderContent",
    source: "content",
    render: (scope) => this.templates.body(scope),
  };
  readonly #layouts: StageKind = {
    name: "layouts",
    before: "beforeRenderLayout",
    after: "afterRenderLayout",
    source: "output",
    render: (scope, handover) => this.templates.layouts(scope, handover),
  };

  /** Sets the URL of each page whose permalink holds Eta. */
  resolvePermalinks(site: Site, problems: Problems): void {
    const inputs = new Inputs(site, false);
    for (const page of site.pages) {
      const { permalink } = page.frontmatter;
      if (typeof permalink !== "string" || !permalink.includes("<%")) continue;
      try {
        const path = this.templates.permalink(new Scope(page, inputs, () => ""), permalink).trim();
        if (!path) throw new Error(`the permalink ${permalink} comes out empty`);
        page.url = path === "false" ? "" : pageUrl(readPath(path));
      } catch (error) {
        problems.catch(error, site.placeOf(page.filePath, "permalink"));
      }
    }
  }

  /** Returns how many pages were rendered, and not taken from the cache. */
  async render(site: Site, job: RenderJob): Promise<number> {
    const { hooks, problems, concurrency, reporter } = job;
    const failed = new Set<Page>();
    const fail = (page: Page, error: unknown): void => {
      failed.add(page);
      problems.catch(error, { file: page.filePath });
    };
    const forEachPage = (task: string, work: (page: Page) => Promise<void>): Promise<void> =>
      inParallel(site.pages, concurrency, async (page, index) => {
        if (!failed.has(page)) await work(page).catch((error) => fail(page, error));
        reporter.progress?.(task, index + 1, site.pages.length);
      });

    if (hooks.has("beforeBuildPage"))
      await forEachPage("Preparing pages", (page) => hooks.run("beforeBuildPage", page));

    const handovers = new Map<Page, Handover | undefined>();
    const bodies = new Bodies(async (page) => {
      try {
        handovers.set(page, await bodyStage.run(page));
      } catch (error) {
        fail(page, error);
      }
      return page.output;
    });
    const context: StageContext = {
      ...job,
      ...identify(site.pages),
      site,
      bodies,
      cache: this.cache,
      rendered: new Set(),
    };
    const bodyStage = new Stage(this.#body, context);
    await forEachPage("Rendering pages", (page) => bodies.render(page));

    const layoutStage = new Stage(this.#layouts, context);
    await forEachPage("Applying layouts", async (page) => {
      if (page.url) await layoutStage.run(page, handovers.get(page));
      await hooks.run("afterBuildPage", page);
      this.#placeholders.restore(page);
    });

    if (!problems.any) this.cache.keepOnly((id) => context.pagesById.has(id.slice(id.indexOf(" ") + 1)));
    return context.rendered.size;
  }
}

/** Names each page in a way that lasts between builds. Generated pages may share a file. */
function identify(pages: Page[]): Pick<StageContext, "ids" | "pagesById"> {
  const ids = new Map<Page, string>();
  const pagesById = new Map<string, Page>();
  for (const page of pages) {
    let id = pagesById.has(page.filePath) ? `${page.filePath}\0${page.url}` : page.filePath;
    if (pagesById.has(id)) id += `\0${ids.size}`;
    ids.set(page, id);
    pagesById.set(id, page);
  }
  return { ids, pagesById };
}

async function inParallel<T>(
  items: T[],
  limit: number,
  work: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const queue = items.entries();
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) await work(item, index);
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
}
