// Arranges a site's pages as a tree: by their folders, or as the `sidebar` setting says.
import {
  Audience,
  didYouMean,
  encodePath,
  humanize,
  type Page,
  type Problem,
  type SiteSettings,
} from "../../../lib/internal.ts";

/** A page, a link, or a group with its own page if it has one. */
export interface Branch {
  /** Tells it from its siblings. They are sorted by `order`, and then by this. */
  name: string;
  order?: number;
  title: string;
  page?: Page;
  /** For a link, and for an entry whose page is not in this tree. */
  href?: string;
  /** True if it leads to what is not in this tree, and false if it does not. A link to elsewhere has neither. */
  locked?: boolean;
  /** For a written entry: what it is called where its page's title is a secret. */
  label?: string;
  children: Branch[];
  /** True if the author listed its children one by one. */
  isWritten?: boolean;
}

const titleOf = ({ frontmatter }: Page): unknown => frontmatter.navTitle ?? frontmatter.title;

/** Each page and folder by its path under `root`, with no ending. The top is at `""`. */
export function byFolder(pages: Page[], root: string): Map<string, Branch> {
  const branches = new Map<string, Branch>([["", { name: "", title: "Home", children: [] }]]);
  const branchAt = (path: string): Branch => {
    const known = branches.get(path);
    if (known) return known;
    const name = path.slice(path.lastIndexOf("/") + 1);
    const branch = { name, title: humanize(name), children: [] };
    branchAt(path.slice(0, -name.length - 1)).children.push(branch);
    branches.set(path, branch);
    return branch;
  };
  for (const page of pages) {
    const stem = page.filePath
      .slice(page.filePath.startsWith(root) ? root.length : "site/".length)
      .replace(/\.\w+$/, "");
    const isIndex =
      /(^|\/)_?index$/i.test(stem) || (/(^|\/)readme$/i.test(stem) && !/\/readme\/$/i.test(page.url));
    const branch = branchAt(isIndex ? stem.replace(/\/?[^/]*$/, "") : stem);
    const order = Number(page.frontmatter.order ?? Number.NaN);
    Object.assign(branch, {
      page,
      title: String(titleOf(page) ?? branch.title),
      order: Number.isFinite(order) ? order : undefined,
    });
  }

  const { compare } = new Intl.Collator("en", { numeric: true });
  const orderOf = ({ order }: Branch): number => order ?? Number.MAX_VALUE;
  for (const { children } of branches.values())
    children.sort((a, b) => orderOf(a) - orderOf(b) || compare(a.name, b.name));
  return branches;
}

export interface SidebarSources {
  /** Whether the tree holds the pages of an audience. */
  holds(audience: Audience): boolean;
  /** The pages that it holds, and all that there are, from `byFolder`. */
  visible: Map<string, Branch>;
  all: Map<string, Branch>;
  /** Every page, by its path under the language's folder. */
  pages: Map<string, Page>;
  language: string | undefined;
  /** Where that language's URLs start. */
  home: string;
  /** Hears of each private folder that has no index, with the URL that stands for it. */
  onLockedFolder?(url: string, folder: Branch): void;
  /** Hears of each page whose title is shown to some who may not read it. */
  onLockedPage?(page: Page): void;
  /** True for a path that is missing for a good reason: it is a draft, or has no translation. */
  isExcused(path: string): boolean;
  /** Undefined unless the URL is that of a draft, or of a page behind the login. */
  readersAt(url: string): Audience | undefined;
  report?(problem: Problem): void;
}

const FORM = "An entry is a page's file, a folder, { label, url } or { label, items }.";

/** A label is a text, or a text for each language. */
export function labelIn(language: string | undefined, label: unknown): string | undefined {
  if (label === undefined || label === null) return undefined;
  return String(
    typeof label === "object"
      ? ((label as Record<string, string>)[language ?? ""] ?? Object.values(label)[0])
      : label,
  );
}

export function bySidebar(entries: NonNullable<SiteSettings["sidebar"]>, given: SidebarSources): Branch[] {
  const fault = (message: string, hint = FORM): Branch[] => {
    given.report?.({ file: "data/site.yaml", message: `sidebar: ${message}`, hint });
    return [];
  };
  const atPath = (written: string): Branch[] => {
    const path = written.normalize().replace(/^\.?\/|\/$/g, "");
    const page = given.pages.get(path);
    const whole = page
      ? { name: path, title: String(titleOf(page) ?? path), page, children: [] }
      : given.all.get(path);
    if (!whole)
      return given.isExcused(path)
        ? []
        : fault(`there is no page or folder "${written}"`, didYouMean(path, [...given.pages.keys()]));
    const seen = page ? undefined : given.visible.get(path);
    if (seen) return [seen];
    if (page && given.holds(page.audience)) return [whole];
    // A folder with no index has no URL of its own, and its first page's is a secret. So it gets a private redirect.
    const href = encodePath(whole.page?.url ?? `${given.home}${path}/`);
    if (whole.page) given.onLockedPage?.(whole.page);
    else given.onLockedFolder?.(`${given.home}${path}/`, whole);
    const label = humanize(path.replace(/(\/_?index)?\.\w+$/, "").replace(/.*\//, ""));
    return [{ name: path, title: whole.title, label, href, locked: true, children: [] }];
  };

  const branchesOf = (entry: (typeof entries)[number]): Branch[] => {
    if (typeof entry !== "object") return atPath(String(entry));
    const { label, url, items } = entry;
    const isLink = /^([a-z][a-z\d+.-]*:|[/#])/i.test(url ?? "") && !/^\/.*\.md$/.test(url ?? "");
    const readers = isLink && url ? given.readersAt(url) : undefined;
    const title = labelIn(given.language, label);
    if (!title && (isLink || url === undefined)) return fault(`${JSON.stringify(entry)} has no label`);
    if (url === undefined && items === undefined) return fault(`"${title}" has no url and no items`);
    const [target] =
      url === undefined || readers === Audience.NOBODY
        ? []
        : isLink
          ? [{ href: url, locked: readers && !given.holds(readers) }]
          : atPath(url);
    const branch: Branch = {
      name: "",
      title: "",
      children: [],
      ...target,
      ...(title && { title, label: title }),
    };
    if (items) Object.assign(branch, { children: bySidebar(items, given), isWritten: true });
    return target || branch.children.length ? [branch] : [];
  };
  return entries.flatMap((entry, order) =>
    branchesOf(entry).map((branch) => ({ ...branch, name: `#${order}`, order })),
  );
}

const leadsIn = (branch: Branch): boolean =>
  Boolean(branch.page) || branch.locked === false || branch.children.some(leadsIn);
const hasLock = ({ locked, children }: Branch): boolean => Boolean(locked) || children.some(hasLock);

/** True for a locked entry, and for a group of them. A link to elsewhere shares its group's fate. */
export const isShut = (branch: Branch): boolean => hasLock(branch) && !leadsIn(branch);

/** A tree with no locked page at the head of an open group, and unless `keepsShut`, with no lock at all. */
export function unlocked(branches: Branch[], keepsShut = false): Branch[] {
  return branches.flatMap((branch) => {
    if (isShut(branch)) return keepsShut ? branch : [];
    const head = branch.locked && { href: undefined, locked: undefined, title: branch.label ?? branch.title };
    return { ...branch, ...head, children: unlocked(branch.children, keepsShut) };
  });
}

export const branchesIn = (branches: Branch[]): Branch[] =>
  branches.flatMap((branch) => [branch, ...branchesIn(branch.children)]);

export const pagesIn = (branches: Branch[]): Page[] => branchesIn(branches).flatMap(({ page }) => page ?? []);
