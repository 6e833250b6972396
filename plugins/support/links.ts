import parseCss from "postcss-value-parser";
import { decodePath, encodePath, type Page } from "../../lib/index.ts";
import { applyEdits, type Edit, type Element, escapeMarkup, scanHtml } from "./html.ts";

/** Gets each URL in a document, and returns another to replace it, or nothing to leave it. */
export type Rewrite = (url: string, element?: Element) => string | undefined;

export const URL_ATTRIBUTES = new Set([
  "href",
  "src",
  "poster",
  "data",
  "action",
  "formaction",
  "xlink:href",
]);
const ORIGIN = "https://site.invalid";
const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)([^,]*)/g;

export function isHtml(url: string): boolean {
  return /(\/|\.html?)$/i.test(url);
}

/** A page's text with its live expressions blanked out, at the same offsets, so that it parses as plain HTML. */
export function maskedOutput(page: Page): string {
  return applyEdits(
    page.output,
    page.expressions.map(({ start, end }) => ({ start, end, text: "x\0".padEnd(end - start, "x") })),
  );
}

/** Where a link on the page at `base` leads, if that is on this site. */
export function resolveLink(link: string, base: string): { path: string; hash: string } | undefined {
  if (link.includes("\0") || /^\s*([a-z][a-z0-9+.-]*:|[/\\]{2})/i.test(link)) return undefined;
  const url = URL.parse(link, ORIGIN + encodePath(base));
  return url?.origin === ORIGIN ? { path: decodePath(url.pathname), hash: url.hash } : undefined;
}

/** What a page's links are relative to. Nothing if its `<base>` is another site. */
export function baseOf(elements: Element[], url: string): string | undefined {
  const href = elements.find(({ name }) => name === "base")?.attributes.find(({ name }) => name === "href");
  return href ? resolveLink(href.value, url)?.path : url;
}

export function rewriteHtmlLinks(html: string, rewrite: Rewrite): string {
  return applyEdits(html, htmlLinkEdits(html, scanHtml(html), rewrite));
}

/** Covers links, images, `srcset` and CSS in the document. All other text is left as it is. */
export function htmlLinkEdits(html: string, elements: Element[], rewrite: Rewrite): Edit[] {
  const edits: Edit[] = [];
  for (const element of elements) {
    const visit = (url: string): string => rewrite(url, element) ?? url;
    for (const { name, value, start, end, quoted } of element.attributes) {
      let next = value;
      if (URL_ATTRIBUTES.has(name) && (name !== "data" || element.name === "object")) next = visit(value);
      else if (name === "srcset") next = value.replace(SRCSET_CANDIDATE, (_, url, size) => visit(url) + size);
      else if (name === "style") next = applyEdits(value, cssLinkEdits(value, rewrite));
      if (next === value || value.includes("\0")) continue;
      edits.push({ start, end, text: quoted ? escapeMarkup(next) : `"${escapeMarkup(next)}"` });
    }
    if (element.name !== "style" || !element.code) continue;
    const { start, end } = element.code;
    for (const edit of cssLinkEdits(html.slice(start, end), rewrite)) {
      edits.push({ ...edit, start: start + edit.start, end: start + edit.end });
    }
  }
  return edits;
}

export function cssLinkEdits(css: string, rewrite: Rewrite): Edit[] {
  const edits: Edit[] = [];
  if (!/url\(|image-set\(/i.test(css)) return edits;
  parseCss(css).walk((node) => {
    const name = node.type === "function" && /(?:^|-)(url|image-set)$/i.exec(node.value)?.[1]?.toLowerCase();
    if (node.type !== "function" || !name) return;
    for (const argument of node.nodes) {
      if (argument.type !== "string" && !(argument.type === "word" && name === "url")) continue;
      const next = rewrite(argument.value.replace(/\\([^0-9a-f])/gi, "$1"));
      if (next)
        edits.push({ start: argument.sourceIndex, end: argument.sourceEndIndex, text: JSON.stringify(next) });
    }
  });
  return edits.sort((a, b) => a.start - b.start);
}
