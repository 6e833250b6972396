import { rewriteCssUrls } from "../html/css.ts";
import type { HtmlElement } from "../html/HtmlElement.ts";
import { isHtmlUrl, type LinkTarget, resolveLink } from "../util/urls.ts";
import { type NewAsset, Page, readHtml } from "./Page.ts";

/** A link from a page or a stylesheet to a place on the site. */
export interface Link extends LinkTarget {
  written: string;
  /** Absent in a stylesheet. */
  element?: HtmlElement;
}

/** The links within the site that a page, an HTML file or a stylesheet holds. Unless `readOnly`, editing an element edits the page. */
export function linksIn(output: Page | NewAsset, basePath: string, readOnly = false): Link[] {
  const links: Link[] = [];
  const text = (): string =>
    output instanceof Page ? output.output : new TextDecoder().decode(output.bytes);
  let from: string | undefined = output.url;
  const note = (written: string, element?: HtmlElement): undefined => {
    const target = from && element?.name !== "base" ? resolveLink(written, from, basePath) : undefined;
    if (target) links.push({ path: target.path, hash: target.hash, written, element });
  };
  if (/\.css$/i.test(output.url)) rewriteCssUrls(text(), note);
  else if (isHtmlUrl(output.url)) {
    const html = output instanceof Page ? (readOnly ? readHtml(output) : output.html) : readHtml(text());
    const base = html.find("base[href]")[0]?.get("href");
    if (base) from = resolveLink(base, output.url, basePath)?.path;
    html.rewriteUrls(note);
  }
  return links;
}
