import { isUtf8 } from "node:buffer";
import type { Asset, Page } from "../../../lib/index.ts";
import type { Part } from "../spec/cel.ts";
import { LivePage } from "./LivePage.ts";
import type { Relinker } from "./Relinker.ts";

/** A body, with its digest and its size where those are known without reading it. */
export interface Body {
  body: Part[];
  digest?: string;
  bytes?: number;
}

export function pageBody(page: Page, contentType: string, relinker: Relinker): Body {
  if (page.expressions.length || !relinker.isIdle) return { body: partsOf(page, contentType, relinker) };
  const { digest, bytes } = page.outputText;
  // Decoded each time that it is read, so that a large site is never in memory twice.
  const body = Object.defineProperty([], 0, { enumerable: true, get: () => bytes.toString() });
  return { body, digest, bytes: bytes.length };
}

function partsOf(page: Page, contentType: string, relinker: Relinker): Part[] {
  const { mask } = page;
  // Half a surrogate pair has no UTF-8, so it is replaced just as when written to a file.
  const text = relinker.relink(mask.text.toWellFormed(), page, /^text\/html/i.test(contentType));
  if (!page.expressions.length) return [text];
  return new LivePage(
    text,
    mask.split(text).filter((part) => typeof part !== "string"),
  ).parts(contentType);
}

export function assetBody(asset: Asset, relinker: Relinker): string | Uint8Array {
  const { buffer, byteOffset, byteLength } = asset.bytes;
  if (!isUtf8(asset.bytes)) return asset.bytes;
  return relinker.relink(
    Buffer.from(buffer, byteOffset, byteLength).toString(),
    asset,
    /\.html?$/i.test(asset.url),
  );
}
