import { encodePath, humanize, type Page } from "../../lib/index.ts";

/** A page, or a folder with its index page if it has one. */
export interface Branch {
  name: string;
  title: string;
  page?: Page;
  parent?: Branch;
  children: Branch[];
}

export interface Link {
  title: string;
  href: string;
}

export interface Entry extends Link {
  current: boolean;
  /** Whether pages lie below it. They are in `children` only on the way to the current page. */
  isSection: boolean;
  children: Entry[];
}

export interface Navigation {
  entries: Entry[];
  /** The sections above the page, from the top. */
  breadcrumbs: Link[];
  previous?: Link;
  next?: Link;
}

/** A folder with more entries shows only so many, around the current one. */
const MOST_ENTRIES = 60;

/** The pages under `root`, by folder, in reading order. */
export class Tree {
  readonly #top: Branch = { name: "", title: "", children: [] };
  readonly #order: Branch[];
  readonly #positions: Map<string | undefined, number>;

  constructor(pages: Page[], root: string) {
    const branches = new Map([["", this.#top]]);
    const branchAt = (path: string): Branch => {
      const known = branches.get(path);
      if (known) return known;
      const name = path.slice(path.lastIndexOf("/") + 1);
      const branch = {
        name,
        title: humanize(name),
        parent: branchAt(path.slice(0, -name.length - 1)),
        children: [],
      };
      branch.parent.children.push(branch);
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
      Object.assign(branch, {
        page,
        title: String(page.frontmatter.navTitle ?? page.frontmatter.title ?? (branch.title || "Home")),
      });
    }

    const { compare } = new Intl.Collator("en", { numeric: true });
    const orderOf = ({ page }: Branch): number =>
      Number.isFinite(Number(page?.frontmatter.order ?? Number.NaN))
        ? Number(page?.frontmatter.order)
        : Number.MAX_VALUE;
    for (const { children } of branches.values())
      children.sort((a, b) => orderOf(a) - orderOf(b) || compare(a.name, b.name));
    const walk = (branch: Branch): Branch[] => [
      ...(branch.page ? [branch] : []),
      ...branch.children.flatMap(walk),
    ];
    this.#order = walk(this.#top);
    this.#positions = new Map(this.#order.map(({ page }, index) => [page?.url, index]));
  }

  /** The tree as seen from the page at `url`. */
  seenFrom(url: string): Navigation {
    const at = this.#positions.get(url) ?? Number.NaN;
    const trail: Branch[] = [];
    for (let branch = this.#order[at]; branch?.parent; branch = branch.parent) trail.unshift(branch);
    const entriesOf = ({ children }: Branch, depth: number): Entry[] => {
      const chosen = children.indexOf(trail[depth] as Branch);
      const first = Math.max(0, Math.min(chosen - MOST_ENTRIES / 2, children.length - MOST_ENTRIES));
      return children.slice(first, first + MOST_ENTRIES).map((branch) => ({
        ...linkTo(branch),
        current: branch.page?.url === url,
        isSection: branch.children.length > 0,
        children: branch === trail[depth] ? entriesOf(branch, depth + 1) : [],
      }));
    };
    const home = this.#top.page
      ? [{ ...linkTo(this.#top), current: this.#top.page.url === url, isSection: false, children: [] }]
      : [];
    const [previous, next] = [this.#order[at - 1], this.#order[at + 1]].map(
      (branch) => branch && linkTo(branch),
    );
    return {
      entries: [...home, ...entriesOf(this.#top, 0)],
      breadcrumbs: trail.slice(0, -1).map(linkTo),
      previous,
      next,
    };
  }
}

/** A folder with no index leads to its first page. */
function linkTo({ title, page, children: [first] }: Branch): Link {
  return { title, href: page || !first ? encodePath(page?.url ?? "/") : linkTo(first).href };
}
