import type { Frontmatter, Page } from "../Page.ts";
import { encodePath } from "../urls.ts";

/** A page as templates see it: in a collection, in `page.data`, and as `it.page`. */
export interface CollectionItem {
  url: string;
  /** `url`, percent-encoded for a link. */
  href: string;
  filePath: string;
  aliases: string[];
  /** Set on a site with several languages. */
  language?: string;
  frontmatter: Frontmatter;
  /** The rendered body, without layouts. */
  readonly content: string;
  readonly body: string;
}

export class Item implements CollectionItem {
  // One getter for all items. A getter of each item's own keeps its whole render alive in the young heap.
  static readonly #BODY: PropertyDescriptor = {
    enumerable: true,
    get(this: Item): string {
      return this.#bodyOf();
    },
  };

  url: string;
  href: string;
  filePath: string;
  aliases: string[];
  frontmatter: Frontmatter;
  declare language?: string;
  declare readonly content: string;
  declare readonly body: string;
  readonly #bodyOf: () => string;

  constructor(page: Page, frontmatter: Frontmatter, bodyOf: () => string) {
    this.url = page.url;
    this.href = encodePath(page.url);
    this.filePath = page.filePath;
    this.aliases = [...page.aliases];
    this.frontmatter = frontmatter;
    if (page.language) this.language = page.language;
    this.#bodyOf = bodyOf;
    Object.defineProperty(this, "content", Item.#BODY);
    Object.defineProperty(this, "body", Item.#BODY);
  }
}
