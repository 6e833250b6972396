// The tree of one language's pages, as some of the site's readers see it.
import type { Audience, Page, SiteBuilder } from "../../../lib/internal.ts";
import { type Language, settingsOf, validSetting } from "../../shared/siteData.ts";
import { type Branch, byFolder, bySidebar, pagesIn, type SidebarSources, unlocked } from "./branches.ts";
import { readersAt } from "./links.ts";
import { Tree } from "./Tree.ts";

export const mayBeListed = (page: Page): boolean => page.listed && page.isHtml && !page.notFound;
export const isInTree = (page: Page): boolean => mayBeListed(page) && page.frontmatter.nav !== false;
export const showsLocks = ({ data }: SiteBuilder): boolean => settingsOf(data).sidebarLocks !== false;

type Given = Pick<SidebarSources, "holds"> & Partial<SidebarSources>;

/** The top branches: those of the `sidebar` setting, with a lock on each that `holds` leaves out, or else the folders. */
export function branchesFor(
  builder: SiteBuilder,
  language: Language | undefined,
  given: Given,
): { top: Branch[]; isWritten: boolean } {
  const root = `site${language?.home ?? "/"}`;
  const pages = builder.pages.filter((page) => mayBeListed(page) && page.language === language?.code);
  const listed = pages.filter(isInTree);
  const visible = byFolder(
    listed.filter((page) => given.holds(page.audience)),
    root,
  );
  const sidebar = validSetting(builder, "sidebar");
  const written = bySidebar(sidebar ?? [], {
    visible,
    all: sidebar ? byFolder(listed, root) : visible,
    pages: new Map(pages.map((page) => [page.filePath.slice(root.length), page])),
    language: language?.code,
    isExcused: (path) =>
      [path, `${path}/index.md`].some(
        (file) =>
          builder.accessTo(root + file) === "draft" ||
          builder.declarationOf(root + file, "unlisted")?.value === true,
      ),
    readersAt: (url) => readersAt(builder, url),
    home: language?.home ?? "/",
    ...given,
  });
  const isWritten = written.length > 0 || sidebar?.length === 0;
  return { top: isWritten ? written : topOf(visible), isWritten };
}

/** The home page, and then the top folder's entries. */
function topOf(folders: Map<string, Branch>): Branch[] {
  const top = folders.get("") as Branch;
  return [...(top.page ? [{ ...top, order: Number.NEGATIVE_INFINITY, children: [] }] : []), ...top.children];
}

/** What a page may show of the site: all that every one of its `readers` may open. */
export function treeFor(builder: SiteBuilder, readers: Audience, language: Language | undefined): Tree {
  const { top, isWritten } = branchesFor(builder, language, { holds: (other) => readers.isWithin(other) });
  return new Tree(showsLocks(builder) ? top : unlocked(top), isWritten);
}

/**
 * The part of the tree that belongs to exactly this audience. A reader's sidebar is the parts of all their audiences, merged.
 * Authors leave private pages out of `sidebar` to keep their titles secret, so those follow the written entries.
 */
export function partFor(builder: SiteBuilder, audience: Audience, language: Language | undefined): Branch[] {
  const { top, isWritten } = branchesFor(builder, language, { holds: (other) => other === audience });
  if (!isWritten || !top.length) return top;
  const placed = new Set(pagesIn(top));
  const rest = builder.pages.filter(
    (page) =>
      page.private &&
      page.audience === audience &&
      page.language === language?.code &&
      isInTree(page) &&
      !placed.has(page),
  );
  const after = topOf(byFolder(rest, `site${language?.home ?? "/"}`));
  return [
    ...unlocked(top, audience.isPublic && showsLocks(builder)),
    ...after.map((branch) => ({ ...branch, order: undefined })),
  ];
}
