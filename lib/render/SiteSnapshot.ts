import type { Document } from "../load/document.ts";
import { Audience } from "../model/Audience.ts";
import { contentOf } from "../model/assets.ts";
import { collect } from "../model/collections.ts";
import type { Asset, Frontmatter, Page } from "../model/Page.ts";
import { Includes } from "../site/Includes.ts";
import type { Site } from "../site/Site.ts";
import { encodePath, sourcePathOf } from "../util/urls.ts";
import { clone, type Data, digest, isRecord, memo } from "../util/values.ts";
import { fingerprint, type LongLists } from "./fingerprint.ts";

/** An input's key and its version. With `isBody`, a page's id and the digest of its body. */
export type Read = [key: string, version: string, isBody?: true];

/** Which pages a page's collections hold: its audience's key, and after a line break its language, if it has one. */
export type Viewpoint = string;

export function viewpointOf(page: Page): Viewpoint {
  return `${page.audience.key}\n${page.language ?? ""}`;
}

/** Something outside its own page that a template can read. */
export type Input =
  | [kind: "data" | "dataKeys" | "wholeData", ...path: string[]]
  | [kind: "collection", viewpoint: Viewpoint, tag: string]
  | [kind: "tags", viewpoint: Viewpoint]
  | [kind: "include", name: string, folder: string]
  | [kind: "includeNames"]
  | [kind: "asset", url: string];

/** A trie that interns inputs' keys. Walking it is quicker than joining the words and hashing that string on every read. */
interface Keys {
  key: string;
  longer: Map<string, Keys>;
}

interface DataSet {
  key: string;
  values: Data;
  /** The keys whose values are lists or mappings. */
  nested: string[];
}

const FEW_KEYS = 8;
const documentDigests = new WeakMap<Document, string>();

/** The site as one rendering stage sees it, with a version for each input that changes when the input does. */
export class SiteSnapshot {
  readonly site: Site;
  readonly #frontmatter = new Map<Page, Frontmatter>();
  readonly #summaries = new Map<Page, string>();
  readonly #collections = new Map<Viewpoint, Map<string, Page[]>>();
  readonly #longLists: LongLists = new Map();
  readonly #reads = new Map<string, Read>();
  readonly #keys: Keys = { key: "", longer: new Map() };
  readonly #includes = new Map<string, Map<string, ReturnType<SiteSnapshot["includeFor"]>>>();
  readonly #sets = new Map<string, { values: Data | undefined; nested: string[] }>();
  #assets: Map<string, Asset> | undefined;

  /** With `hooked`, front matter is copied now. Hooks may change it during the stage, and no result may depend on their timing. */
  constructor(site: Site, hooked: boolean) {
    this.site = site;
    if (!hooked) return;
    for (const page of site.pages) this.#frontmatter.set(page, clone(page.frontmatter));
    for (const viewpoint of new Set(site.pages.map(viewpointOf))) this.collections(viewpoint);
  }

  frontmatterOf(page: Page): Frontmatter {
    return this.#frontmatter.get(page) ?? page.frontmatter;
  }

  collections(viewpoint: Viewpoint): Map<string, Page[]> {
    return memo(this.#collections, viewpoint, () => {
      const [key = "", language] = viewpoint.split("\n");
      return collect(this.site.pages, Audience.fromKey(key), language);
    });
  }

  /** The layout or partial that a name in the file `from` stands for, with the key of that input. */
  includeFor(written: string, from: string): { key: string; document: Document | undefined } {
    const known = this.#includes.get(from)?.get(written);
    if (known) return known;
    const name = Includes.nameFrom(from, written);
    const folder = Includes.folderOf(from);
    const found = {
      key: this.keyOf(["include", name, folder]),
      document: this.site.includes.find(name, folder),
    };
    memo(this.#includes, from, () => new Map()).set(written, found);
    return found;
  }

  /** The mapping at a path in the data, ready to be copied. Undefined if it has so few keys that each counts as its own input. */
  setAt(path: string[]): DataSet | undefined {
    const key = this.keyOf(["wholeData", ...path]);
    const { values, nested } = memo(this.#sets, key, () => {
      const entries = Object.entries(this.data(path) ?? {});
      const nested = entries.flatMap(([name, value]) => (typeof value === "object" ? name : []));
      return { values: entries.length > FEW_KEYS ? Object.fromEntries(entries) : undefined, nested };
    });
    return values && { key, values, nested };
  }

  /** An asset's link, with its version. */
  hrefOf(url: string): string | undefined {
    const asset = this.#asset(url);
    return asset && `${encodePath(asset.url)}?v=${digest(contentOf(asset))}`;
  }

  #asset(url: string): Asset | undefined {
    // A file that was compiled or moved can be named by its source's path too.
    this.#assets ??= new Map([
      ...this.site.assets.flatMap((asset) =>
        asset.source ? [] : [[sourcePathOf(asset.filePath), asset] as const],
      ),
      ...this.site.assets.map((asset) => [asset.url, asset] as const),
    ]);
    return this.#assets.get(url);
  }

  data(path: string[]): unknown {
    return path.reduce<unknown>(
      (value, key) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined),
      this.site.data,
    );
  }

  fingerprint(value: unknown): string {
    return fingerprint(value, this.summaryOf, this.#longLists);
  }

  /** All that a collection item shows of a page, its body aside. */
  readonly summaryOf = (page: Page): string =>
    memo(this.#summaries, page, () =>
      fingerprint(
        [
          page.filePath,
          page.url,
          page.aliases,
          page.language,
          page.original,
          page.openTo.key,
          this.frontmatterOf(page),
        ],
        () => {
          throw new Error(`the front matter of ${page.filePath} holds a page, which belongs in page.data`);
        },
      ),
    );

  keyOf(input: Input): string {
    let keys = this.#keys;
    for (const word of input) {
      const { key, longer } = keys;
      if (!longer.has(word)) longer.set(word, { key: key ? `${key}\0${word}` : word, longer: new Map() });
      keys = longer.get(word) as Keys;
    }
    return keys.key;
  }

  /** An input with its version. `key` is from `keyOf`. */
  read(key: string): Read {
    let read = this.#reads.get(key);
    if (!read) {
      read = [key, this.#versionOf(key.split("\0") as Input)];
      this.#reads.set(key, read);
    }
    return read;
  }

  #versionOf(input: Input): string {
    switch (input[0]) {
      case "data": {
        // What is read inside a mapping is recorded key by key.
        const value = this.data(input.slice(1));
        return isRecord(value) ? "mapping" : this.fingerprint(value);
      }
      case "wholeData":
        return this.fingerprint(this.data(input.slice(1)));
      case "dataKeys":
        return this.fingerprint(Object.keys(this.data(input.slice(1)) ?? {}));
      case "collection":
        return this.fingerprint(this.collections(input[1]).get(input[2]));
      case "tags":
        return this.fingerprint([...this.collections(input[1]).keys()].sort());
      case "include": {
        const found = this.site.includes.find(input[1], input[2]);
        return found
          ? memo(documentDigests, found, () => digest(`${found.filePath}\0${found.head}\0${found.body}`))
          : "";
      }
      case "includeNames":
        return this.fingerprint([...this.site.includes.byName.keys()]);
      case "asset": {
        const asset = this.#asset(input[1]);
        return this.fingerprint(asset && [asset.url, digest(contentOf(asset))]);
      }
    }
  }
}
