import { CachedStage, type StageContext, type StageKind } from "../cache/CachedStage.ts";
import { type Entry, RenderCache } from "../cache/RenderCache.ts";
import { SiteSnapshot } from "../cache/SiteSnapshot.ts";
import { Placeholders } from "../live/Placeholders.ts";
import { declaringUtf8 } from "../load/decode.ts";
import { Markdown } from "../markdown/Markdown.ts";
import type { Reporter } from "../options.ts";
import type { Page } from "../Page.ts";
import type { Problems } from "../problems.ts";
import type { Site } from "../site/Site.ts";
import { Text } from "../Text.ts";
import { Ahead } from "../threads/Ahead.ts";
import { BodyQueue } from "./BodyQueue.ts";
import type { Handover } from "./TemplateRun.ts";
import { TemplateScope } from "./TemplateScope.ts";
import { Templates } from "./Templates.ts";

export interface RenderJob extends Pick<StageContext, "hooks" | "siteReads" | "warn" | "noteWarnings"> {
  problems: Problems;
  concurrency: number;
  reporter: Reporter;
  /** Pages that already have an error, and go no further. */
  failed: Set<Page>;
}

/** Turns a site's pages into text: every body first, then every layout. */
export class Renderer {
  readonly ahead: Ahead = new Ahead();
  readonly markdown: Markdown = new Markdown((filePath, text) => this.ahead.htmlOf(filePath, text));
  readonly #placeholders = new Placeholders();
  readonly templates: Templates = new Templates(this.markdown, this.#placeholders);
  readonly cache: RenderCache = new RenderCache(this.#placeholders);

  readonly #body: StageKind = {
    name: "body",
    before: "beforeRenderContent",
    after: "afterRenderContent",
    sourceOf: (page) => new Text(page.content),
    render: (scope) => this.templates.body(scope),
  };
  readonly #layouts: StageKind = {
    name: "layouts",
    before: "beforeRenderLayout",
    after: "afterRenderLayout",
    sourceOf: (page) => page.outputText,
    render: (scope, handover) => ({ text: declaringUtf8(this.templates.layouts(scope, handover).text) }),
  };

  /** Returns a function that runs a page's permalink. */
  permalinks(site: Site): (page: Page, permalink: string) => string {
    const snapshot = new SiteSnapshot(site, false);
    return (page, permalink) =>
      this.templates.permalink(new TemplateScope(page, snapshot, () => undefined), permalink);
  }

  /** Returns how many pages were rendered, and not taken from the cache. */
  async render(site: Site, job: RenderJob): Promise<number> {
    const { hooks, problems } = job;

    const handovers = new Map<Page, Handover | undefined>();
    const bodies = new BodyQueue((page) =>
      attempt(job, page, () =>
        after(bodyStage.run(page), ({ handover }) => void handovers.set(page, handover)),
      ),
    );
    const context: StageContext = {
      ...job,
      ...identify(site.pages),
      site,
      bodies,
      cache: this.cache,
      rendered: new Set(),
    };
    const bodyStage = new CachedStage(this.#body, context);
    await forEachPage(job, site.pages, "Rendering pages", (page) => bodies.render(page));

    const layoutStage = new CachedStage(this.#layouts, context);
    const finish = (page: Page, entry?: Entry): Promise<void> | undefined =>
      after(hooks.run("afterBuildPage", page), () => {
        this.#placeholders.restore(page);
        entry?.text.compact();
        page.outputText.compact();
        this.ahead.onFinished(page, site.basePath);
        return undefined;
      });
    await forEachPage(job, site.pages, "Applying layouts", (page) =>
      page.url
        ? after(layoutStage.run(page, handovers.get(page)), (entry) => finish(page, entry))
        : finish(page),
    );

    if (!problems.any) this.cache.keepOnly((id) => context.pagesById.has(id));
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

/** Goes on at once unless `value` is a promise. Awaiting each step would take longer than a cached page does. */
function after<T>(
  value: T | Promise<T>,
  next: (value: T) => Promise<void> | undefined,
): Promise<void> | undefined {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Notes a failure of `work` as the page's. */
function attempt(
  { failed, problems }: RenderJob,
  page: Page,
  work: (page: Page) => Promise<void> | undefined,
): Promise<void> | undefined {
  const fail = (error: unknown): undefined => {
    failed.add(page);
    problems.catch(error, { file: page.filePath });
  };
  try {
    return work(page)?.catch(fail);
  } catch (error) {
    return fail(error);
  }
}

/** Works on several pages at once, and goes on with the others when one fails. */
export async function forEachPage(
  job: RenderJob,
  pages: Page[],
  task: string,
  work: (page: Page) => Promise<void> | undefined,
): Promise<void> {
  const queue = pages.entries();
  const lane = async (): Promise<void> => {
    for (const [index, page] of queue) {
      const working = job.failed.has(page) ? undefined : attempt(job, page, work);
      if (working) await working;
      job.reporter.progress?.(task, index + 1, pages.length);
    }
  };
  await Promise.all(Array.from({ length: Math.min(job.concurrency, pages.length) }, lane));
}
