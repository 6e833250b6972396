import { Audience } from "../model/Audience.ts";
import type { Asset, Page } from "../model/Page.ts";
import { memo } from "../util/values.ts";
import type { ReferenceGraph } from "./ReferenceGraph.ts";
import { Unreached } from "./Unreached.ts";

/** Of the `readers` of something that leads to a file, those who get the file by that. */
type Limit = (asset: Asset, readers: Audience) => Audience;

/** Follows references, and gathers for each file the readers of all that leads to it. */
export class Reach {
  readonly readers = new Map<Asset, Audience>();
  readonly #graph: ReferenceGraph;
  readonly #limit: Limit;

  constructor(graph: ReferenceGraph, limit: Limit) {
    this.#graph = graph;
    this.#limit = limit;
  }

  add(asset: Asset, from: Audience): void {
    const readers = this.#limit(asset, from);
    const known = this.readers.get(asset);
    if (known && readers.isWithin(known)) return;
    this.readers.set(asset, known?.union(readers) ?? readers);
    // Guessed references, such as a script's strings, are followed only from private files, so a wrong guess can't publish anything.
    for (const next of this.#graph.from(asset, !readers.isPublic)) this.add(next, readers);
  }

  /** Follows each page's references. To save time, skips a public page that can't link to a `wanted` file, and with `linksOnly` a private one too. */
  addPages(pages: [Page, Audience][], wanted: Asset[], linksOnly: boolean): void {
    const unreached = new Map<Audience, Unreached>();
    for (const [page, readers] of pages) {
      const isReached = (asset: Asset): boolean =>
        readers.isWithin(this.readers.get(asset) ?? Audience.NOBODY);
      const left =
        readers.isPublic || linksOnly
          ? memo(unreached, readers, () => new Unreached(wanted, isReached))
          : undefined;
      if (left && (!page.url || !left.mayBeLinkedFrom(page))) continue;
      for (const asset of this.#graph.from(page, !readers.isPublic)) this.add(asset, readers);
      left?.update();
    }
  }
}
