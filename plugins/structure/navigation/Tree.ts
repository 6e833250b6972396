import { encodePath, once } from "../../../lib/internal.ts";
import { type Branch, isShut } from "./branches.ts";

export interface Link {
  title: string;
  href: string;
}

export interface Entry extends Link {
  current: boolean;
  /** Whether pages lie below it. Unless the tree is given whole, they are in `children` only on the way to the current page. */
  isSection: boolean;
  /** Whether the current page is this one, or lies below it. */
  isOpen: boolean;
  /** False for a group with no page of its own. Its `href` is then its first page's. */
  hasPage: boolean;
  /** Whether some of this page's readers may not open it. */
  locked: boolean;
  children: Entry[];
}

/** An entry of one audience's part of the tree, with what the browser needs to merge that with other parts. */
export interface PartEntry extends Entry {
  name?: string;
  order?: number;
  children: PartEntry[];
}

export interface Navigation {
  entries: Entry[];
  /** The sections above the page, from the top. */
  breadcrumbs: Link[];
  previous?: Link;
  next?: Link;
  /** Whether the tree has an entry for the page. */
  hasEntry: boolean;
}

/** A folder with more entries shows only so many around the current one, and a link to those on either side. */
const MOST_ENTRIES = 60;

/** A site's entries, in reading order. */
export class Tree {
  readonly #top: Branch[];
  readonly #isWritten: boolean;
  /** For each page, the branches that lead to it. */
  readonly #trails: Branch[][];
  readonly #positions: Map<string | undefined, number>;

  /** With `isWritten`, the author listed the top entries. A written list is shown whole, however long it is. */
  constructor(top: Branch[], isWritten: boolean) {
    const walk = (branch: Branch, above: Branch[]): Branch[][] => [
      ...(branch.page ? [[...above, branch]] : []),
      ...branch.children.flatMap((child) => walk(child, [...above, branch])),
    ];
    this.#top = top;
    this.#isWritten = isWritten;
    this.#trails = top.flatMap((branch) => walk(branch, []));
    this.#positions = new Map(
      this.#trails.map((trail, index) => [trail.at(-1)?.page?.url, index] as const).reverse(),
    );
  }

  /** The tree as seen from the page at `url`. One with at most `wholeUpTo` pages is given whole. */
  seenFrom(url: string, wholeUpTo = 0): Navigation {
    const at = this.#positions.get(url) ?? Number.NaN;
    const trail = this.#trails[at] ?? [];
    const entriesOf = (branches: Branch[], depth: number, isWritten = false): Entry[] => {
      const most = isWritten ? branches.length : MOST_ENTRIES * (this.#isWritten ? 3 : 1);
      const first = Math.max(
        0,
        Math.min(branches.indexOf(trail[depth] as Branch) - most / 2, branches.length - most),
      );
      const shown = branches.slice(first, first + most).map((branch) => ({
        ...entryOf(branch),
        current: branch.page?.url === url,
        isOpen: branch === trail[depth],
        children:
          branch === trail[depth] || this.#trails.length <= wholeUpTo
            ? entriesOf(branch.children, depth + 1, branch.isWritten)
            : [],
      }));
      const end = first + shown.length;
      return [
        ...moreFrom(branches[first - 1], first),
        ...shown,
        ...moreFrom(branches[end], branches.length - end),
      ];
    };
    const [previous, next] = [at - 1, at + 1].map((index) => this.#trails[index]?.slice(-1).map(linkTo)[0]);
    const entries = once(() => entriesOf(this.#top, 0, this.#isWritten));
    return {
      // Most pages show only their breadcrumbs and their neighbours.
      get entries() {
        return entries();
      },
      set entries(value) {
        Object.defineProperty(this, "entries", { value, writable: true });
      },
      breadcrumbs: trail.slice(0, -1).map(linkTo),
      previous,
      next,
      hasEntry: trail.length > 0,
    };
  }
}

const entryOf = (branch: Branch): Entry => ({
  ...linkTo(branch),
  current: false,
  isSection: branch.children.length > 0,
  isOpen: false,
  hasPage: Boolean(branch.page ?? branch.href),
  locked: Boolean(branch.locked) || isShut(branch),
  children: [],
});

/** Every entry, at any size. Only parts that may be merged need their names and orders. */
export function wholePart(branches: Branch[], isMerged: boolean): PartEntry[] {
  return branches.map((branch) => ({
    ...entryOf(branch),
    ...(isMerged && { name: branch.name, order: branch.order }),
    children: wholePart(branch.children, isMerged),
  }));
}

/** The entry `… (10)`, which leads to the nearest of ten that are not shown. That page's list shows the next stretch. */
function moreFrom(nearest: Branch | undefined, count: number): Entry[] {
  if (!nearest) return [];
  const flags = { current: false, isSection: false, isOpen: false, hasPage: true, locked: false };
  return [{ title: `… (${count})`, href: hrefOf(nearest), ...flags, children: [] }];
}

const linkTo = (branch: Branch): Link => ({ title: branch.title, href: hrefOf(branch) });

function hrefOf({ page, href, children: [first] }: Branch): string {
  return href ?? (page || !first ? encodePath(page?.url ?? "/") : hrefOf(first));
}
