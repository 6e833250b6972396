import type { Asset, Page } from "../model/Page.ts";
import { isHtmlUrl, sourcePathOf } from "../util/urls.ts";
import { memo } from "../util/values.ts";

/** With more files than this, the list is pruned only at every `PRUNE_EVERY`th change. */
const MANY = 200;
const PRUNE_EVERY = 50;
/** With more names of one kind than this, one search for their ending is quicker. */
const FEW_NAMES = 4;

/** A pre-filter that only saves time: a page is parsed only if it contains the name of a file that is still unreached. */
export class Unreached {
  readonly #isReached: (asset: Asset) => boolean;
  #assets: Asset[];
  #substrings: string[];
  #changes = 0;

  constructor(assets: Asset[], isReached: (asset: Asset) => boolean) {
    this.#isReached = isReached;
    this.#assets = assets;
    this.#substrings = substringsOf(assets);
  }

  mayBeLinkedFrom(page: Page): boolean {
    return this.#substrings.some((substring) => page.outputBytes.includes(substring));
  }

  /** Call this after a page has been followed. */
  update(): void {
    if (this.#assets.length > MANY && ++this.#changes % PRUNE_EVERY) return;
    const left = this.#assets.filter((asset) => !this.#isReached(asset));
    if (left.length < this.#assets.length) this.#substrings = substringsOf(left);
    this.#assets = left;
  }
}

/** Substrings that any link to these files must contain: a file's name, or `.pdf` where there are many of that kind. */
function substringsOf(assets: Asset[]): string[] {
  const byEnding = new Map<string, string[]>();
  for (const { url, filePath } of assets)
    for (const path of new Set([url, sourcePathOf(filePath)])) {
      const name = isHtmlUrl(path) ? "" : (/[\w.-]*$/.exec(path)?.[0] ?? "");
      memo(byEnding, name.replace(/.*(?=\.)/, ""), (): string[] => []).push(name);
    }
  return [...byEnding].flatMap(([ending, names]) => (names.length > FEW_NAMES ? ending : names));
}
