import { Audience } from "../model/Audience.ts";
import type { Page } from "../model/Page.ts";
import { folderOf } from "../util/urls.ts";
import { isUnpublished } from "./drafts.ts";
import type { SiteContents } from "./SiteContents.ts";

/** Every page with its readers, the public ones first. A draft has none. */
export function readersOfPages({ pages, withheld }: SiteContents): [Page, Audience][] {
  return [
    ...pages
      .map((page): [Page, Audience] => [page, page.audience])
      .sort(([, a], [, b]) => Number(b.isPublic) - Number(a.isPublic)),
    ...withheld.map((page): [Page, Audience] => [page, Audience.NOBODY]),
  ];
}

/**
 * Limits `readers` to a ceiling. A ceiling of `private: true` only keeps the public out, so a client's page may show a
 * logo from the staff's folder. A ceiling of named groups keeps everyone else out, whoever links to the file.
 */
export function within(readers: Audience, ceiling: Audience): Audience {
  if (readers.isWithin(ceiling)) return readers;
  if (readers.isPublic || ceiling === Audience.NOBODY) return ceiling;
  if (ceiling.names.includes(Audience.ALLOWED)) return readers;
  const shared = readers.names.filter((name) => ceiling.names.includes(name));
  return shared.length ? Audience.of(shared) : ceiling;
}

interface Manner {
  /** Pages in subfolders don't count. */
  besideOnly?: boolean;
  /** A page that is behind the login only because the whole site is counts as public. */
  marksOnly?: boolean;
}

/**
 * Returns a function that gives the widest audience that a file's place allows: that of the pages in the nearest folder
 * that has any, and never the public if its folder's defaults are private. A symbolic link is held to its target's too.
 */
export function ceilingsOf(
  site: SiteContents,
  { besideOnly, marksOnly }: Manner = {},
): (filePath: string) => Audience {
  const below = new Map<string, Audience>();
  const beside = new Map<string, Audience>();
  const ofPage = new Map<string, Audience>();
  const widen = (audiences: Map<string, Audience>, key: string, audience: Audience): unknown =>
    audiences.set(key, audiences.get(key)?.union(audience) ?? audience);
  for (const [page, readers] of readersOfPages(site)) {
    if (!site.isWritten(page) || site.isUnchosen(page)) continue;
    const audience = marksOnly && !page.private && readers !== Audience.NOBODY ? Audience.PUBLIC : readers;
    ofPage.set(page.filePath, audience);
    widen(beside, folderOf(page.filePath), audience);
    for (let folder = folderOf(page.filePath); folder; folder = folderOf(folder))
      widen(below, folder, audience);
  }
  const ceilingOf = (filePath: string): Audience => {
    if (!filePath.startsWith("site/")) return Audience.PUBLIC;
    const folder = folderOf(filePath);
    const defaults = site.defaultsFor(folder);
    if (defaults.draft && !site.options.drafts) return Audience.NOBODY;
    // A note may opt in to a folder that says `publish: false`, and then needs its files.
    const closed = isUnpublished(defaults) && site.declarationOf(filePath, "publish");
    if (closed && (below.get(folderOf(closed.file)) ?? Audience.NOBODY) === Audience.NOBODY)
      return Audience.NOBODY;
    let home = folder;
    while (home && !below.has(home)) home = folderOf(home);
    const ofPages = (besideOnly ? beside : below).get(home) ?? Audience.PUBLIC;
    const ofDefaults = Audience.of(defaults.private);
    // A folder with no pages, and with groups of its own, is theirs, whatever the pages above it are.
    const hasOwnGroups = ofDefaults.groups.length > 0 && defaults.private !== site.defaultsFor(home).private;
    const ceiling = ofPages.isPublic || (hasOwnGroups && ofPages !== Audience.NOBODY) ? ofDefaults : ofPages;
    // `secret.md.2024` is a copy of `secret.md`.
    const page = ofPage.get(/^.*\.(?:md|markdown|html|eta)(?=[^/]*$)/i.exec(filePath)?.[0] ?? "");
    return page ? within(page, ceiling) : ceiling;
  };
  return (filePath) => {
    const target = site.links.get(filePath);
    return target ? within(ceilingOf(filePath), ceilingOf(target)) : ceilingOf(filePath);
  };
}
