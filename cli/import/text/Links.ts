import { posix } from "node:path";
import { encodePath, memo } from "../../../lib/internal.ts";
import type { OldPage, OldSite } from "../OldSite.ts";

/** Finds the page or file that a tag such as `post_url` or `relref` names: by its whole path, or by how that ends. */
export class Links {
  readonly #byPath = new Map<string, OldPage>();
  readonly #byEnding = new Map<string, OldPage[]>();
  readonly #files = new Map<string, string>();

  constructor({ pages, files }: OldSite) {
    for (const page of pages.filter(({ url }) => url).sort((a, b) => a.to.length - b.to.length)) {
      this.#byPath.set(stemOf(page.from), page);
      for (const ending of new Set([page.from, page.to].map(stemOf).flatMap(endingsOf)))
        memo(this.#byEnding, ending, (): OldPage[] => []).push(page);
    }
    for (const [to, from] of files)
      for (const ending of endingsOf(`/${from}`)) memo(this.#files, ending, () => to.replace(/^\w+/, ""));
  }

  to(page: OldPage, written: string): string | undefined {
    const [, path = "", hash = ""] = /^([^#]*)(.*)$/s.exec(written) ?? [];
    if (!path) return hash;
    const alike = this.#byEnding.get(stemOf(path)) ?? [];
    const target =
      this.#byPath.get(stemOf(posix.join(posix.dirname(page.from), path))) ??
      alike.find(({ to }) => to.split("/")[0] === page.to.split("/")[0]) ??
      alike[0];
    const url = target?.url ?? this.#files.get(posix.join("/", path));
    return url && encodePath(url).replace(/[()]/g, (bracket) => (bracket === "(" ? "%28" : "%29")) + hash;
  }
}

/** `/a/b` and `/b` for `/a/b`. */
const endingsOf = (path: string): string[] =>
  path ? Array.from(path.matchAll(/\//g), ({ index }) => path.slice(index)) : [""];

function stemOf(file: string): string {
  return `/${file}`
    .replace(/(\/_?index)?(\.[a-z]{2}(-\w+)?)?\.(md|markdown|html|njk|liquid)$|\/+$/i, "")
    .replace(/^\/+/, "/")
    .toLowerCase();
}
