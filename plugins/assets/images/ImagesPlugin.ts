import * as z from "zod";
import {
  type Asset,
  countOf,
  digest,
  encodePath,
  type HtmlElement,
  type Page,
  type Plugin,
  resolveLink,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { refuseIfPublished } from "../../shared/secretFiles.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { Encoder } from "./Encoder.ts";

const schema = strict({
  /** Wider pictures are scaled down to this many pixels. Default: 1400. */
  maxWidth: z.int().min(1).default(1400),
  /** WebP's quality, from 1 to 100. Default: 75. */
  quality: z.int().min(1).max(100).default(75),
  /** Narrower copies to offer in a `srcset`. Each costs bytes in the policy. Default: none. */
  widths: z.array(z.int().min(1)).default([]),
  /** The `sizes` that goes with them. Default: `100vw`. */
  sizes: z.string().default("100vw"),
  /** Publishes originals that nothing links to any more. Default: false. */
  keepOriginals: z.boolean().default(false),
  /** A picture with more pixels, counting every frame, is not opened. Default: 250 million. */
  maxPixels: z.int().min(1).default(250_000_000),
  /** Where results are kept between runs. Default: `.sitebuilder/images`. */
  cache: z.string().min(1).default(".sitebuilder/images"),
});
export type ImagesOptions = z.input<typeof schema>;

interface Copy {
  href: string;
  width: number;
  height: number;
}

const PICTURE = /\.(jpe?g|png|gif|webp|avif|tiff?)$/i;
/** On an `<img>`, such as a thumbnail: its own `maxWidth`. */
const MAX_WIDTH = "data-max-width";
/** What `optimizedImage()` leaves on a path, for the layout's hook to find. */
const MARK = "?sitebuilder-image";
const MARKED = /(?:https?:\/\/[^/\s"'()]+)?(\/[^\s"'()?]*)\?sitebuilder-image/g;

/** Gives each picture that a page shows a light copy, its size, and lazy loading. */
export class ImagesPlugin extends withOptions("images", schema) implements Plugin {
  readonly pure = true;
  #encoder!: Encoder;
  /** This build's. */
  #originals: Map<string, Asset> | undefined;
  #copies = new Map<string, Asset>();

  protected override setUp(builder: SiteBuilder): void {
    refuseIfPublished(this.settings.cache, "the pictures' cache", builder);
    const encoder = new Encoder(builder.flags.noCache ? undefined : this.settings.cache, builder.writes);
    encoder.onProgress = () => {
      builder.reporter.progress?.("Encoding images", encoder.finished, encoder.started);
      if (encoder.finished === encoder.started) builder.reporter.outdated?.();
    };
    this.#encoder = encoder;
    builder.addHelper("optimizedImage", optimizedImage, { pure: true });
  }

  beforeBuild(): void {
    this.#originals = undefined;
    this.#copies = new Map();
  }

  // In the body first, so that lists and feeds show the copies too.
  afterRenderContent(page: Page, builder: SiteBuilder): Promise<unknown> | undefined {
    return this.#imagesIn(page).length ? this.#replaceAll(page, builder) : undefined;
  }

  afterRenderLayout(page: Page, builder: SiteBuilder): Promise<void> | undefined {
    return this.#imagesIn(page).length || page.output.includes(MARK)
      ? this.#finish(page, builder)
      : undefined;
  }

  /** Pages finish in any order, and the policy must not depend on it. */
  checkSite(_pages: Page[], { assets }: SiteBuilder): void {
    const key = (asset: Asset): string => (this.#copies.has(asset.url) ? asset.url : "");
    assets.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
  }

  afterBuild(_pages: Page[], builder: SiteBuilder): void {
    const replaced = new Set([...this.#copies.values()].flatMap(({ source }) => source ?? []));
    const named = replaced.size && !this.settings.keepOriginals ? builder.namedAssets() : replaced;
    const kept = builder.assets.filter((asset) => !replaced.has(asset) || named.has(asset));
    builder.assets.splice(0, Number.POSITIVE_INFINITY, ...kept);
    const encoder = this.#encoder;
    if (encoder.finished && encoder.finished === encoder.started) {
      builder.reporter.info?.(`Encoded ${countOf(encoder.finished, "image")}.`);
      encoder.started = 0;
      encoder.finished = 0;
    }
    encoder.prune();
  }

  #imagesIn(page: Page): HtmlElement[] {
    return page.frontmatter.images === false || (page.url && !page.isHtml) ? [] : page.html.find("img[src]");
  }

  async #finish(page: Page, builder: SiteBuilder): Promise<void> {
    await this.#replaceAll(page, builder);
    for (const image of this.#imagesIn(page).slice(1)) {
      const isOurs = this.#copies.has(resolveLink(image.get("src") ?? "", page.url)?.path ?? "");
      if (isOurs && image.get("loading") === undefined) image.set("loading", "lazy");
    }
    const { image } = page.frontmatter;
    for (const [, path = ""] of page.output.matchAll(MARKED)) {
      const underBase = resolveLink(path, "/", builder.basePath);
      const local = underBase ?? resolveLink(path, "/");
      const [copy] = await this.#copiesOf(local?.path ?? "", [], builder);
      const isThere =
        this.#originals?.has(local?.path ?? "") || builder.pages.some(({ url }) => url === local?.path);
      // Where the page also shows it, the link checker says so.
      if (!isThere && !page.output.includes(`src="${image}"`))
        builder.warn({
          ...builder.placeOf(page, "image"),
          message: `broken link: nothing is at ${typeof image === "string" && path.endsWith(image) ? image : path}`,
          hint: "Correct the link, or add what it points to.",
          kind: "broken link",
        });
      const start = underBase ? encodePath(builder.basePath) : "";
      page.output = page.output.replaceAll(path + MARK, () => (copy ? start + copy.href : path));
    }
  }

  #replaceAll(page: Page, builder: SiteBuilder): Promise<unknown> {
    const replace = async (image: HtmlElement): Promise<void> => {
      const src = image.get("src") ?? "";
      const isChosenByHand = image.get("srcset") !== undefined || image.parent?.name === "picture";
      if (isChosenByHand || image.get("data-original") !== undefined || /[?&]original\b/.test(src)) return;
      const most = Number(image.get(MAX_WIDTH)) || undefined;
      image.set(MAX_WIDTH, undefined);
      const path = resolveLink(src, page.url || "/")?.path ?? "";
      const [largest, ...smaller] = await this.#copiesOf(path, this.settings.widths, builder, most);
      if (!largest) return;
      image.set("src", largest.href + (/#.*/.exec(src)?.[0] ?? ""));
      // A size that the author gave stands, and the other side follows from it.
      const [width, height] = [image.get("width"), image.get("height")].map((side) => side && Number(side));
      const scale =
        width === undefined
          ? height === undefined
            ? 1
            : Number(height) / largest.height
          : Number(width) / largest.width;
      if (scale && width === undefined) image.set("width", Math.round(largest.width * scale));
      if (scale && height === undefined) image.set("height", Math.round(largest.height * scale));
      if (!smaller.length) return;
      image.set(
        "srcset",
        [...smaller, largest].map(({ href, width }) => `${href.replaceAll(",", "%2C")} ${width}w`).join(", "),
      );
      image.set("sizes", image.get("sizes") ?? this.settings.sizes);
    };
    return Promise.all(this.#imagesIn(page).map(replace));
  }

  /** The full-sized copy first. None for a file that is not a picture, or under `dev` for one that is not ready. */
  async #copiesOf(
    path: string,
    widths: number[],
    builder: SiteBuilder,
    maxWidth = this.settings.maxWidth,
  ): Promise<Copy[]> {
    this.#originals ??= new Map(
      builder.assets.flatMap(
        (asset) =>
          [
            [asset.filePath.replace(/^\w+/, ""), asset],
            [asset.url, asset],
          ] as const,
      ),
    );
    const { assets } = builder;
    const source = this.#originals.get(path);
    if (source && /\.(hei[cf]|hif|dng|cr[23]|nef|arw|psd)$/i.test(source.url))
      builder.warn({
        file: source.filePath,
        message: "most browsers can't show this kind of picture",
        hint: "Export it as a JPEG. On an iPhone, Settings, Camera, Formats, Most Compatible does that for new photos.",
      });
    if (!source || source.source || !PICTURE.test(source.url)) return [];
    const { quality, maxPixels } = this.settings;
    const copies: Copy[] = [];
    for (const width of [maxWidth, ...widths.toSorted((a, b) => a - b)]) {
      if (width >= (copies[0]?.width ?? Number.POSITIVE_INFINITY)) break;
      const pending = this.#encoder.get(source.bytes, { width, quality, maxPixels });
      if (pending instanceof Promise && builder.flags.command === "dev") break;
      const outcome = await pending;
      if ("fault" in outcome) {
        builder.warn({
          file: source.filePath,
          kind: "picture that can't be read",
          message: `this picture can't be read, and ships as it is, with any camera data: ${outcome.fault}`,
          hint: "Save it again from an image editor, or add ?original to its link.",
        });
        break;
      }
      if (copies.length && !outcome.webp) continue;
      const bytes = outcome.webp ?? source.bytes;
      const url = source.url.replace(
        /\.\w+$/,
        (ending) => `.${digest(bytes).slice(0, 8)}${outcome.webp ? ".webp" : ending}`,
      );
      if (!this.#copies.has(url)) {
        const { filePath, audience } = source;
        const copy = { url, filePath, bytes, audience, private: source.private, source };
        this.#copies.set(url, copy);
        assets.push(copy);
      }
      copies.push({ href: encodePath(url), width: outcome.width, height: outcome.height });
    }
    return copies;
  }
}

/** The URL of a picture's light copy, for a `<meta>` or a style. A relative path starts at the page's file. */
function optimizedImage(this: TemplateContext, path: string): string {
  // Front matter holds a file's name, in which `#` and `?` before the ending are plain characters.
  const link = path.replace(/[#?](?=[^/=]*\.\w+$)|%(?![\da-f]{2})/gi, encodeURIComponent);
  const found = resolveLink(/^\w+:/.test(path) ? path : link, this.page.filePath.replace(/^site/, ""));
  return found
    ? encodePath(found.path).replace(/['()&]/g, (char) => `%${char.charCodeAt(0).toString(16)}`) + MARK
    : path;
}
