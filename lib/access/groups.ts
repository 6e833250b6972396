// Gives pages the audiences that `access.paths` and `access.public` ask for, and checks the names and globs in them.
import { Audience } from "../model/Audience.ts";
import type { Asset, Page } from "../model/Page.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { didYouMean } from "../util/suggest.ts";
import { folderOf } from "../util/urls.ts";
import { fixedPartOf } from "./AccessRules.ts";
import type { SiteContents } from "./SiteContents.ts";

const opened = new WeakSet<Page>();
const pinned = new WeakSet<Page>();

/** Gives one of our own pages exactly this audience, whatever the globs say of its URL. `base` is the site's base audience. */
export function pinAudience(page: Page, audience: Audience, base: Audience): void {
  const isOpen = base.isWithin(audience) && !audience.groups.length;
  page.frontmatter.private = !isOpen && (audience === Audience.PRIVATE || [...audience.names]);
  if (isOpen) page.openTo = audience;
  pinned.add(page);
}

/** A glob overrides a `private: true` or `false` that a page inherits. It is an error if it contradicts anything more particular. */
export function applyPathRules(site: SiteContents, pages: Page[], problems: Problems): void {
  for (const page of pages) {
    const [rule] = site.accessRules.rulesFor(page, site.links.get(page.filePath));
    if (!rule || pinned.has(page) || (page.audience === rule.audience && page.private)) continue;
    const { file = "", line, value } = site.declarationOf(page.filePath, "private") ?? {};
    const isOwn = file === page.filePath && !page.isFallback;
    const isBelowGlob = folderOf(file).startsWith(`site/${fixedPartOf(rule.glob)}/`);
    const written = Audience.of(value);
    // `private: hr` narrows a glob that only says `true`.
    if (written.groups.length && rule.value === true) continue;
    if (written !== rule.audience && (written.groups.length || isOwn || (isBelowGlob && value)))
      problems.add({
        file,
        line,
        message: `private: ${value} disagrees with access.paths, where "${rule.glob}" is for ${rule.value}`,
        hint: "Remove one of the two, or give this path a glob of its own.",
      });
    else if (!page.notFound) page.frontmatter.private = rule.value;
  }
}

/** Opens the pages that `access.public` names. A private mark still wins, and a copy is no more open than its original. */
export function applyPublicGlobs(site: SiteContents, pages: Page[]): void {
  const { accessRules } = site;
  const isOpen = (page: Page): boolean => {
    const origin = site.originOf(page);
    return (
      accessRules.publicGlobsFor(page.url).length > 0 && (!origin || (!origin.private && isOpen(origin)))
    );
  };
  for (const page of accessRules.publicGlobs.length ? pages.filter((page) => !pinned.has(page)) : []) {
    // A hook may have moved it since it was opened.
    if (opened.delete(page)) page.openTo = accessRules.base;
    if (isOpen(page) && opened.add(page)) page.openTo = Audience.PUBLIC;
  }
}

/** Reports unknown groups, and globs that match nothing. A glob may match an `unpublished` file. */
export function checkGroups(site: SiteContents, unpublished: Asset[], problems: Problems): void {
  const { groups, paths } = site.accessRules;
  const report = (audience: Audience, filePath: string): void => {
    const { file = filePath, line } = site.declarationOf(filePath, "private") ?? {};
    for (const name of audience.groups.filter((name) => !groups.includes(name)))
      problems.add({
        file,
        line,
        message: `"private" must be true, false or a group, and there is no group "${name}"`,
        hint: `${didYouMean(name, ["true", "false", ...groups])} Groups are named in the access.groups setting.`,
      });
  };
  for (const { audience, filePath } of site.pages) report(audience, filePath);
  for (const { filePath } of site.assets.filter(({ filePath }) => filePath.startsWith("site/")))
    report(Audience.of(site.declarationOf(filePath, "private")?.value), filePath);

  if (!paths.length) return;

  const outputs = [...site.pages, ...site.withheld, ...site.assets, ...unpublished];
  const used = new Set(outputs.flatMap((output) => site.accessRules.rulesFor(output)));
  for (const { glob } of paths.filter((rule) => !used.has(rule)))
    problems.add(matchesNothing("paths", glob, "so it hides nothing", outputs));
}

/** Reports the globs in `access.public` that match nothing. Some files exist only once every hook has run. */
export function checkPublicGlobs(
  { pages, withheld, assets, accessRules }: SiteContents,
  problems: Problems,
): void {
  const outputs = accessRules.publicGlobs.length ? [...pages, ...withheld, ...assets] : [];
  const used = new Set(outputs.flatMap(({ url }) => accessRules.publicGlobsFor(url)));
  for (const glob of accessRules.publicGlobs.filter((glob) => !used.has(glob)))
    problems.add(matchesNothing("public", glob, "so it opens nothing", outputs));
}

function matchesNothing(setting: string, glob: string, outcome: string, outputs: { url: string }[]): Problem {
  const folders = outputs.flatMap(({ url }) =>
    [...url.matchAll(/(?<=.)\//g)].map(({ index }) => `${url.slice(0, index)}/**`),
  );
  return {
    message: `access.${setting}: "${glob}" matches no page or file, ${outcome}`,
    hint: `${didYouMean(glob, [...new Set(folders)]).replace(/^Choose.*/, "Correct it, or remove it.")} Letter case counts.`,
  };
}
