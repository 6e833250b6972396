import { parseDate } from "../dates.ts";
import { readFrontmatter } from "../load/frontmatter.ts";
import type { Frontmatter, Page } from "../Page.ts";
import type { Problems } from "../problems.ts";
import { pageUrl, readPath } from "../urls.ts";
import { fillPlaceholders, hasPlaceholders } from "./permalinks.ts";
import type { Site } from "./Site.ts";

/** What a page's facts last followed from. */
interface Basis {
  permalink: Frontmatter["permalink"];
  url: string;
  alias: string;
  aliases: string[];
}

/** Keeps each page's URL, aliases, tags and date in step with its front matter as hooks change it. */
export class Facts {
  readonly #site: Site;
  readonly #bases = new Map<Page, Basis>();

  constructor(site: Site) {
    this.#site = site;
  }

  /** Sets a new page's URL, as far as it can be known without running a template. */
  start(page: Page): void {
    const { permalink, alias, aliases = [] } = page.frontmatter;
    page.url = this.#urlFor(page, isComputed(permalink) ? undefined : permalink);
    this.#bases.set(page, { permalink, url: page.url, alias: String(alias), aliases: [...aliases] });
  }

  /** `render` runs a permalink that holds Eta. */
  settle(
    pages: Page[],
    render: (page: Page, permalink: string) => string,
    problems: Problems,
    permalinkProblems: Problems,
  ): void {
    const site = this.#site;
    for (const page of pages) {
      try {
        this.#reread(page);
      } catch (error) {
        problems.catch(error, { file: page.filePath });
      }
    }
    site.withholdDrafts();
    for (const page of pages) {
      const basis = this.#bases.get(page);
      const { permalink } = page.frontmatter;
      // A URL that a hook set by hand stands, until a hook sets the permalink.
      if (!basis || (permalink === basis.permalink && (page.url !== basis.url || !isComputed(permalink))))
        continue;
      try {
        let path = permalink;
        if (path && hasPlaceholders(path)) path = fillPlaceholders(path, page);
        if (typeof path === "string" && path.includes("<%")) path = render(page, path).trim();
        if (path === "") throw new Error(`the permalink ${permalink} comes out empty`);
        page.url = this.#urlFor(page, path === "false" ? false : path);
        Object.assign(basis, { permalink, url: page.url });
      } catch (error) {
        permalinkProblems.catch(error, site.placeOf(page.filePath, "permalink"));
      }
    }
  }

  #urlFor(page: Page, permalink: Frontmatter["permalink"]): string {
    if (permalink === undefined) return this.#site.urlOfSource(page.filePath);
    return permalink ? pageUrl(readPath(permalink)) : "";
  }

  /** Reads what hooks set as if it stood in the file. */
  #reread(page: Page): void {
    const { frontmatter } = page;
    const { date, tags, alias, aliases = [] } = frontmatter;
    if (date) {
      // Gone if it can't be read, so that one fault gives one error.
      frontmatter.date = undefined;
      frontmatter.date = parseDate(date);
    }
    const isText = (tag: unknown, index: number): boolean =>
      typeof tag === "string" && tags?.indexOf(tag) === index;
    if (tags !== undefined && !(Array.isArray(tags) && tags.every(isText)))
      frontmatter.tags = readFrontmatter({ tags }).tags;
    for (const key of ["draft", "private"] as const)
      if (typeof frontmatter[key] === "string")
        frontmatter[key] = readFrontmatter({ [key]: frontmatter[key] })[key];

    const basis = this.#bases.get(page);
    if (!basis || (String(alias) === basis.alias && String(aliases) === String(basis.aliases))) return;
    const written = [aliases, String(alias) === basis.alias ? [] : (alias ?? [])].flat().map(String);
    const now = written.map((path) => (basis.aliases.includes(path) ? path : readPath(path)));
    page.aliases = [...new Set([...page.aliases.filter((path) => !basis.aliases.includes(path)), ...now])];
    frontmatter.aliases = now;
    Object.assign(basis, { alias: String(alias), aliases: [...now] });
  }
}

function isComputed(permalink: Frontmatter["permalink"]): boolean {
  return typeof permalink === "string" && (permalink.includes("<%") || hasPlaceholders(permalink));
}
