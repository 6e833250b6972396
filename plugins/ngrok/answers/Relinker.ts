import { isUtf8 } from "node:buffer";
import {
  type Asset,
  contentOf,
  digest,
  type HtmlElement,
  type Page,
  readHtml,
  resolveLink,
  rewriteCssUrls,
} from "../../../lib/internal.ts";
import type { Settings } from "../settings/options.ts";
import { contentTypeOf } from "./headers.ts";
import type { Hosted } from "./heavyFiles.ts";

/**
 * Changes links for the policy alone. Small images and fonts become `data:` URLs, which need no binary body,
 * and links to files at `assetOrigin` go straight there.
 */
export class Relinker {
  /** Changes when any link's new form does. */
  readonly version: string;
  readonly #small = new Map<string, Asset>();
  readonly #hosted = new Map<string, Hosted>();
  readonly #prebuilt: boolean;
  readonly basePath: string;

  constructor(
    assets: Asset[],
    hosted: Map<Asset, Hosted>,
    basePath: string,
    { inlineBytes, prebuilt }: Settings,
  ) {
    this.#prebuilt = prebuilt;
    this.basePath = basePath;
    for (const asset of prebuilt ? [] : assets) {
      const mayInline =
        contentOf(asset).length <= inlineBytes && /^(image|font)\//.test(contentTypeOf(asset.url, false));
      if (mayInline && !isUtf8(asset.bytes)) this.#small.set(asset.url, asset);
    }
    for (const [{ url }, place] of hosted) this.#hosted.set(url, place);
    const small = [...this.#small.values()].map((asset) => [
      asset.url,
      asset.audience.key,
      digest(asset.bytes),
    ]);
    this.version = digest(
      JSON.stringify([small, [...hosted].map(([{ url }, { href }]) => [url, href]), basePath]),
    );
  }

  /** Whether no link changes. */
  get isIdle(): boolean {
    return this.#prebuilt || (!this.#small.size && !this.#hosted.size);
  }

  /** Where a file is served from, if that is not the policy. */
  hostedAt(asset: Asset): Hosted | undefined {
    return this.#hosted.get(asset.url);
  }

  relink(text: string, owner: Page | Asset, isHtml: boolean): string {
    if (this.isIdle) return text;
    if (/\.css$/i.test(owner.url))
      return rewriteCssUrls(text, (url) => this.#newUrl(url, owner.url, owner, true));
    if (!isHtml) return text;
    const html = readHtml(text);
    const base = html.find("base[href]")[0]?.get("href");
    const from = base ? resolveLink(base, owner.url, this.basePath)?.path : owner.url;
    if (!from) return text;
    return String(
      html.rewriteUrls((url, element, attribute) =>
        this.#newUrl(url, from, owner, attribute === "style" || embeds(element)),
      ),
    );
  }

  /** A file goes only into a document whose readers may all see it. */
  #newUrl(url: string, from: string, owner: Page | Asset, isEmbedded: boolean): string | undefined {
    const path = resolveLink(url, from, this.basePath)?.path ?? "";
    const asset = isEmbedded ? this.#small.get(path) : undefined;
    if (asset && owner.audience.isWithin(asset.audience))
      return `data:${contentTypeOf(asset.url, false)};base64,${Buffer.from(asset.bytes).toString("base64")}`;
    const hosted = this.#hosted.get(path);
    // A private file's address is told only by its own URL, after the login.
    return hosted && !hosted.object?.isPrivate ? hosted.href + url.replace(/^[^?#]*/, "") : undefined;
  }
}

/** Browsers refuse to navigate to a `data:` URL, so links stay links. */
function embeds(element: HtmlElement): boolean {
  if (element.name === "link") return /icon/i.test(element.get("rel") ?? "");
  return ["img", "source", "video", "input", "image"].includes(element.name);
}
