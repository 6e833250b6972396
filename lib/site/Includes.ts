import { posix } from "node:path";
import type { Document } from "../load/document.ts";
import { lineOfKey } from "../load/frontmatter.ts";
import type { Frontmatter } from "../model/Page.ts";
import { REPLACED } from "../sources/Themes.ts";
import { BuildError, type Place } from "../util/problems.ts";
import { suggest } from "../util/suggest.ts";
import { memo } from "../util/values.ts";

const FOLDER = "includes/";
const EXTENSION = /\.(eta|html)$/i;
const OTHER_GENERATORS = /\.(eta|html|njk|liquid)$/i;

/** Finds layouts and partials by name, in memory. */
export class Includes {
  /** By path under `includes/`, with and without the extension. */
  readonly byName = new Map<string, Document>();
  readonly #found = new Map<string, Document | undefined>();
  readonly #inherited = new Map<string, Frontmatter>();

  constructor(documents: Document[]) {
    for (const document of documents) {
      const name = document.filePath.slice(FOLDER.length);
      this.byName.set(name, document);
      const short = name.replace(EXTENSION, "");
      if (!this.byName.has(short)) this.byName.set(short, document);
    }
  }

  /** The folder under `includes/` that names in this file are relative to. */
  static folderOf(filePath: string): string {
    return filePath.startsWith(FOLDER)
      ? posix.dirname(filePath.slice(FOLDER.length).replaceAll(REPLACED, ""))
      : ".";
  }

  /** In a file that is itself replaced, `theme:head` is the next one down. */
  static nameFrom(filePath: string, name: string): string {
    return name.startsWith(REPLACED) ? REPLACED.repeat(filePath.split(REPLACED).length - 1) + name : name;
  }

  /** Looks beside the file that asks, and then from the top of `includes/`. */
  find(name: string, folder: string): Document | undefined {
    return memo(this.#found, `${folder}\0${name}`, () => {
      const path = name.normalize().replace(/^(\.\.\/)+includes\//, "/");
      return (path.startsWith("/") ? ["."] : [folder, "."])
        .map((base) => posix.join(base, path))
        .map((full) => this.byName.get(full) ?? this.byName.get(full.replace(OTHER_GENERATORS, "")))
        .find(Boolean);
    });
  }

  missing(role: "layout" | "partial", name: string, place: Place): BuildError {
    const near = suggest(name.replace(/^\.\//, ""), this.byName.keys());
    const hint = near
      ? `Did you mean "${near}"?`
      : `Create ${posix.join(FOLDER, name.replace(OTHER_GENERATORS, ""))}.eta.`;
    return new BuildError({ ...place, message: `there is no ${role} "${name}"`, hint });
  }

  /** What a page gets from the layout `name` and those around it. Faults in the chain are the renderer's to report. */
  inheritedFrom(name: string): Frontmatter {
    return memo(this.#inherited, name, () => {
      const chain = new Set<Document>();
      let layout = this.find(name, ".");
      while (layout && !chain.has(layout)) {
        chain.add(layout);
        const outer = layout.frontmatter.layout;
        layout = outer
          ? this.find(Includes.nameFrom(layout.filePath, outer), Includes.folderOf(layout.filePath))
          : undefined;
      }
      return Object.assign({}, ...[...chain].reverse().map(({ frontmatter }) => frontmatter));
    });
  }
}

/** A layout's place is asked for by every page that has it. */
const places = new WeakMap<object, Map<string, Place>>();

export function placeOfKey(document: Pick<Document, "filePath" | "head">, key: string): Place {
  const known = memo(places, document, () => new Map<string, Place>());
  return memo(known, key, () => ({ file: document.filePath, line: lineOfKey(document.head, key) }));
}
