import * as z from "zod";
import type { Page, Plugin, SiteBuilder } from "../lib/index.ts";
import { ConfigurablePlugin, strict } from "../lib/options.ts";

import { postTagOf } from "./siteData.ts";

const schema = strict({
  /** The tags whose pages are linked in order. A page with several follows the first. Default: the posts' tag. */
  collections: z.array(z.string()).optional(),
});
export type NeighboursOptions = z.input<typeof schema>;

/** Gives each page of a collection `it.previous`, the one before it in time, and `it.next`. Undated pages go by path. */
export class NeighboursPlugin extends ConfigurablePlugin<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: NeighboursOptions = {}) {
    super("neighbours", schema, options);
  }

  derivePages(builder: SiteBuilder): void {
    const { collections: tags = [postTagOf(builder)] } = this.settings;
    for (const language of new Set([undefined, ...builder.pages.map((page) => page.language)]))
      this.#link(builder.collections({ withPrivate: true, language }), tags);
    if (!builder.hasFeature("related")) return;
    for (const language of new Set(builder.pages.map((page) => page.language)))
      relate(builder.collections({ language }), tags);
  }

  #link(collections: Map<string, Page[]>, tags: string[]): void {
    for (const tag of tags.toReversed()) {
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

/** How many posts on either side, in each of a post's tags, may be related to it. This keeps the work linear. */
const REACH = 4;

/** Gives each public post `it.relatedPosts`: up to three that share its tags, where a rare tag counts for more. */
function relate(collections: Map<string, Page[]>, kinds: string[]): void {
  const scores = new Map(
    kinds.flatMap((kind) => collections.get(kind) ?? []).map((post) => [post, new Map<Page, number>()]),
  );
  for (const [tag, pages] of collections) {
    const posts =
      tag === "all" || kinds.includes(tag) ? [] : pages.filter((page) => page.url && scores.has(page));
    for (const [index, post] of posts.entries())
      for (const other of posts.slice(Math.max(0, index - REACH), index + REACH + 1))
        if (other !== post)
          scores.get(post)?.set(other, (scores.get(post)?.get(other) ?? 0) + 1 / posts.length);
  }
  for (const [post, others] of scores)
    post.data.relatedPosts = [...others]
      .sort(([, a], [, b]) => b - a)
      .slice(0, 3)
      .map(([other]) => other);
}
