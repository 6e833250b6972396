import type { Entry } from "../cache/Entry.ts";
import type { RenderCache } from "../cache/RenderCache.ts";
import { Text } from "../html/Text.ts";
import { declaringUtf8 } from "../load/decode.ts";
import { type Page, textOf } from "../model/Page.ts";
import type { LayoutInput } from "../render/TemplateRun.ts";
import type { Templates } from "../render/Templates.ts";
import { BodyQueue } from "./BodyQueue.ts";
import { after, attempt, type Build, forEachPage, type Work } from "./Build.ts";
import { CachedStage } from "./CachedStage.ts";
import { restoreExpressions } from "./liveExpressions.ts";
import type { Workers } from "./threads/Workers.ts";

/** Renders every body, and then every layout, since a layout may show any page's body. */
export async function renderPages(
  build: Build,
  templates: Templates,
  cache: RenderCache,
  workers: Workers,
): Promise<void> {
  const { site, hooks, problems } = build;
  const layoutInputs = new Map<Page, LayoutInput | undefined>();
  const renderBody = (page: Page): Work =>
    after(bodyStage.run(page), ({ layoutInput }) => void layoutInputs.set(page, layoutInput));
  const bodies = new BodyQueue((page) => attempt(build, page, renderBody));
  const context = { ...build, ...identify(site.pages), bodies };

  const bodyStage = new CachedStage(context, cache.stages.body, {
    before: "beforeRenderContent",
    after: "afterRenderContent",
    sourceOf: (page) => new Text(page.content),
    render: (scope) => templates.body(scope),
  });
  await forEachPage(build, site.pages, "Rendering pages", (page) => bodies.render(page));

  const layoutStage = new CachedStage(context, cache.stages.layouts, {
    before: "beforeRenderLayout",
    after: "afterRenderLayout",
    sourceOf: textOf,
    render: (scope, input) => ({ text: declaringUtf8(templates.layouts(scope, input)) }),
  });
  const finish = (page: Page, entry?: Entry): Work =>
    after(hooks.run("afterBuildPage", page), () => {
      restoreExpressions(page, templates.placeholders);
      entry?.text.compact();
      textOf(page).compact();
      return void workers.onFinished(page, site.basePath);
    });
  await forEachPage(build, site.pages, "Applying layouts", (page) =>
    page.url
      ? after(layoutStage.run(page, layoutInputs.get(page)), (entry) => finish(page, entry))
      : finish(page),
  );
  build.renderAgain = async (page, old) => {
    // A preview sees the other pages as they were before the edit. It gets its own cache key, so no full build reuses it.
    context.ids.set(page, `${context.ids.get(old)}\0ahead`);
    await bodies.render(page);
    if (!build.failed.has(page)) await finish(page, await layoutStage.run(page, layoutInputs.get(page)));
  };
  if (!problems.any) cache.keepOnly((id) => context.pagesById.has(id));
}

/** Gives each page a cache key that lasts between builds: its file, and its URL too where pages share a file. */
function identify(pages: Page[]): { ids: Map<Page, string>; pagesById: Map<string, Page> } {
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
