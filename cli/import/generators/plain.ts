import { posix } from "node:path";
import { urlOfSource } from "../../../lib/util/urls.ts";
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
    for (const from of folder.paths.filter((path) => !/(^|\/)\./.test(path))) {
      const isPage = MARKDOWN.test(from) || from.endsWith(".mdx");
      const file = isPage ? folder.page(from) : undefined;
      if (file && from.endsWith(".mdx")) file.body = readMdx(folder, file, {});
      if (!isPage) site.files.set(placeOfFile(from), from);
      if (!file) continue;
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
        draft: values.draft === true || values.published === false,
        isPost: Boolean(date),
      });
    }
    return { ...site, theme: site.pages.some(({ isPost }) => isPost) ? "blog" : "docs" };
  },
};
