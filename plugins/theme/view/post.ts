import { type CollectionItem, groupBy } from "../../../lib/internal.ts";
import { settingsOf } from "../../shared/siteData.ts";
import type { Byline, Cover, Facts, Helpers, It } from "./types.ts";

/** A name may be a key in `data/authors.yaml`. */
export function authorsOf(facts: Facts, { data }: It): Byline["authors"] {
  const written = [facts.authors ?? facts.author ?? settingsOf(data).author ?? []].flat().filter(Boolean);
  return written.map((one) => {
    const known = Object(one).name ? one : Object(data.authors)[String(one)];
    return { name: String(known?.name ?? one), url: known?.name ? known.url : undefined };
  });
}

/** In a list, a byline `isBrief`: it has no authors and no date of change. */
export function bylineOf(post: CollectionItem, it: It, helpers: Helpers): Byline {
  const site = settingsOf(it.data);
  const { date } = post.frontmatter;
  const updated = site.updated && !it.isBrief ? helpers.updatedOf(post) : undefined;
  return {
    authors: site.authors && !it.isBrief ? authorsOf(post.frontmatter, it) : [],
    date,
    readingTime: site.readingTime ? helpers.timeToRead(post) : undefined,
    updated: String(updated) === String(date) ? undefined : updated,
  };
}

/** From `cover: a.jpg` or `cover: { image, alt, caption }`, or else from `image`. */
export function coverOf(post: CollectionItem, it: It, helpers: Helpers): Cover | undefined {
  const site = settingsOf(it.data);
  const { cover, image, coverAlt } = post.frontmatter as Facts;
  const written =
    typeof cover === "string"
      ? { image: cover }
      : (cover ?? { image: Object(image).path ?? image, alt: Object(image).alt });
  const { image: path = Object(cover).path, alt = coverAlt, caption } = Object(written);
  if (!site.covers || !path || typeof path !== "string") return undefined;
  const src = helpers.findAsset(path, post) ?? path;
  return {
    src,
    alt: alt ?? "",
    caption: site.captions ? caption : undefined,
    // The text has the light copy, whose URL differs from the ending on.
    isInText: it.content.includes(src.replace(/\.\w+\?.*/, ".")),
  };
}

/** Undated posts have an empty `year`. */
export function byYear(
  posts: CollectionItem[],
  { formatDate }: Helpers,
): { year: string; posts: CollectionItem[] }[] {
  const years = groupBy(posts, ({ frontmatter: { date } }) =>
    date ? formatDate(date, { year: "numeric" }) : "",
  );
  return [...years].map(([year, posts]) => ({ year, posts }));
}
