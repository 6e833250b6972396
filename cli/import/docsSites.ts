// What the readers of documentation sites share: their pages, the links between them, and a sidebar from folders.

import { posix } from "node:path";
import { type Data, decodePath, encodePath, groupBy, humanize } from "../../lib/internal.ts";
import type { Folder } from "./Folder.ts";
import type { OldFile, OldPage, OldSite, SidebarEntry } from "./OldSite.ts";
import { inProse } from "./text/lines.ts";
import { convertMdx } from "./text/mdx.ts";

export function docsSite(facts: OldSite["facts"], settings: Data): OldSite {
  return { theme: "docs", facts, settings, pages: [], files: new Map(), feeds: [], tagUrls: [] };
}

export function docsPage(file: OldFile, to: string, url: string, front: Data = {}): OldPage {
  return {
    ...file,
    to: to.replace(/\.\w+$/, ".md"),
    url,
    values: file.data,
    tags: [],
    aliases: [],
    draft: file.data.draft === true,
    front,
  };
}

/** Copies a file that a setting names, such as the logo, and returns its new URL. */
export function addNamedFile(site: OldSite, folder: Folder, ...paths: string[]): string | undefined {
  const from = folder.find(...paths.map((path) => posix.normalize(path)));
  if (!from) return undefined;
  let path =
    [...site.files].find(([to, other]) => other === from && to.startsWith("public/"))?.[0] ??
    `public/assets/${posix.basename(from)}`;
  while ((site.files.get(path) ?? from) !== from) path = path.replace(/\.\w+$/, "-2$&");
  site.files.set(path, from);
  return encodePath(path.slice("public".length));
}

/** The file that a path in `from` names. `roots` says what prefixes such as `@site/` stand for. */
export function fileAt(path: string, from: string, roots: Record<string, string>): string {
  const prefix = Object.keys(roots).find((prefix) => path.startsWith(prefix));
  return prefix
    ? posix.join(roots[prefix] ?? "", path.slice(prefix.length))
    : posix.join(posix.dirname(from), path);
}

export function readMdx(
  folder: Folder,
  { from, body }: OldFile,
  roots: Record<string, string>,
  depth = 0,
): string {
  const read = (path: string): string | undefined => {
    const found = depth < 8 ? folder.find(fileAt(path, from, roots)) : undefined;
    const partial = found && /\.mdx?$/.test(found) ? folder.page(found) : undefined;
    return partial ? readMdx(folder, partial, roots, depth + 1) : found && folder.text(found);
  };
  return convertMdx(body, read, folder.report.noter(from));
}

const LINK =
  /(?<=\]\(<?|^ {0,3}\[[^\]^]+\]: +|\s(?:href|src)=")(?![a-z][a-z\d+.-]*:|\/\/|#)([^\s()"<>#?]+)/gim;

/**
 * Mends the links that a build would not find: to a file that changed its name, to one outside the pages' folder, and from
 * a URL that had no slash at its end. Files are copied only if a page names them, as these generators do.
 */
export function relink(
  site: OldSite,
  folder: Folder,
  roots: Record<string, string>,
  hadSlash: boolean,
): void {
  const byFile = new Map(site.pages.map((page) => [page.from, page]));
  // The two files' endings may differ.
  const rootOf = ({ from, to }: OldPage): string => posix.join(from, ...to.split("/").map(() => ".."));
  for (const page of site.pages) {
    const mend = (link: string): string => {
      const file = fileAt(decodePath(link), page.from, roots);
      const other =
        byFile.get(file) ?? (/\.mdx?$/.test(link) ? byFile.get(posix.join(rootOf(page), link)) : undefined);
      if (other) return encodePath(posix.relative(`/${posix.dirname(page.to)}`, `/${other.to}`));
      const copy = /\.\w+$/.test(link) ? addNamedFile(site, folder, file) : undefined;
      if (copy || link.startsWith("/")) return copy ?? link;
      return new URL(
        link,
        `http://host${encodePath(hadSlash ? page.url : page.url.replace(/(?<=.)\/$/, ""))}`,
      ).pathname;
    };
    page.body = inProse(page.body, (prose) => prose.replace(LINK, mend));
  }
}

export interface Ordering {
  /** Of a page, or of a folder by its path. A lower one comes first. */
  rankOf(pageOrFolder: OldPage | string): unknown;
  labelOf?(folder: string): unknown;
  /** For a folder that has no page of its own. */
  pageOf?(folder: string): OldPage | undefined;
}

/** The pages under a folder of `site/`, with a group for each folder in it. */
export function sidebarOfFolder(pages: OldPage[], folder: string, ordering: Ordering): SidebarEntry[] {
  const { rankOf, labelOf, pageOf } = ordering;
  const prefix = folder && `${folder.replace(/\/$/, "")}/`;
  const below = pages.filter(({ to, url, draft }) => url && !draft && to.startsWith(prefix));
  const byName = groupBy(below, ({ to }) => to.slice(prefix.length).replace(/\/.*/, "/"));
  const entries = [...byName].map(([name, inside]): [SidebarEntry, unknown, string] => {
    const [first] = inside as [OldPage];
    if (!name.endsWith("/"))
      return [first, rankOf(first) ?? (/^(_?index|readme)\./i.test(name) ? -1 : undefined), name];
    const own = inside.find(
      ({ to }) =>
        /^(_?index|readme)\.\w+$/i.test(to.slice(prefix.length + name.length)) ||
        to === `${prefix}${name}${name.slice(0, -1)}.md`,
    );
    const items = sidebarOfFolder(
      inside.filter((page) => page !== own),
      prefix + name,
      ordering,
    );
    const label = labelOf?.(prefix + name) ?? (own ? undefined : humanize(name.slice(0, -1)));
    return [
      own && !items.length ? own : { label, url: own ?? pageOf?.(prefix + name), items },
      rankOf(prefix + name) ?? (own && rankOf(own)),
      name,
    ];
  });
  const rank = (value: unknown): number =>
    Number.isFinite(Number(value ?? Number.NaN)) ? Number(value) : Number.MAX_VALUE;
  return entries
    .sort(
      ([, a, one], [, b, other]) => rank(a) - rank(b) || one.localeCompare(other, "en", { numeric: true }),
    )
    .map(([entry]) => entry);
}
