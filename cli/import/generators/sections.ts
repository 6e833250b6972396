// What Hugo and Zola have in common: folders that list their pages, and files that go with a page.

import { posix } from "node:path";
import { humanize, memo } from "../../../lib/internal.ts";
import { madePage, type OldPage, type OldSite } from "../OldSite.ts";

/** For a list of pages, those that lie in each folder, at any depth. */
const FOLDERS = new WeakMap<OldPage[], Map<string, OldPage[]>>();

/** From the top down: `""`, `a/` and `a/b/` for `a/b/c.md`. */
export const foldersOf = (path: string): string[] => [
  "",
  ...Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1)),
];

/** Adds a list for the home, and for each top folder to which `urlOf` gives a URL, where there is none. */
export function addSections(pages: OldPage[], home: string, urlOf: (name: string) => string): void {
  const names = pages.flatMap(({ to }) => /^([^/]+)\/(?!index\.)/.exec(to.slice(home.length))?.[1] ?? []);
  for (const name of pages.length ? new Set(["", ...names]) : []) {
    const folder = `${home}${name && `${name}/`}`;
    const url = name ? urlOf(name) : `/${home}`;
    if (!url || pages.some((page) => page.url === url || page.to.startsWith(`${folder}_index.`))) continue;
    const values = name ? { title: humanize(name) } : {};
    pages.push(madePage(`${folder}_index.md`, url, values, "folder"));
  }
}

/** A file stays beside its page, where a build gives it the URL that it had. Failing that it goes to `public/`. */
export function addBundledFile(site: OldSite, pages: OldPage[], from: string, path: string): void {
  const byFolder = memo(FOLDERS, pages, () => {
    const found = new Map<string, OldPage[]>();
    for (const page of pages)
      for (const folder of foldersOf(page.to)) memo(found, folder, (): OldPage[] => []).push(page);
    return found;
  });
  const indexOf = (folder: string): OldPage | undefined =>
    byFolder.get(folder)?.find(({ to }) => /^_?index\.\w+$/.test(to.slice(folder.length)));
  const folder = foldersOf(path).findLast(indexOf) ?? "";
  const owner = indexOf(folder);
  const url = owner?.url.endsWith("/") ? owner.url + path.slice(folder.length) : `/${path}`;
  const follows = owner && !owner.lists && byFolder.get(folder)?.length === 1;
  site.publishesAllFiles = true;
  const isPlain = !/\.(md|html|eta)$|(^|\/)_defaults\./.test(path);
  // The files of a page at `a.html` were under `a/`. The page's own links need them beside it as well.
  if (owner?.url.endsWith(".html") && !owner.draft)
    site.files.set(`public${owner.url.replace(/\.html$/, "/")}${path.slice(folder.length)}`, from);
  // Beside a draft it stays unpublished, which matters more than its URL.
  site.files.set(
    isPlain && (follows || owner?.draft || url === `/${path}`) ? `site/${path}` : posix.join("public", url),
    from,
  );
}
