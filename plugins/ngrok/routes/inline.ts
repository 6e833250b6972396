import { isUtf8 } from "node:buffer";
import { type Asset, digest } from "../../../lib/index.ts";
import { attributeOf, type Element } from "../../support/html.ts";
import { type Rewrite, resolveLink } from "../../support/links.ts";
import { contentTypeOf } from "./headers.ts";

/** Turns references to small images and fonts into `data:` URLs, which need no binary body. */
export class Inliner {
  /** Changes when any file that can be inlined does. */
  readonly version: string;
  readonly #assets: Map<string, Asset>;

  constructor(assets: Asset[], limit: number) {
    const small = assets.filter(
      ({ url, bytes }) =>
        bytes.length <= limit && /^(image|font)\//.test(contentTypeOf(url, false)) && !isUtf8(bytes),
    );
    this.#assets = new Map(small.map((asset) => [asset.url, asset]));
    this.version = digest(
      JSON.stringify(small.map((asset) => [asset.url, asset.private, digest(asset.bytes)])),
    );
  }

  get idle(): boolean {
    return this.#assets.size === 0;
  }

  /** For the links of a document at `base`. A private file goes only into a private document. */
  rewriter(base: string | undefined, isPrivate: boolean): Rewrite {
    return (url, element) => {
      const link = base && (!element || embeds(element)) ? resolveLink(url, base) : undefined;
      const asset = link && this.#assets.get(link.path);
      if (!asset || (asset.private && !isPrivate)) return undefined;
      return `data:${contentTypeOf(asset.url, false)};base64,${Buffer.from(asset.bytes).toString("base64")}`;
    };
  }
}

/** Browsers refuse to navigate to a `data:` URL, so links stay links. */
function embeds(element: Element): boolean {
  if (element.name === "link") return /icon/i.test(attributeOf(element, "rel") ?? "");
  return ["img", "source", "video", "input", "image"].includes(element.name);
}
