import { isUtf8 } from "node:buffer";
import { type Asset, asBuffer, isHtmlUrl, type Page } from "../../../lib/internal.ts";
import { type Body, Utf8 } from "../spec/cel.ts";
import { LivePage } from "./LivePage.ts";
import type { Relinker } from "./Relinker.ts";

export function pageBody(page: Page, contentType: string, relinker: Relinker): Body {
  if (!page.expressions.length && relinker.isIdle) return new Utf8(page.outputBytes);
  const mask = page.maskExpressions();
  // Half a surrogate pair has no UTF-8, so it is replaced just as when written to a file.
  const text = relinker.relink(mask.text.toWellFormed(), page, /^text\/html/i.test(contentType));
  if (!page.expressions.length) return text === mask.text ? new Utf8(page.outputBytes) : [text];
  return new LivePage(text, mask.find(text)).parts(contentType);
}

export function assetBody(asset: Asset, relinker: Relinker): Body {
  if (!isUtf8(asset.bytes)) return [asset.bytes];
  const own = new Utf8(asBuffer(asset.bytes));
  if (relinker.isIdle || asset.pinned) return own;
  const text = String(own);
  const relinked = relinker.relink(text, asset, isHtmlUrl(asset.url));
  return relinked === text ? own : [relinked];
}
