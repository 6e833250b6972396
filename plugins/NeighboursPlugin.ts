import * as z from "zod";
import type { Page, Plugin, SiteBuilder } from "../lib/index.ts";
import { ConfigurablePlugin, strict } from "../lib/options.ts";

const schema = strict({
  /** The tags whose pages are linked in order. A page with several follows the first. Default: `["post"]`. */
  collections: z.array(z.string()).default(["post"]),
});
export type NeighboursOptions = z.input<typeof schema>;

/** Gives each page of a collection `it.previous`, the one before it in time, and `it.next`. Undated pages go by path. */
export class NeighboursPlugin extends ConfigurablePlugin<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: NeighboursOptions = {}) {
    super("neighbours", schema, options);
  }

  derivePages(builder: SiteBuilder): void {
    for (const language of new Set([undefined, ...builder.pages.map((page) => page.language)]))
      this.#link(builder.collections({ withPrivate: true, language }));
  }

  #link(collections: Map<string, Page[]>): void {
    for (const tag of this.settings.collections.toReversed()) {
      const all = (collections.get(tag) ?? []).filter((page) => page.url);
      const inOrder = [
        ...all.filter((page) => page.frontmatter.date).reverse(),
        ...all.filter((page) => !page.frontmatter.date),
      ];
      // Public pages are linked last, to one another only.
      for (const pages of [inOrder, inOrder.filter((page) => !page.private)]) {
        for (const [index, page] of pages.entries())
          Object.assign(page.data, { previous: pages[index - 1], next: pages[index + 1] });
      }
    }
  }
}
