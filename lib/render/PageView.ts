import type { Audience } from "../model/Audience.ts";
import type { Frontmatter, Original, Page } from "../model/Page.ts";
import { encodePath } from "../util/urls.ts";

/** A page as templates see it: in a collection, in `page.data`, and as `it.page`. */
export interface CollectionItem {
  url: string;
  /** `url`, percent-encoded for a link. */
  href: string;
  filePath: string;
  aliases: string[];
  /** Set on a site with several languages. */
  language?: string;
  /** Set on a theme's page, and on any other that gives way to the site's own. */
  isFallback?: boolean;
  /** Set where it shows another language's text, for want of a translation. */
  original?: Original;
  /** Who may read it. It is left out when a template lists the page's keys. */
  readonly audience: Audience;
  frontmatter: Frontmatter;
  /** The rendered body, without layouts. */
  readonly content: string;
  readonly body: string;
}

export class PageView implements CollectionItem {
  // Shared by all instances. With a closure for each, V8 keeps every finished render in memory for longer.
  static readonly #BODY: PropertyDescriptor = {
    enumerable: true,
    get(this: PageView): string {
      return this.#bodyOf();
    },
  };

  url: string;
  href: string;
  filePath: string;
  aliases: string[];
  frontmatter: Frontmatter;
  declare language?: string;
  declare isFallback?: boolean;
  declare original?: Original;
  declare readonly content: string;
  declare readonly body: string;
  readonly #bodyOf: () => string;
  readonly #page: Page;

  constructor(page: Page, frontmatter: Frontmatter, bodyOf: () => string) {
    this.url = page.url;
    this.href = encodePath(page.url);
    this.filePath = page.filePath;
    this.aliases = [...page.aliases];
    this.frontmatter = frontmatter;
    if (page.language) this.language = page.language;
    if (page.isFallback) this.isFallback = true;
    if (page.original) this.original = { ...page.original };
    this.#bodyOf = bodyOf;
    this.#page = page;
    Object.defineProperty(this, "content", PageView.#BODY);
    Object.defineProperty(this, "body", PageView.#BODY);
  }

  get audience(): Audience {
    return this.#page.audience;
  }
}
