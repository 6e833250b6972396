// Arranges a site's pages as a tree: by their folders, or as the `sidebar` setting says.
import {
  type Audience,
  didYouMean,
  encodePath,
  humanize,
  type Page,
  type Problem,
  type SiteSettings,
} from "../../../lib/internal.ts";

/** A page, a link, or a group with its own page if it has one. */
export interface Branch {
  name: string;
  title: string;
  page?: Page;
  /** For an entry that leads to no page that this reader may see. */
  href?: string;
  /** Whether it leads behind the login. */
  locked?: boolean;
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
    Object.assign(branch, { page, title: String(titleOf(page) ?? branch.title) });
  }

  const { compare } = new Intl.Collator("en", { numeric: true });
  const orderOf = ({ page }: Branch): number => {
    const order = Number(page?.frontmatter.order ?? Number.NaN);
    return Number.isFinite(order) ? order : Number.MAX_VALUE;
  };
  for (const { children } of branches.values())
    children.sort((a, b) => orderOf(a) - orderOf(b) || compare(a.name, b.name));
  return branches;
}

export interface SidebarSources {
  readers: Audience;
  /** What this reader may see, and all that there is, from `byFolder`. */
  visible: Map<string, Branch>;
  all: Map<string, Branch>;
  /** Every page, by its path under the language's folder. */
  pages: Map<string, Page>;
  language: string | undefined;
  /** Where that language's URLs start. */
  home: string;
  /** Hears of each private folder that has no index, with the URL that stands for it and its first page. */
  onLockedFolder(url: string, first: Page): void;
  /** Hears of each page whose title is shown to some who may not read it. */
  onLockedPage?(page: Page): void;
  /** True for a path that is missing for a good reason: it is a draft, or has no translation. */
  isExcused(path: string): boolean;
  stateOf(url: string): "locked" | "draft" | undefined;
  report(problem: Problem): void;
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
    given.report({ file: "data/site.yaml", message: `sidebar: ${message}`, hint });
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
    if (page && given.readers.isWithin(page.audience)) return [whole];
    // A folder with no index has no URL of its own, and its first page's is a secret. So it gets a private redirect.
    const href = encodePath(whole.page?.url ?? `${given.home}${path}/`);
    if (whole.page) given.onLockedPage?.(whole.page);
    else given.onLockedFolder(`${given.home}${path}/`, firstPageOf(whole) as Page);
    return [{ name: path, title: whole.title, href, locked: true, children: [] }];
  };

  return entries.flatMap((entry): Branch[] => {
    if (typeof entry !== "object") return atPath(String(entry));
    const { label, url, items } = entry;
    const isLink = /^([a-z][a-z\d+.-]*:|[/#])/i.test(url ?? "") && !/^\/.*\.md$/.test(url ?? "");
    const state = isLink && url ? given.stateOf(url) : undefined;
    const title = labelIn(given.language, label);
    if (!title && (isLink || url === undefined)) return fault(`${JSON.stringify(entry)} has no label`);
    if (url === undefined && items === undefined) return fault(`"${title}" has no url and no items`);
    const [target] =
      url === undefined || state === "draft"
        ? []
        : isLink
          ? [{ href: url, locked: state === "locked" }]
          : atPath(url);
    const branch: Branch = { name: "", title: "", children: [], ...target, ...(title && { title }) };
    if (items) Object.assign(branch, { children: bySidebar(items, given), isWritten: true });
    return target || branch.children.length ? [branch] : [];
  });
}

export function firstPageOf({ page, children: [first] }: Branch): Page | undefined {
  return page ?? (first && firstPageOf(first));
}
