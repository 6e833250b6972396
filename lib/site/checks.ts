import type { Page } from "../model/Page.ts";
import type { Problems } from "../util/problems.ts";
import { fileOfUrl, isHtmlUrl, NOT_FOUND_URL, pageUrl } from "../util/urls.ts";
import type { Site } from "./Site.ts";

/** Gets `undefined` when the page does not set the key. */
export type FrontmatterRule = (value: unknown, page: Page) => string | undefined;

export type FrontmatterRules = [key: string, rule: FrontmatterRule][];

export function checkFrontmatter(
  site: Site,
  pages: Page[],
  rules: FrontmatterRules,
  problems: Problems,
): void {
  for (const [key, rule] of rules) {
    for (const page of pages) {
      const complaint = problems.attempt(() => rule(page.frontmatter[key], page), { file: page.filePath });
      if (complaint) problems.add({ ...site.placeOf(page.filePath, key), message: `${key}: ${complaint}` });
    }
  }
}

/** An empty site is a mistake, and deploying it would wipe the live one. */
export function checkNotEmpty(site: Site, problems: Problems): void {
  const hasPage = site.pages.some((page) => page.url && (page.listed || site.isWritten(page)));
  const hasFile = site.assets.some(
    ({ url }) => site.isOnlyFiles || (isHtmlUrl(url) && url !== NOT_FOUND_URL),
  );
  // A new site may have only its theme's pages. One whose own are all held back would replace them with that shell.
  const isNew = site.pages.some(({ isFallback }) => isFallback) && !site.withheld.length;
  if (problems.any || hasPage || hasFile || isNew) return;
  problems.add({
    message: "the site has no pages",
    hint: "Add site/index.md to the source folder. Drafts count only with --drafts.",
  });
}

/** Reports two outputs at one URL, and aliases that would hide something. */
export function checkUrls(site: Site, problems: Problems): void {
  const owners = new Map<string, { filePath: string }>();
  const pages = site.pages.filter((page) => page.url);

  for (const output of [...pages, ...site.assets]) {
    const rival = owners.get(fileOfUrl(output.url));
    if (!rival) owners.set(fileOfUrl(output.url), output);
    else {
      problems.add({
        ...site.placeOf(output.filePath, "permalink"),
        message: `${output.url} is already the URL of ${rival.filePath}`,
        hint: "Rename one of the two, or give it another permalink.",
      });
    }
  }

  for (const page of pages) {
    if (!page.aliases.length) continue;
    page.aliases = page.aliases.filter((alias) => {
      const file = fileOfUrl(pageUrl(alias));
      const rival = owners.get(file) ?? owners.get(alias) ?? owners.get(`${alias}/index.html`);
      if (!rival) owners.set(file, page);
      else if (rival !== page) {
        problems.add({
          ...site.placeOf(page.filePath, "aliases", "alias"),
          message: `the alias ${alias} would hide ${rival.filePath}, which already answers there`,
          hint: "Remove the alias, or move the other page.",
        });
      }
      return !rival;
    });
  }
}
