// How a theme's settings and pages give way to the site's own.
import type { Source } from "../load/Loader.ts";
import { BUNDLED_THEMES, isSettings } from "../load/Themes.ts";
import type { Page } from "../model/Page.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { didYouMean, editsBetween, suggest } from "../util/suggest.ts";
import { fileOfUrl, pageUrl } from "../util/urls.ts";
import { type Data, isRecord, put } from "../util/values.ts";

const COMMON_SETTINGS = [
  "theme",
  "title",
  "description",
  "url",
  "language",
  "languages",
  "timezone",
  "feedAliases",
];

/** Fills in what `own` lacks, at any depth. A theme lists a setting that has no default as `null`. */
export function fillFrom(own: Data, theirs: Data): Data {
  for (const [key, value] of Object.entries(theirs)) {
    const mine = Object.hasOwn(own, key) ? own[key] : undefined;
    if (isRecord(mine) && isRecord(value)) fillFrom(mine, value);
    else if (isRecord(value)) put(own, key, mine ?? fillFrom({}, value));
    else if (value !== null) put(own, key, mine ?? value);
  }
  return own;
}

/** Checks the site's settings against those that its themes list in their own `data/site.yaml`. */
export function checkSettings(
  sources: Source[],
  themes: Source[][],
  problems: Problems,
  warn: (problem: Problem) => void,
): void {
  const valuesOf = (source?: Source): Data =>
    source?.kind === "data" && isRecord(source.value) ? source.value : {};
  const { filePath: file } = sources.find(isSettings) ?? {};
  const own = valuesOf(sources.find(isSettings));
  if (!themes.length) {
    const hasLayouts = sources.some(({ kind }) => kind === "include");
    if (
      typeof own.theme === "string" &&
      (!hasLayouts || BUNDLED_THEMES.some((name) => editsBetween(name, String(own.theme)) < 2))
    )
      warn({
        file,
        message: `there is no theme "${own.theme}"`,
        hint: `${didYouMean(own.theme, BUNDLED_THEMES)} Or name a ./folder or an installed package that has an includes/ folder.`,
      });
    return;
  }
  const known: Data = Object.assign({}, ...themes.map((files) => valuesOf(files.find(isSettings))).reverse());
  const names = [...COMMON_SETTINGS, ...Object.keys(known)];
  for (const [key, value] of Object.entries(own)) {
    const near = !names.includes(key) && suggest(key, names);
    if (near) warn({ file, message: `the theme has no setting "${key}"`, hint: `Did you mean "${near}"?` });
    else if (value === null && names.includes(key))
      warn({
        file,
        message: `${key} is empty`,
        hint: `In YAML, # starts a comment. Put quotes around a colour: "#0f766e"`,
      });
    else if (typeof known[key] === "boolean" && typeof value !== "boolean")
      problems.add({ file, message: `${key} must be true or false, not ${JSON.stringify(value)}` });
  }
}

/**
 * Takes out each fallback page, such as a theme's, whose URL the site uses itself. The page that takes its place gets
 * its data, so the author's `index.md` still lists the posts. If that page has a list of its own, all of the theme's goes.
 */
export function dropFallbacks(pages: Page[], assetUrls: string[]): void {
  const fallbacks = pages.filter(({ frontmatter, url }) => frontmatter._fallback && url);
  if (!fallbacks.length) return;
  const owners = new Map<string, Page | undefined>(assetUrls.map((url) => [fileOfUrl(url), undefined]));
  for (const page of pages.filter(({ frontmatter, url }) => url && !frontmatter._fallback)) {
    for (const alias of page.aliases) owners.set(fileOfUrl(pageUrl(alias)), undefined);
    owners.set(fileOfUrl(page.url), page);
  }
  const gone = new Set<Page>();
  const rivalled = new Set<string>();
  const seriesOf = ({ filePath, data }: Page): string =>
    filePath + ((data.pagination as { first?: Page })?.first?.url ?? "");
  for (const page of fallbacks) {
    const file = fileOfUrl(page.url);
    const heir = owners.get(fileOfUrl(page.url));
    if (owners.has(file)) gone.add(page);
    else owners.set(file, undefined);
    if (heir?.data.pagination && page.data.pagination) rivalled.add(seriesOf(page));
    else if (heir) heir.data = { ...page.data, ...heir.data };
  }
  const kept = pages.filter(
    (page) => !gone.has(page) && !(page.frontmatter._fallback && rivalled.has(seriesOf(page))),
  );
  pages.length = 0;
  for (const page of kept) pages.push(page);
}
