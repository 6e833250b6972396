import { rewriteCssUrls } from "./css.ts";
import { HtmlElement } from "./HtmlElement.ts";
import { HtmlSource } from "./HtmlSource.ts";
import { selectorFor } from "./select.ts";
import { Text } from "./Text.ts";

/** Returns a URL to put in the place of `url`, or undefined to leave it. In CSS, `attribute` is `style`. */
export type UrlRewrite = (url: string, element: HtmlElement, attribute: string) => string | undefined;

const URL_ATTRIBUTES = new Set("href src poster action formaction xlink:href".split(" "));
const MAY_HOLD_URL = /(?:href|src|srcset|poster|action|data|style|refresh)(?![\w-])/i;
const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)([^,]*)/g;

export function sourceFor(text: Text, xml = false): HtmlSource<HtmlElement> {
  const source: HtmlSource<HtmlElement> = new HtmlSource(
    text,
    xml,
    (index) => new HtmlElement(source, index),
  );
  return source;
}

/**
 * A text read as HTML. It is scanned once, however many ask, and bytes that no edit touches stay as they are.
 * Edits show in `toString()` and in `get`; `find` and `text` go by the text as it was read.
 */
export class Html {
  readonly #source: HtmlSource<HtmlElement>;

  constructor(source: HtmlSource<HtmlElement>) {
    this.#source = source;
  }

  /** The elements that match a CSS selector, in order. @example page.html.find("main a[href^=http]") */
  find(selector: string): HtmlElement[] {
    const { opening } = selectorFor(selector);
    const { text } = this.#source;
    // Most pages lack most elements, and one search for the tag shows that without a scan.
    return opening && !opening.test(text) ? [] : this.#source.find(0, text.length, selector);
  }

  /** What a reader sees, on one line. */
  get text(): string {
    return this.textWithout();
  }

  /** The same, leaving out what matches `selector`. @example page.html.textWithout("nav, pre") */
  textWithout(selector?: string): string {
    return this.#source.visibleText(0, this.#source.text.length, 0, selector);
  }

  /**
   * Visits every URL: in links, media, forms, `srcset`, and CSS in attributes and `<style>`.
   * @example page.html.rewriteUrls((url) => url.replace(/^http:/, "https:"))
   */
  rewriteUrls(rewrite: UrlRewrite): this {
    const source = this.#source;
    const { names } = source;
    for (let index = 0; index < names.length; index++) {
      if (names[index] !== "style" && !source.tagHolds(index, MAY_HOLD_URL)) continue;
      const element = source.elementAt(index);
      for (const { name } of element.attributes) {
        const isUrl = URL_ATTRIBUTES.has(name) || (name === "data" && element.name === "object");
        const value = isUrl || name === "style" || name.endsWith("srcset") ? element.get(name) : undefined;
        if (value === undefined) continue;
        const visit = (url: string): string => rewrite(url, element, name) ?? url;
        let next: string;
        if (isUrl) next = visit(value);
        else if (name === "style") next = rewriteCssUrls(value, visit);
        else next = value.replace(SRCSET_CANDIDATE, (_, url, size) => visit(url) + size);
        if (next !== value) element.set(name, next);
      }
      if (element.name === "meta" && element.get("http-equiv")?.toLowerCase() === "refresh") {
        const content = element.get("content") ?? "";
        const next = content.replace(
          /(?<=[;,]\s*url\s*=\s*['"]?)[^\s'"][^'"]*/i,
          (url) => rewrite(url, element, "content") ?? url,
        );
        if (next !== content) element.set("content", next);
      }
      if (element.name !== "style") continue;
      const css = rewriteCssUrls(element.innerHtml, (url) => rewrite(url, element, "style"));
      if (css !== element.innerHtml) element.fill({ html: css });
    }
    return this;
  }

  toString(): string {
    return String(this.#source);
  }
}

/** A layout reads one body several times in a row, for its contents and its headings' links. Those share a scan. */
let last: Text | undefined;

export function parseHtml(text: string, xml = false): Html {
  if (xml || text.length < 1000) return new Html(sourceFor(new Text(text), xml));
  if (String(last) !== text) last = new Text(text);
  return new Html(sourceFor(last as Text));
}
