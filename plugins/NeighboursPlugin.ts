import * as z from "zod";
import type { Plugin, SiteBuilder } from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { Configurable } from "./support/settings.ts";

const schema = strict({
  /** The tags whose pages are linked in order. A page with several follows the first. Default: `["post"]`. */
  collections: z.array(z.string()).default(["post"]),
});
export type NeighboursOptions = z.input<typeof schema>;

/** Gives each page of a collection `it.previous`, the one before it in time, and `it.next`. Undated pages go by path. */
export class NeighboursPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: NeighboursOptions = {}) {
    super("neighbours", schema, options);
  }

  beforeBuild(builder: SiteBuilder): void {
    const collections = builder.collections({ withPrivate: true });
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
