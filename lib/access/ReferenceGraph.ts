import { type Asset, isMarkdown, type Page } from "../model/Page.ts";
import {
  type Address,
  mayRefer,
  type References,
  readScript,
  referencesIn,
  stringsIn,
} from "../model/references.ts";
import type { Remember } from "../util/Memos.ts";
import { sourcePathOf } from "../util/urls.ts";
import { digest, isRecord } from "../util/values.ts";
import type { SiteContents } from "./SiteContents.ts";

const NONE: References = { links: [], strings: [] };

export interface GraphTools {
  remember: Remember;
  renderMarkdown(page: Page): string;
}

/** The edges from each page and asset to the assets that it refers to. A file is parsed only when it is asked about. */
export class ReferenceGraph {
  readonly #address: Address;
  readonly #tools: GraphTools;
  readonly #byPath = new Map<string, Asset>();
  readonly #byFile = new Map<string, Asset[]>();

  constructor(site: SiteContents, tools: GraphTools) {
    const { assets } = site;
    const url = String((isRecord(site.data.site) && site.data.site.url) || "localhost:8080");
    const host = URL.parse(url.includes("://") ? url : `https://${url}`)?.host;
    this.#address = { host, basePath: site.basePath };
    this.#tools = tools;
    for (const asset of assets.filter(({ source }) => !source)) {
      // A file that was compiled or moved can be named by its source's path too.
      this.#byPath.set(sourcePathOf(asset.filePath), asset);
      this.#byFile.set(asset.filePath, [...(this.#byFile.get(asset.filePath) ?? []), asset]);
      const folder = asset.url.replace(/\/index\.html$/, "");
      if (folder !== asset.url) this.#byPath.set(folder, asset).set(`${folder}/`, asset);
    }
    for (const asset of assets) this.#byPath.set(asset.url, asset);
  }

  /** With `loosely`, strings that may be paths count too, such as those in scripts. */
  from(output: Page | Asset, loosely: boolean, withFrontmatter = loosely): Asset[] {
    const { links, strings } =
      "content" in output ? this.#ofPage(output, withFrontmatter) : this.#ofAsset(output);
    const named = (loosely ? [...links, ...strings] : links).flatMap((path) => this.#byPath.get(path) ?? []);
    // A page shows part of each of its inputs, and links to none of them.
    if ("content" in output || !output.inputs) return named;
    // What the bundler read, and what else it made of the same entry, such as a script's stylesheet.
    return [...named, ...[output.filePath, ...output.inputs].flatMap((file) => this.#byFile.get(file) ?? [])];
  }

  #ofAsset(asset: Asset): References {
    if (!mayRefer(asset.url)) return NONE;
    const { url, bytes } = asset;
    const read = (): References => referencesIn(url, new TextDecoder().decode(bytes), this.#address);
    return this.#tools.remember(["references", digest(bytes), url, this.#address], read);
  }

  #ofPage(page: Page, withFrontmatter: boolean): References {
    const { url, filePath, outputDigest, frontmatter } = page;
    const isRendered = url && page.outputBytes.length > 0;
    const read = (): References => referencesIn(url, page, this.#address);
    const own = isRendered
      ? this.#tools.remember(["references", outputDigest, url, this.#address], read)
      : this.#ofSource(page);
    if (!withFrontmatter) return own;
    const more = { links: [], strings: stringsIn(frontmatter) };
    const places = [sourcePathOf(filePath).replace(/[^/]*$/, ""), url || "/"];
    return {
      ...own,
      strings: [
        ...own.strings,
        ...places.flatMap((from) => referencesIn(from, "", this.#address, more).strings),
      ],
    };
  }

  /** A draft is never rendered, so its Markdown and its Eta tags are parsed apart. A link may start at its file or at its URL. */
  #ofSource(page: Page): References {
    const { url, filePath, content } = page;
    return this.#tools.remember(["draft's references", content, filePath, url, this.#address], () => {
      const inTags: References = { links: [], strings: [] };
      for (const [, code = ""] of content.matchAll(/<%[-_]?[=~]?([\s\S]*?)%>/g)) readScript(code, inTags);
      const html = isMarkdown(filePath) ? this.#tools.renderMarkdown(page) : content;
      const both = [sourcePathOf(filePath).replace(/[^/]*$/, ""), url || "/"].map((from) =>
        referencesIn(from, html, this.#address, inTags),
      );
      return { links: [], strings: both.flatMap(({ links, strings }) => [...links, ...strings]) };
    });
  }
}
