// Gives pages the audiences that `access.paths` asks for, and checks the groups that they name.
import { Audience } from "../model/Audience.ts";
import type { Asset, Page } from "../model/Page.ts";
import type { Problems } from "../util/problems.ts";
import { didYouMean } from "../util/suggest.ts";
import type { SiteContents } from "./SiteContents.ts";

/** A glob overrides `private: true`, and an inherited `private: false`. It is an error if it contradicts a named group, or the page's own `false`. */
export function applyPathRules(site: SiteContents, pages: Page[], problems: Problems): void {
  for (const page of pages) {
    const [rule] = site.accessRules.rulesFor(page);
    if (!rule || page.audience === rule.audience) continue;
    const { file, line, value } = site.declarationOf(page.filePath, "private") ?? {};
    const isOwn = file === page.filePath && !page.isFallback;
    const written = Audience.of(value);
    // `private: hr` narrows a glob that only says `true`.
    if (written.groups.length && rule.value === true) continue;
    if (written !== rule.audience && (written.groups.length || (isOwn && value === false)))
      problems.add({
        file,
        line,
        message: `private: ${value} disagrees with access.paths, where "${rule.glob}" is for ${rule.value}`,
        hint: "Remove one of the two, or give this path a glob of its own.",
      });
    else if (!page.notFound) page.frontmatter.private = rule.value;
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

  const outputs = paths.length ? [...site.pages, ...site.withheld, ...site.assets, ...unpublished] : [];
  const used = new Set(outputs.flatMap((output) => site.accessRules.rulesFor(output)));
  for (const { glob } of paths.filter((rule) => !used.has(rule))) {
    const folders = outputs.flatMap(({ url }) =>
      [...url.matchAll(/(?<=.)\//g)].map(({ index }) => `${url.slice(0, index)}/**`),
    );
    problems.add({
      message: `access.paths: "${glob}" matches no page or file, so it hides nothing`,
      hint: `${didYouMean(glob, [...new Set(folders)]).replace(/^Choose.*/, "Correct it, or remove it.")} Letter case counts.`,
    });
  }
}
