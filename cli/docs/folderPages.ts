import { posix } from "node:path";
import {
  type Audience,
  encodePath,
  humanize,
  markup,
  memo,
  type Page,
  type SiteBuilder,
} from "../../lib/internal.ts";

/** Gives each folder that has no page of its own a list, for those who may see something in it. */
export function addFolderPages(builder: SiteBuilder, nameOf: (name: string) => string = humanize): void {
  const pages = builder.pages.filter(({ url, listed, isFallback }) => url && listed && !isFallback);
  // Some disks can't hold two names that differ only in letter case.
  const taken = new Set(
    builder.pages.flatMap(({ url, aliases }) => [url, ...aliases]).map((url) => url.toLowerCase()),
  );
  const within = new Map<string, Page[]>();
  for (const page of pages)
    for (let folder = posix.dirname(page.filePath); folder.includes("/"); folder = posix.dirname(folder))
      memo(within, folder, (): Page[] => []).push(page);

  for (const [folder, below] of within) {
    const hasIndex = below.some(({ filePath }) =>
      /^\/(_?index|readme)\.\w+$/i.test(filePath.slice(folder.length)),
    );
    if (hasIndex || taken.has(`${folder.slice("site".length).toLowerCase()}/`)) continue;
    const readers = below
      .map(({ audience }) => audience)
      .reduce((all: Audience, audience) => all.union(audience));
    // The theme lists a folder's pages from the sidebar. A sidebar that the author wrote may lack the folder, so the list is made here.
    const shown = Object(builder.data.site).sidebar
      ? below.filter(({ audience }) => readers.isWithin(audience))
      : [];
    const items = shown.map(
      ({ url, frontmatter }) => markup`<li><a href="${encodePath(url)}">${frontmatter.title}</a></li>`,
    );
    builder.addPage({
      filePath: `${folder}/index.md`,
      content: items.length ? markup`<ul>${items}</ul>`.html : "",
      frontmatter: {
        title: nameOf(posix.basename(folder)),
        template: false,
        cel: false,
        ...(below.every((page) => page.private) && { private: readers.names }),
      },
      isFallback: true,
    });
  }
}
