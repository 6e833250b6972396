import { posix } from "node:path";
import { type Asset, memo, type Page } from "../../../lib/internal.ts";

export type Linked = Page | Asset;

/** Names match in any letter case, and a note's needs no ending. */
const keyOf = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/\.(md|markdown)$/, "");
/** A wiki on GitHub writes spaces as dashes. */
const loosely = (key: string): string => key.replace(/[\s-]+/g, " ");
const nameIn = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** Finds what a `[[link]]` means. */
export class NoteIndex {
  readonly #byName = new Map<string, [path: string, target: Linked][]>();
  readonly #byOtherName = new Map<string, Linked>();

  /** `pathOf` gives a file's path as its author sees it, from `/`. */
  constructor(targets: Linked[], pathOf: (target: Linked) => string) {
    for (const target of targets) {
      const path = keyOf(pathOf(target));
      memo(this.#byName, nameIn(path), () => []).push([path, target]);
      const { names = [], aliases = [] } = "frontmatter" in target ? target.frontmatter : {};
      for (const name of [
        nameIn(path),
        ...[names].flat().map(String),
        ...aliases.map((alias) => alias.slice(1)),
      ])
        memo(this.#byOtherName, loosely(keyOf(name)), () => target);
    }
  }

  /**
   * By Obsidian's rule: a path that starts with a dot, from the note; the path from the top; and then any path that ends so,
   * first in the note's own folder and then the shortest. Last come aliases.
   */
  find(link: string, from: string): Linked | undefined {
    const key = keyOf(link);
    const folder = posix.dirname(keyOf(from)).replace(/\/?$/, "/");
    const named = this.#byName.get(nameIn(key)) ?? [];
    const exact = posix.join(/^\.\.?\//.test(key) ? folder : "/", key);
    const rank = (path: string): number =>
      path === exact ? 0 : path.length + (path.startsWith(folder) ? 0 : 1e6);
    const [best] = named
      .filter(([path]) => path === exact || path.endsWith(`/${key}`))
      .sort(([a], [b]) => rank(a) - rank(b));
    return best?.[1] ?? this.#byOtherName.get(loosely(key));
  }
}
