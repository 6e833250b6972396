import type { Text } from "../html/Text.ts";
import type { Document } from "../load/document.ts";
import { Audience } from "../model/Audience.ts";

import { Page } from "../model/Page.ts";
import { type Place, type Problem, refuse } from "../util/problems.ts";
import { suggest } from "../util/suggest.ts";
import { decodePath, encodePath, resolveLink } from "../util/urls.ts";
import { clone, type Data, isRecord, memo, put } from "../util/values.ts";
import { addOlderNames } from "./olderNames.ts";
import { type CollectionItem, PageView } from "./PageView.ts";
import { type Input, type SiteSnapshot, type Viewpoint, viewpointOf } from "./SiteSnapshot.ts";
import { listView, recordView } from "./views.ts";

/** `it` in a template, and `this` in a helper: the page's front matter and data, and these. */
export interface TemplateContext extends Data {
  data: Data;
  collections: Record<string, CollectionItem[] | undefined>;
  /** The source of each layout and partial. */
  includes: Record<string, string | undefined>;
  page: CollectionItem;
}

/** What one render of one page can see. It records all that is read, and nothing done to it reaches another page. */
export class TemplateScope {
  readonly page: Page;
  /** In the order first read: an `Input`'s key, or a page whose body was read. */
  readonly reads = new Set<string | Page>();
  readonly warnings: Problem[] = [];
  /** Whether the result may differ next time, with the same inputs. */
  volatile = false;
  readonly #snapshot: SiteSnapshot;
  readonly #bodyOf: (page: Page) => Text | undefined;
  readonly #viewpoint: Viewpoint;
  #items: Map<Page, CollectionItem> | undefined;
  #helpersContext: TemplateContext | undefined;

  constructor(page: Page, snapshot: SiteSnapshot, bodyOf: (page: Page) => Text | undefined) {
    this.page = page;
    this.#snapshot = snapshot;
    this.#bodyOf = bodyOf;
    this.#viewpoint = viewpointOf(page);
  }

  /** `this` in helpers. It is a separate copy of `it`, so a template's changes to that reach no helper. */
  get helpersContext(): TemplateContext {
    this.#helpersContext ??= this.variables();
    return this.#helpersContext;
  }

  variables(): TemplateContext {
    const { page } = this;
    const it: Data = clone(page.frontmatter);
    for (const key in page.data) put(it, key, this.#view(page.data[key]));
    it.data = this.#dataView([]);
    it.collections = this.#collectionsView();
    it.includes = this.#includesView();
    it.page = this.#item(page);
    addOlderNames(it, page);
    return it as TemplateContext;
  }

  include(role: "layout" | "partial", name: string, place: Place): Document {
    const { key, document } = this.#snapshot.includeFor(name, place.file ?? "");
    this.reads.add(key);
    if (document) return document;
    const { site } = this.#snapshot;
    throw site.includes.missing(role, name, place.file ? place : site.placeOf(this.page.filePath, "layout"));
  }

  /** The `asset()` helper. */
  assetUrl(path: string): string {
    const written = `/${path}`.replace(/^\/+/, "/");
    const asset = this.#asset(written) ?? this.#asset(decodePath(written));
    if (asset) return asset;
    const urls = this.#snapshot.site.assets.map(({ url }) => url);
    const near = suggest(written, urls);
    refuse(`there is no asset ${written}`, near ? `Did you mean "${near}"?` : `Create public${written}.`);
  }

  /** The `findAsset()` helper: like `asset()`, but a relative path starts at a page's file, and a missing file is no error. */
  findAsset(link: string, { filePath }: { filePath: string } = this.page): string | undefined {
    // Nearly every call is for a plain path from the root.
    if (/^(\/[\w-][\w.-]*)+$/.test(link)) return this.#asset(link);
    const source = filePath.replace(/^site/, "");
    // Front matter holds a file's name, where `#` and `%` are plain characters, or else a link.
    const found = [encodePath(link), link].flatMap((written) =>
      [source, "/"].flatMap((from) => resolveLink(written, from) ?? []),
    );
    for (const { path, hash } of found) {
      const url = this.#asset(path);
      if (url) return url + hash;
    }
    return undefined;
  }

  #asset(url: string): string | undefined {
    this.#read("asset", url);
    return this.#snapshot.hrefOf(url);
  }

  #read(...input: Input): void {
    this.reads.add(this.#snapshot.keyOf(input));
  }

  readonly #view = (value: unknown): unknown => {
    if (value instanceof Page) return this.#mayShow(value) ? this.#item(value) : undefined;
    if (Array.isArray(value)) return listView(value, this.#view);
    if (!isRecord(value)) return clone(value);
    return recordView({
      keys: () => Object.keys(value),
      get: (key) => (Object.hasOwn(value, key) ? this.#view(value[key]) : undefined),
    });
  };

  #mayShow(page: Page): boolean {
    const { private: groups } = this.#snapshot.frontmatterOf(page);
    return this.page.audience.isWithin(groups ? Audience.of(groups) : page.openTo);
  }

  #dataView(path: string[]): Data {
    // Where there are dozens of settings or words, every page reads most of them, so the whole set counts as one input.
    const set =
      path[0] === "site" || (path[0] === "words" && path.length > 1) ? this.#snapshot.setAt(path) : undefined;
    if (set) {
      this.reads.add(set.key);
      const copy = { ...set.values };
      for (const key of set.nested) put(copy, key, this.#view(copy[key]));
      return copy;
    }
    return recordView({
      keys: () => {
        this.#read("dataKeys", ...path);
        return Object.keys(this.#snapshot.data(path) ?? {});
      },
      get: (key) => {
        this.#read("data", ...path, key);
        const value = this.#snapshot.data([...path, key]);
        return isRecord(value) ? this.#dataView([...path, key]) : this.#view(value);
      },
    });
  }

  #collectionsView(): Data {
    const collections = (): Map<string, Page[]> => this.#snapshot.collections(this.#viewpoint);
    const keys = (): string[] => {
      this.#read("tags", this.#viewpoint);
      return [...collections().keys()].sort();
    };
    const get = (tag: string): unknown => {
      this.#read("collection", this.#viewpoint, tag);
      return this.#view(collections().get(tag));
    };
    return recordView({ keys, get }, null);
  }

  #includesView(): Data {
    const keys = (): string[] => {
      this.#read("includeNames");
      return [...this.#snapshot.site.includes.byName.keys()];
    };
    const get = (name: string): string | undefined => {
      const { key, document } = this.#snapshot.includeFor(name, "");
      this.reads.add(key);
      return document?.body;
    };
    return recordView({ keys, get }, null);
  }

  #item(page: Page): CollectionItem {
    const body = (): string => {
      if (page !== this.page) this.reads.add(page);
      return String(this.#bodyOf(page) ?? "");
    };
    this.#items ??= new Map();
    const frontmatter = page === this.page ? page.frontmatter : this.#snapshot.frontmatterOf(page);
    return memo(this.#items, page, () => new PageView(page, clone(frontmatter), body));
  }
}
