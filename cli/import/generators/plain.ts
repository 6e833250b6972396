import { posix } from "node:path";
import ignore from "ignore";
import { commonmark } from "../../../lib/markdown/commonmark.ts";
import { urlOfSource } from "../../../lib/util/urls.ts";
import { withoutComments } from "../../../plugins/content/obsidian/comments.ts";
import { dateInPath, dateText, readDate } from "../dates.ts";
import { readMdx } from "../docsSites.ts";
import {
  type Generator,
  listOf,
  MARKDOWN,
  type OldSite,
  placeOfFile,
  tidyUrl,
  withMdEnding,
} from "../OldSite.ts";

/** Any folder of Markdown. */
export const plain: Generator = {
  name: "Markdown",
  recognises: () => true,
  read(folder) {
    const site: OldSite = {
      facts: {},
      pages: [],
      files: new Map(),
      feeds: [],
      tagUrls: [],
      publishesAllFiles: true,
    };
    const isVault = folder.under(".obsidian").length > 0;
    const templates = folder.data(folder.find(".obsidian/templates.json")).folder ?? (isVault && "Templates");
    const ignored = ignore().add(folder.text(folder.find(".gitignore")));
    for (const from of folder.paths.filter((path) => !/(^|\/)\./.test(path) && !ignored.ignores(path))) {
      const isPage = MARKDOWN.test(from) || from.endsWith(".mdx");
      const file = isPage ? folder.page(from) : undefined;
      if (file && from.endsWith(".mdx")) file.body = readMdx(folder, file, {});
      if (!isPage) site.files.set(placeOfFile(from), from);
      if (!file) continue;
      const body =
        isVault || /\[\[|^%%/m.test(file.body)
          ? folder.attempt(from, () => withoutComments(file.body, commonmark(), () => {}, {}))
          : file.body;
      if (body === undefined) continue;
      if (body !== file.body) folder.report.noter(from)("dropped", "its %%comments%%", "%%");
      const values = file.data;
      const index = posix.join(posix.dirname(from), "index.md");
      const to = withMdEnding(from.replace(/\.mdx$/, ".md"));
      const natural = urlOfSource(
        `site/${/(^|\/)readme\.\w+$/i.test(from) && !folder.find(index) ? index : to}`,
      );
      const chosen = [values.permalink, values.url, values.path].find(
        (path) => typeof path === "string" && !path.includes("://"),
      );
      const date = readDate(folder, file, values.date ?? dateInPath(from));
      site.pages.push({
        ...file,
        body,
        to,
        url: chosen
          ? tidyUrl(String(chosen))
          : values.slug
            ? posix.join(natural, "..", `${values.slug}/`)
            : natural,
        values,
        date: dateText(date),
        tags: [...listOf(values.tags), ...listOf(values.categories)],
        aliases: listOf([values.aliases, values.alias, values.redirect_from]),
        draft: values.draft === true || values.published === false || from.startsWith(`${templates}/`),
        isPost: Boolean(date),
      });
    }
    return { ...site, theme: site.pages.some(({ isPost }) => isPost) ? "blog" : "docs" };
  },
};
