import { type Data, escapePath, markup, parseDate } from "../../lib/internal.ts";
import { lineOfKey, readFrontmatter } from "../../lib/load/frontmatter.ts";
import { dateText } from "./dates.ts";
import { rewriteHead } from "./frontmatter.ts";
import { listOf, type OldPage, recordOf } from "./OldSite.ts";
import type { Report } from "./Report.ts";
import { urlBy } from "./Sharing.ts";
import type { Converter } from "./text/Converter.ts";
import { codeIn } from "./text/markdown.ts";

/** Keys whose meaning is now in another key, or in the theme. */
const REPLACED =
  /^(layout|template|permalink|url|path|slug|alias|aliases|redirect_from|redirectFrom|tags?|categor(y|ies)|draft|published|pagination|paginate|eleventyComputed)$/i;
/** Keys that would change how a page is built. */
const RESERVED =
  /^(private|edge|cel|each|templateInCode|content|body|page|data|collections|includes|hero|cards|actions|nav|order|item)$/i;
/** Other themes' names for a post's cover. */
const COVERS = [
  "featured_image",
  "featuredImage",
  "featuredimage",
  "featureImage",
  "feature",
  "cover_image",
  "coverImage",
  "heroImage",
  "banner",
  "thumbnail",
];

/** A page's new file. `inherited` is what its folders' defaults give it, and `extra` what it must have besides. */
export function writePage(
  page: OldPage,
  inherited: Data,
  extra: Data,
  converter: Converter,
  report: Report,
): string {
  const { from, values, url } = page;
  const { text, runs, hasContents } = converter.convert(page);
  const data: Data = {};
  for (const [key, value] of Object.entries(page.data)) {
    if (REPLACED.test(key) || extra[key] !== undefined || (/^date$/i.test(key) && page.date)) continue;
    const isOurs = !RESERVED.test(key) && isReadable(key, value);
    data[isOurs ? key : `old_${key}`] = value;
    if (!isOurs && !/^date$/i.test(key)) report.add("key", from, key, lineOfKey(page.head, key));
  }

  if (!Object.keys(data).some((key) => /^title$/i.test(key)) && typeof values.title === "string")
    data.title = values.title;
  const named = /(?:^|\/)(\d{4}-\d\d-\d\d)[-_][^/]*(?:\/index\.\w+)?$/.exec(page.to)?.[1];
  const isAsWritten =
    page.data.date && isReadable("date", page.data.date) && dateText(parseDate(page.data.date)) === page.date;
  data.date = isAsWritten ? page.data.date : page.date === named ? undefined : page.date;
  data.description ??= [values.summary, values.excerpt, values.description].find(
    (summary) => typeof summary === "string" && summary,
  );
  if (!values.updated && !page.data.lastmod) data.updated = values.last_modified_at ?? values.lastmod;
  const { image, overlay_image: overlay, teaser } = recordOf(values.header);
  if (page.isPost && !values.cover && !values.image)
    data.cover = listOf(
      [COVERS.map((key) => values[key]), values.images, image, overlay, teaser].flat(),
    ).find((path) => /\.\w+$/.test(path));
  if (hasContents) data.toc = true;
  if (page.to.endsWith(".html")) data.layout = "page";
  const tags = [...new Set([...(page.isPost && !inherited.tags ? ["post"] : []), ...page.tags])];
  if (tags.length) data.tags = String(listOf(page.data.tags)) === String(tags) ? page.data.tags : tags;
  if (page.date && !page.isPost) data.post = false;
  if (page.draft) data.draft = true;
  if (page.aliases.length)
    data.aliases =
      String(page.data.aliases) === String(page.aliases) ? page.data.aliases : page.aliases.map(escapePath);
  if (page.feedId !== inherited.feedId) data.feedId = page.feedId;

  const isReadme = /(^|\/)readme\.md$/i.test(page.to) && !inherited.permalink;
  if (isReadme ? url !== `/${page.to.replace(/[^/]*$/, "")}` : urlBy(page, inherited.permalink) !== url)
    data.permalink = url ? escapePath(url) : false;
  else if (/:(slug|title)/.test(String(inherited.permalink))) data.slug = values.slug;

  const inCode = /<%|\$\{|\{[{%]/.test(text) && page.to.endsWith(".md") ? codeIn(text) : () => false;
  const shows = (pattern: RegExp): boolean => [...text.matchAll(pattern)].some(({ index }) => !inCode(index));
  if (shows(/\$\{/g)) data.cel = false;
  if (!runs && (shows(/\{[{%]/g) || text.includes("<%"))) data.template = false;
  if (/<html[\s>]/i.test(text) && page.to.endsWith(".html")) data.layout = false;
  const target = values.redirect_to && listOf([values.redirect_to])[0];
  const redirect = target
    ? markup`<meta http-equiv="refresh" content="0; url=${target}">\n\n<a href="${target}">This page has moved.</a>\n\n`
        .html
    : "";
  return rewriteHead(page, { ...data, ...JSON.parse(JSON.stringify(extra)) }) + redirect + text;
}

function isReadable(key: string, value: unknown): boolean {
  try {
    readFrontmatter({ [key]: value });
    return true;
  } catch {
    return false;
  }
}
