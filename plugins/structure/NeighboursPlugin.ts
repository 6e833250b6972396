import * as z from "zod";
import { type Audience, memo, type Page, type Plugin, type SiteBuilder } from "../../lib/internal.ts";
import { strict } from "../../lib/options.ts";
import { postTagOf } from "../shared/siteData.ts";
import { withOptions } from "../shared/withOptions.ts";

const schema = strict({
  /** The tags whose pages are linked in order. A page with several follows the first. Default: the posts' tag. */
  collections: z.array(z.string()).optional(),
});
export type NeighboursOptions = z.input<typeof schema>;

/** Gives each page of a collection `it.previous`, the one before it in time, and `it.next`. Undated pages go by path. */
export class NeighboursPlugin extends withOptions("neighbours", schema) implements Plugin {
  derivePages(builder: SiteBuilder): void {
    const { collections: tags = [postTagOf(builder)] } = this.settings;
    const isListed = (page: Page): boolean =>
      tags.some((tag) => page.frontmatter.tags?.includes(tag) || tag === "all");
    const pages = builder.pages.filter(isListed);
    for (const audience of new Set(pages.map((page) => page.audience))) {
      const languages = new Set(
        pages.filter((page) => page.audience === audience).map((page) => page.language),
      );
      for (const language of new Set([undefined, ...languages])) {
        const collections = builder.collections({ audience, language });
        link(collections, tags, audience);
        if (languages.has(language)) joinSeries(collections.get("all") ?? [], audience);
        if (builder.hasFeature("related") && languages.has(language)) relate(collections, tags, audience);
      }
    }
  }
}

/** Links the pages of one audience to their neighbours among all that it may see. */
function link(collections: Map<string, Page[]>, tags: string[], audience: Audience): void {
  for (const tag of tags.toReversed()) {
    const all = (collections.get(tag) ?? []).filter((page) => page.url);
    const pages = [
      ...all.filter((page) => page.frontmatter.date).reverse(),
      ...all.filter((page) => !page.frontmatter.date),
    ];
    for (const [index, page] of pages.entries())
      if (page.audience === audience)
        Object.assign(page.data, { previous: pages[index - 1], next: pages[index + 1] });
  }
}

/** Gives each page that names a `series` the pages of that series, oldest first, as `it.seriesPosts`. */
function joinSeries(newestFirst: Page[], audience: Audience): void {
  const series = new Map<string, Page[]>();
  const parts = newestFirst.filter(({ url, frontmatter }) => url && frontmatter.series);
  const dateOf = ({ frontmatter }: Page): number => Number(frontmatter.date ?? 0);
  // With one date, `part-2` comes before `part-10`.
  const byName = parts.length ? new Intl.Collator("en", { numeric: true }).compare : () => 0;
  for (const page of parts.sort((a, b) => dateOf(a) - dateOf(b) || byName(a.filePath, b.filePath))) {
    const name = String([page.frontmatter.series].flat()[0]).toLowerCase();
    const posts = memo(series, name, (): Page[] => []);
    posts.push(page);
    if (page.audience === audience) page.data.seriesPosts = posts;
  }
}

/** How many posts on either side, in each of a post's tags, may be related to it. This keeps the work linear. */
const REACH = 4;

/** Gives the posts of one audience `it.relatedPosts`: up to three that share their tags, where a rare tag counts for more. A post with `private: true` gets none. */
function relate(collections: Map<string, Page[]>, kinds: string[], audience: Audience): void {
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
    if (post.audience === audience && post.frontmatter.private !== true)
      post.data.relatedPosts = [...others]
        .sort(([, a], [, b]) => b - a)
        .slice(0, 3)
        .map(([other]) => other);
}
