import type { Page } from "../model/Page.ts";
import { SiteSnapshot } from "../render/SiteSnapshot.ts";
import { TemplateScope } from "../render/TemplateScope.ts";
import type { Templates } from "../render/Templates.ts";
import { checkFrontmatter, type FrontmatterRules } from "../site/checks.ts";
import { dropFallbacks } from "../site/fallbacks.ts";
import { Problems } from "../util/problems.ts";
import { clone } from "../util/values.ts";
import { type Build, forEachPage } from "./Build.ts";

/** Runs `beforeBuildPage` and `derivePages`. After it, every page exists and has its final URL. */
export async function preparePages(
  build: Build,
  templates: Templates,
  rules: FrontmatterRules,
): Promise<void> {
  const { site, access, hooks, problems, unprepared } = build;
  const prepares = hooks.has("beforeBuildPage");
  const derives = hooks.has("derivePages");

  // A permalink may need what a later hook gives the page, so by default its errors are dropped.
  const sync = (pages: Page[], permalinkProblems = new Problems()): void => {
    for (const page of pages) problems.attempt(() => site.sync.reread(page), { file: page.filePath });
    site.withholdDrafts();
    const snapshot = new SiteSnapshot(site, false);
    const render = (page: Page, permalink: string): string =>
      templates.permalink(new TemplateScope(page, snapshot, () => undefined), permalink);
    for (const page of pages) {
      try {
        site.sync.updateUrl(page, render);
      } catch (error) {
        permalinkProblems.catch(error, site.placeOf(page.filePath, "permalink"));
      }
    }
    access.applyGlobs(pages, permalinkProblems);
  };

  const prepareNewPages = async (): Promise<void> => {
    const pages = site.pages.filter((page) => !unprepared.has(page));
    if (!pages.length) return;
    for (const page of pages) {
      const { content, frontmatter, data } = page;
      unprepared.set(
        page,
        prepares && derives ? { content, frontmatter: clone(frontmatter), data: { ...data } } : page,
      );
    }
    if (prepares || derives) sync(pages);
    checkFrontmatter(site, pages, rules, problems);
    if (!prepares) return;
    await forEachPage(build, pages, "Preparing pages", (page) => hooks.run("beforeBuildPage", page));
    sync(pages);
  };

  await prepareNewPages();
  for (const plugin of hooks.plugins.filter((plugin) => plugin.derivePages)) {
    await hooks.call(plugin, "derivePages").catch((error) => problems.catch(error));
    await hooks.pause?.();
    await prepareNewPages();
  }
  sync(site.pages, problems);
  access.checkPages();
  dropFallbacks(
    site.pages,
    site.assets.map(({ url }) => url),
  );
}
