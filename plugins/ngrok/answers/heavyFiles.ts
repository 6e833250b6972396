// Which files another host serves in place of the policy, and at what address.

import { createHmac, hash, randomBytes } from "node:crypto";
import { posix } from "node:path";
import {
  type Asset,
  asBuffer,
  type Content,
  contentOf,
  digest,
  encodePath,
  memo,
  type Page,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { isText } from "../../shared/isText.ts";
import type { Settings } from "../settings/options.ts";
import { originOf, siteIdOf } from "../settings/target.ts";
import { contentTypeOf, globMatcher, IMMUTABLE } from "./headers.ts";

/** A file as the bucket holds it. */
export interface BucketObject {
  /** Within the site's folder. It follows from the content, so an upload never changes what is live. */
  name: string;
  /** The file's URL on the site, which redirects to this object. */
  url: string;
  /** Stands for the file and its audience, and stays the same through edits. */
  fileKey: string;
  content: Content;
  headers: Record<string, string>;
  isPrivate: boolean;
  /** Whether a script may fetch it, which works across origins only with CORS. */
  needsCors: boolean;
}

export interface Hosted {
  href: string;
  /** Absent where the author copies the files to `assetOrigin`. */
  object?: BucketObject;
}

/** Browsers show these from any origin. */
const MEDIA = /^(image|audio|video)\//;
const MEDIA_PIECE = /\.(ts|m4s)$/i;
/** These work only from the page's own origin, or are part of it. */
const OWN_ORIGIN = /^font\/|font|wasm|html|css|javascript|mpegurl/i;
const DOCUMENT =
  /\.(pdf|epub|mobi|zip|t?gz|bz2|xz|zst|7z|rar|tar|dmg|iso|exe|msi|deb|rpm|apk|jar|whl|docx?|xlsx?|pptx?|od[tsp]|key)$/i;
const TEXT_DOWNLOAD = /\.([ct]sv|sql|log|ipynb|patch|diff|e?ps|rtf|bib|tex|gpx)$/i;
const SOURCE_MAP = /\.(css|[cm]?js)\.map$/i;

const extensionOf = (url: string): string => /\.\w{1,12}$/.exec(url)?.[0].toLowerCase() ?? "";

/** The site's own folder under the bucket's prefix, so that sites and previews can share one. */
export const folderOf = ({ endpoint, pool }: Settings): string =>
  siteIdOf(originOf(endpoint.url ?? "") ?? "", pool);

export function hostedFiles(pages: Page[], assets: Asset[], settings: Settings): Map<Asset, Hosted> {
  const { bucket, bucketPrivate, assetOriginBytes } = settings;
  const origin = settings.assetOrigin?.replace(/\/+$/, "");
  if (!origin) return new Map();
  if (!bucket)
    return new Map(
      assets
        .filter(
          (asset) => contentOf(asset).length > assetOriginBytes && asset.audience.isPublic && isMedia(asset),
        )
        .map((asset) => [asset, { href: origin + encodePath(asset.url) }]),
    );
  const folder = `${origin}/${folderOf(settings)}`;
  const globs = typeof bucketPrivate === "object" ? bucketPrivate.unlisted.map(globMatcher) : [];
  // A picture's light copies go where it does.
  const mayBeUnlisted = ({ url, source }: Asset): boolean =>
    bucketPrivate === "unlisted" || globs.some((matches) => matches(source?.url ?? url));
  return new Map(
    fitForBucket(pages, assets, settings)
      .filter((asset) => asset.audience.isPublic || mayBeUnlisted(asset))
      .map((asset) => {
        const object = asset.audience.isPublic ? publicObject(asset) : unlistedObject(asset, settings);
        return [asset, { href: `${folder}/${object.name}`, object }];
      }),
  );
}

/** The files that a bucket could take, private ones too. */
export function fitForBucket(pages: Page[], assets: Asset[], { assetOriginBytes }: Settings): Asset[] {
  let fetched: Set<string> | undefined;
  return assets.filter((asset) => {
    const { url, pinned } = asset;
    const content = contentOf(asset);
    const type = contentTypeOf(url, false);
    if (
      content.length <= assetOriginBytes ||
      pinned ||
      OWN_ORIGIN.test(type) ||
      url.startsWith("/.well-known/")
    )
      return false;
    if (MEDIA.test(type)) return isMedia(asset);
    if (SOURCE_MAP.test(url)) return true;
    // No policy has room for a large file, even if a script reads it.
    if (!(content instanceof Uint8Array)) return !/\.(json|xml)$/i.test(url);
    if (!DOCUMENT.test(url) && !TEXT_DOWNLOAD.test(url)) return false;
    fetched ??= extensionsInScripts(pages, assets);
    return !fetched.has(extensionOf(url));
  });
}

/** A sprite stays, since a browser takes `<use>` only from the page's own origin. */
function isMedia(asset: Asset): boolean {
  const type = contentTypeOf(asset.url, false);
  if (type === "image/svg+xml") return !Buffer.from(asset.bytes).includes("<symbol");
  return !isText(asset) || /^(audio\/(?!x-mpegurl)|video\/(?!mp2t))/.test(type);
}

/** The endings of the file names that scripts have in their strings, such as `.csv`. They may fetch any such file. */
function extensionsInScripts(pages: Page[], assets: Asset[]): Set<string> {
  const texts = [
    ...pages.map(({ url, outputBytes }) => [url, outputBytes] as const),
    ...assets.flatMap((asset) =>
      /\.([cm]?js|html?)$/i.test(asset.url) ? [[asset.url, asset.bytes] as const] : [],
    ),
  ];
  const found = new Set<string>();
  for (const [url, bytes] of texts) {
    const text = asBuffer(bytes).toString("latin1");
    const scripts = /js$/i.test(url) ? [text] : (text.match(/<script\b[\s\S]*?<\/script/gi) ?? []);
    for (const script of scripts)
      for (const [ending] of script.matchAll(/\.\w{2,5}(?=["'`]|\?\w+=)/g)) found.add(ending.toLowerCase());
  }
  return found;
}

const hashes = new WeakMap<Uint8Array, string>();

export function sha256Of(content: Content): string {
  return content instanceof Uint8Array
    ? memo(hashes, content, () => hash("sha256", content))
    : content.sha256;
}

const fileKeyOf = (asset: Asset): string =>
  digest(`${(asset.source ?? asset).filePath} ${asset.audience.key}`).slice(0, 12);

/** Changes whenever a file or a page is hidden, or is hidden in another way. Undefined if nothing is hidden. */
export function digestOfHidden(
  { assets, withheld }: SiteBuilder,
  { bucketPrivate }: Settings,
): string | undefined {
  const closed = assets.filter(({ audience }) => !audience.isPublic).map(fileKeyOf);
  const hidden = [...new Set([...closed, ...withheld.map(({ filePath }) => filePath)])].sort();
  return hidden.length ? digest(JSON.stringify([hidden, bucketPrivate])) : undefined;
}

function publicObject(asset: Asset): BucketObject {
  const isShown = MEDIA.test(contentTypeOf(asset.url, false));
  // A download is saved under its own name, which is then part of what the object holds.
  const saveAs = isShown
    ? ""
    : encodeURIComponent(posix.basename(asset.url).toWellFormed()).replace(/['()*]/g, escape);
  const headers = {
    "cache-control": IMMUTABLE,
    ...(saveAs && { "content-disposition": `inline; filename*=UTF-8''${saveAs}` }),
  };
  return objectOf(asset, hash("sha256", sha256Of(contentOf(asset)) + saveAs), headers, false);
}

/** Stands in for the API key where nothing is deployed. */
const SPARE_KEY = randomBytes(32);

/** A private file's object. Its name is keyed by the API key, so it can't be guessed, and changes with the file's audience. */
function unlistedObject(asset: Asset, { apiKey, access }: Settings): BucketObject {
  // On a site with no groups, an unmarked file's name leaves out its audience, so that objects in live buckets keep their names.
  const readers = asset.private || Object.keys(access?.groups ?? {}).length ? asset.audience.key : "";
  const name = createHmac("sha256", apiKey || SPARE_KEY)
    .update(`unlisted object ${sha256Of(contentOf(asset))} ${readers}`)
    .digest("hex");
  return objectOf(asset, name, { "cache-control": IMMUTABLE.replace("public", "private") }, true);
}

function objectOf(
  asset: Asset,
  stem: string,
  headers: Record<string, string>,
  isPrivate: boolean,
): BucketObject {
  const { url } = asset;
  const type = contentTypeOf(url, isText(asset));
  return {
    name: stem.slice(0, 32) + extensionOf(url),
    url,
    fileKey: fileKeyOf(asset),
    content: contentOf(asset),
    headers: { ...headers, "content-type": type },
    isPrivate,
    needsCors: MEDIA_PIECE.test(url) || !(MEDIA.test(type) || DOCUMENT.test(url) || SOURCE_MAP.test(url)),
  };
}
