import { posix, relative } from "node:path";
import {
  type Asset,
  decodePath,
  encodePath,
  type HtmlElement,
  isMarkdown,
  memo,
  type Page,
  type SiteBuilder,
} from "../../lib/internal.ts";
import type { DocsFolder } from "../../lib/sources/DocsFolder.ts";
import type { Remote } from "../../lib/sources/remote.ts";
import { idFor } from "../../plugins/content/headings/headings.ts";
import { linkerOf } from "../../plugins/content/obsidian/ObsidianPlugin.ts";

/** What a reader opens or saves. Any other file is source, which the repository's host shows better. */
const FOR_READERS =
  /\.(png|jpe?g|gif|svg|webp|avif|bmp|ico|mp[34]|webm|mov|mkv|og[gv]|wav|m4a|flac|pdf|epub|zip|t?gz|docx?|xlsx?|pptx?|od[tsp]|[ct]sv|txt)$/i;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** Gives one build's links the meaning that they have on GitHub, where they lead from file to file. */
export class Links {
  readonly #builder: SiteBuilder;
  readonly #folder: DocsFolder;
  readonly #remote: Remote | undefined;
  readonly #paths = new Map<string, string>();
  /** By path in the repository. A page is there also without its ending, and for its folder. */
  readonly #targets = new Map<string, Page | Asset>();

  constructor(builder: SiteBuilder, folder: DocsFolder) {
    this.#builder = builder;
    this.#folder = folder;
    this.#remote = folder.remote();
    const own = [...builder.assets, ...builder.pages].filter(
      ({ url, filePath }) => url && filePath.startsWith("site/"),
    );
    const pages = own.filter((target) => "content" in target);
    const add = (path: string, target: Page | Asset): unknown =>
      this.#targets.set(path.replace(/\/$/, ""), target);
    for (const page of pages) add(folder.prefix + page.url.slice(1), page);
    for (const page of pages)
      for (const ending of ["", ".html"]) add(this.pathOf(page).replace(/\.\w+$/, ending), page);
    for (const target of own)
      for (const path of [folder.prefix + target.filePath.slice("site/".length), this.pathOf(target)])
        add(path, target);
  }

  /** A source's path in the repository. */
  pathOf({ filePath }: Page | Asset): string {
    const { repository } = this.#folder;
    return memo(this.#paths, filePath, () =>
      relative(repository, this.#folder.pathOf(filePath)).replaceAll("\\", "/").normalize(),
    );
  }

  /** The page or file that a link's path means. */
  find(path: string, from: Page): Page | Asset | undefined {
    const places = this.#placesOf(path, from);
    const found = places.map((place) => this.#targets.get(place)).find(Boolean);
    if (found || places.some((place) => this.#folder.isShared(place))) return found;
    // In a vault or a wiki, a name is enough.
    const linker = linkerOf(this.#builder);
    return (
      linker?.find(path, from) ??
      (this.#folder.dialect === "wiki" ? linker?.find(posix.basename(path), from) : undefined)
    );
  }

  /** The URL for a link as written. Undefined to leave it so. */
  urlFor(link: string, page: Page, element: HtmlElement): string | undefined {
    const wiki = this.#remote?.wiki;
    const written = wiki && link.startsWith(`${wiki}/`) ? `.${link.slice(wiki.length)}` : link;
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(written)) return undefined;
    const [, encoded = "", query = "", hash = ""] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(written) ?? [];
    if (!encoded) return query + this.#anchorIn(page, hash);
    const path = decodePath(encoded);
    const target = this.find(path, page);
    if (target && "content" in target) {
      if (this.#folder.vault) linkerOf(this.#builder)?.noteLink(page, target);
      return encodePath(target.url) + this.#anchorIn(target, hash);
    }
    const isLink = element.name === "a";
    const canView = this.#remote && !wiki;
    if (target && (!isLink || !canView || FOR_READERS.test(target.url))) return encodePath(target.url) + hash;

    const places = target ? [this.pathOf(target)] : this.#placesOf(path, page);
    const inFolder = places.find(
      (place) => place.startsWith(this.#folder.prefix) && this.#folder.holds(place),
    );
    const shared = places.find((place) => this.#folder.isShared(place));
    // A note that is kept out of the site is not to be found by way of the host either.
    if (isLink && inFolder && (isMarkdown(inFolder) ? !/(^|\/)\./.test(inFolder) : !shared))
      return void element.set("href", undefined);
    if (shared !== undefined && canView) return this.#remote?.view(shared) + query + hash;
    // On GitHub, `../../issues` climbs out of the repository's files.
    const climbs = wiki ? /^(\.\.)?\//.test(path) : places[0]?.startsWith("../");
    return climbs && this.#remote && written === link
      ? URL.parse(link, this.#remote.view(this.pathOf(page)))?.href
      : undefined;
  }

  /** `/a` starts at the repository's root, or failing that at the folder's. */
  #placesOf(path: string, from: Page): string[] {
    const { prefix } = this.#folder;
    const starts = path.startsWith("/") ? [".", `./${prefix}`] : [posix.dirname(this.pathOf(from))];
    return starts.map((start) => posix.join(start, path).replace(/^\.\/?$|\/$/, ""));
  }

  /** GitHub forgives an anchor's letter case, and Obsidian writes a heading's own words. */
  #anchorIn(page: Page, hash: string): string {
    const name = decodePath(hash.slice(1)).replace(/^user-content-/, "");
    const isWritten = [`"${name}"`, `'${name}'`, `#${name}}`].some((spelling) =>
      page.content.includes(spelling),
    );
    if (!name || isWritten || /^fn(ref)?\d/.test(name)) return name ? `#${encodePath(name)}` : hash;
    if (name === idFor(name) || name.startsWith("^")) return `#${name}`;
    const known = linkerOf(this.#builder)?.anchorIn(page, name.split("#"));
    if (known !== undefined) return `#${known}`;
    // One that can mean no heading stays as it is, so that the link check can name it and its line.
    const text = lettersOf(page.content.replace(/\]\([^)]*\)|\]: .*|href=\S*/g, ""));
    return text.includes(lettersOf(name.replace(/-\d+$/, ""))) ? `#${idFor(name)}` : hash;
  }
}
