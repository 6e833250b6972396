// What a layout needs in order to follow its reader. The lists that it names are those of `navigation/lists.ts`.
import { Audience, type CollectionItem, encodePath } from "../../../lib/internal.ts";
import { loginOf } from "../../shared/host.ts";
import { postTagOf } from "../../shared/siteData.ts";
import { readersAt } from "../../structure/navigation/links.ts";
import { LISTS, listKeyOf, PARTS } from "../../structure/navigation/lists.ts";
import { sectionsUrlIn } from "../../structure/navigation/sections.ts";
import type { Helpers, It, Listing, Reader, Stretch } from "./types.ts";

export function readerOf(it: It, helpers: Helpers): Reader | undefined {
  const { script, holdTree, urls = {} } = LISTS.of(it) ?? {};
  if (!script) return undefined;
  const { audience, language } = it.page;
  const login = loginOf(it);
  const lists = [...new Set([Audience.PUBLIC, audience])].flatMap(
    (one) => urls[listKeyOf(language, one)] ?? [],
  );
  return {
    script: helpers.asset(script),
    drawsTree: Boolean(holdTree),
    lists: holdTree ? lists.map(encodePath) : [],
    isInTree: Boolean(holdTree) && helpers.navigationTree().hasEntry,
    isPrivate: !audience.isPublic,
    sections: login && encodePath(sectionsUrlIn(it, language)),
    account: login?.hasAccounts ? { signOut: login.signOutUrl } : undefined,
  };
}

/** The home page, or the reader's own sections if some who are signed in to read this page may not open that. */
export function homeUrlOf(it: It, helpers: Helpers): string {
  const { home } = helpers.pageLanguage();
  const isClosed = !it.page.audience.isWithin(readersAt(it, home) ?? Audience.PUBLIC);
  return (isClosed && helpers.sectionsUrl()) || home;
}

/** Lists of posts are in falling order of this. */
function rankOf({ frontmatter: { pinned, date } }: CollectionItem, pinnedFirst = false): number {
  if (pinned && pinnedFirst) return Number.POSITIVE_INFINITY;
  return date ? Number(date) : Number.NEGATIVE_INFINITY;
}

export function listingOf(it: It, { slugify }: Helpers): Listing {
  if (LISTS.of(it)?.holdTree) return { entries: PARTS.of(it)?.[it.page.url] ?? [], posts: [] };
  const posts = (it.collections[postTagOf(it)] ?? []).filter(
    ({ href, audience }) => href && audience === it.page.audience,
  );
  return {
    entries: [],
    posts: posts.map((post) => ({
      post,
      rank: rankOf(post),
      tags: (post.frontmatter.tags ?? []).map((tag) => slugify(tag)),
    })),
  };
}

export function stretchOf(it: It, { slugify }: Helpers): Stretch | undefined {
  if (!loginOf(it) || !LISTS.of(it)?.script) return undefined;
  const whole = { below: undefined, from: Number.NEGATIVE_INFINITY, pinnedFirst: false };
  if (!it.pagination) return { ...whole, folder: it.page.href };
  const { items, next, first, source: { over = "", pinnedFirst = false, before } = {} } = it.pagination;
  const last = items.at(-1);
  const ranks = {
    below: before && rankOf(before, pinnedFirst),
    from: next && last ? rankOf(last, pinnedFirst) : whole.from,
    pinnedFirst,
  };
  if (over === "item.posts") return { ...ranks, folder: first.href };
  const tag = over === "item.pages" ? it.item?.slug : /^collections\.(.+)/.exec(over)?.[1];
  return tag ? { ...ranks, tag: slugify(tag === "all" ? postTagOf(it) : tag) } : undefined;
}
