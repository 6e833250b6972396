import { posix } from "node:path";
import { type Data, encodePath } from "../../../lib/internal.ts";
import { dateText, partsOf, readDate } from "../dates.ts";
import type { Folder } from "../Folder.ts";
import { listOf, madePage, type OldSite, recordOf } from "../OldSite.ts";

/** The parts of Babel's date patterns that URLs use, as `partsOf` names them. */
const DATE_PARTS: Record<string, string> = { yyyy: "Y", yy: "y", MM: "m", M: "-m", dd: "d", d: "-d" };

const slugOf = (text: unknown): string =>
  String(text)
    .normalize()
    .trim()
    .toLowerCase()
    .replace(/<[^>]*>|[^\p{L}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");

/** Gives the posts of Material's blog plugin their dates and URLs, and lists them on the blog's page. */
export function addBlog(site: OldSite, folder: Folder, options: Data, urlOf: (path: string) => string): void {
  const home = String(options.blog_dir ?? "blog");
  const place = posix.join(String(options.post_dir ?? "{blog}/posts").replace("{blog}", home), "/");
  const posts = site.pages.filter(({ to }) => to.startsWith(place));
  const titleOf = ({ values, body, to }: (typeof posts)[0]): string =>
    String(values.title ?? /^# +(.*)/m.exec(body)?.[1] ?? posix.parse(to).name);
  for (const post of posts) {
    const { date: written, slug, categories } = post.values;
    const date = readDate(folder, post, recordOf(written).created ?? written);
    const parts = date ? partsOf(date) : {};
    const values: Data = {
      date: String(options.post_url_date_format ?? "yyyy/MM/dd").replace(
        /y+|M+|d+/g,
        (part) => parts[DATE_PARTS[part] ?? ""] ?? part,
      ),
      slug: slug ?? slugOf(titleOf(post)),
      file: post.to.slice(place.length, -".md".length),
      categories: listOf([categories])
        .slice(0, Number(options.post_url_max_categories ?? 1))
        .map(slugOf)
        .join("/"),
    };
    const path = String(options.post_url_format ?? "{date}/{slug}").replace(/\{(\w+)\}/g, (_, key) =>
      String(values[key]),
    );
    Object.assign(post, { date: dateText(date), url: urlOf(posix.join(home, `${path}.md`)) });
  }
  const to = posix.join(home, "index.md");
  if (!site.pages.some((page) => page.to === to))
    site.pages.push(madePage(to, urlOf(to), { title: "Blog" }, undefined));
  const links = posts
    .filter(({ draft, values }) => !draft && !values.draft)
    .sort((a, b) => String(b.date).localeCompare(String(a.date)))
    .map(
      (post) =>
        `- [${titleOf(post).replace(/[[\]]/g, "\\$&")}](${encodePath(posix.relative(home, post.to))})\n`,
    );
  for (const page of site.pages) if (page.to === to) page.body += `\n\n${links.join("")}`;
}
