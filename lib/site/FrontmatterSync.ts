import { readFrontmatter } from "../load/frontmatter.ts";
import type { Frontmatter, Page } from "../model/Page.ts";
import { fillPlaceholders, hasPlaceholders } from "../model/permalinks.ts";
import { parseDate } from "../util/dates.ts";
import { pageUrl, readPath } from "../util/urls.ts";

/** The permalink and aliases that a page's URL and redirects were last computed from. */
interface Basis {
  permalink: Frontmatter["permalink"];
  url: string;
  alias: string;
  aliases: string[];
}

/** Keeps each page's URL, aliases, tags and date in step with its front matter as hooks change it. */
export class FrontmatterSync {
  readonly #urlOfSource: (filePath: string) => string;
  readonly #bases = new Map<Page, Basis>();

  constructor(urlOfSource: (filePath: string) => string) {
    this.#urlOfSource = urlOfSource;
  }

  /** Sets a new page's URL, as far as it can be known without running a template. */
  start(page: Page): void {
    const { permalink, alias, aliases = [] } = page.frontmatter;
    page.url = this.#urlFor(page, isComputed(permalink) ? undefined : permalink);
    this.#bases.set(page, { permalink, url: page.url, alias: String(alias), aliases: [...aliases] });
  }

  /** `render` runs a permalink that holds Eta. */
  updateUrl(page: Page, render: (page: Page, permalink: string) => string): void {
    const basis = this.#bases.get(page);
    const { permalink } = page.frontmatter;
    // A URL that a hook set by hand stands, until a hook sets the permalink.
    if (!basis || (permalink === basis.permalink && (page.url !== basis.url || !isComputed(permalink))))
      return;
    let path = permalink;
    if (path && hasPlaceholders(path)) path = fillPlaceholders(path, page);
    if (typeof path === "string" && path.includes("<%")) path = render(page, path).trim();
    if (path === "") throw new Error(`the permalink ${permalink} comes out empty`);
    page.url = this.#urlFor(page, path === "false" ? false : path);
    Object.assign(basis, { permalink, url: page.url });
  }

  #urlFor(page: Page, permalink: Frontmatter["permalink"]): string {
    if (permalink === undefined) return this.#urlOfSource(page.filePath);
    return permalink ? pageUrl(readPath(permalink)) : "";
  }

  /** Normalises what hooks put in the front matter, as if it stood in the file: a date given as text becomes a date. */
  reread(page: Page): void {
    const { frontmatter } = page;
    const { date, tags, alias, aliases = [] } = frontmatter;
    if (date) {
      // Cleared first, so that a date which can't be parsed is reported only once.
      frontmatter.date = undefined;
      frontmatter.date = parseDate(date);
    }
    const isText = (tag: unknown, index: number): boolean =>
      typeof tag === "string" && tags?.indexOf(tag) === index;
    if (tags !== undefined && !(Array.isArray(tags) && tags.every(isText)))
      frontmatter.tags = readFrontmatter({ tags }).tags;
    for (const key of ["draft", "private"] as const)
      if (typeof frontmatter[key] === "string")
        Object.assign(frontmatter, { [key]: readFrontmatter({ [key]: frontmatter[key] })[key] });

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
