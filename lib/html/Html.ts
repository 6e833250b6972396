import { Text } from "../Text.ts";
import { rewriteCssUrls } from "./css.ts";
import { Draft } from "./Draft.ts";
import { HtmlElement } from "./HtmlElement.ts";
import { decodeEntities } from "./markup.ts";
import { BLOCKS, CLOSING, END, FIELDS, INSIDE, START } from "./scan.ts";
import { type Selector, selectorFor } from "./select.ts";

/** Returns a URL to put in the place of `url`, or nothing to leave it. In CSS, `attribute` is `style`. */
export type UrlRewrite = (url: string, element: HtmlElement, attribute: string) => string | undefined;

const URL_ATTRIBUTES = new Set("href src poster action formaction xlink:href".split(" "));
const MAY_HOLD_URL = /(?:href|src|srcset|poster|action|data|style)(?![\w-])/i;
const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)([^,]*)/g;
const UNSEEN = new Set(["script", "style", "template", "annotation"]);
const NOT_TEXT = /<!--[\s\S]*?(?:-->|$)|<[!?/][^>]*>/g;

/**
 * A text read as HTML. It is scanned once, however many ask, and bytes that no edit touches stay as they are.
 * Edits show in `toString()` and in `get`; `find` and `text` go by the text as it was read.
 */
export class Html {
  /** @internal */
  readonly draft: Draft;
  readonly #elements: HtmlElement[] = [];

  /** @internal */
  constructor(source: Text, xml = false) {
    this.draft = new Draft(source, xml);
  }

  /** The elements that match a CSS selector, in order. */
  find(selector: string): HtmlElement[] {
    const { opening } = selectorFor(selector);
    // Most pages lack most elements, which is quicker to see than to scan.
    if (opening && !opening.test(this.draft.source)) return [];
    return this.findIn(0, this.draft.source.length, selector);
  }

  /** What a reader sees, on one line. */
  get text(): string {
    return this.textWithout();
  }

  /** The same, leaving out what matches `selector`. */
  textWithout(selector?: string): string {
    return this.textIn(0, this.draft.source.length, 0, selector);
  }

  /** Visits every URL: in links, media, forms, `srcset`, and CSS in attributes and `<style>`. */
  rewriteUrls(rewrite: UrlRewrite): this {
    const { names } = this.draft.scan;
    for (let index = 0; index < names.length; index++) {
      if (names[index] !== "style" && !this.#tagHolds(index, MAY_HOLD_URL)) continue;
      const element = this.elementAt(index);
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
      if (element.name !== "style") continue;
      const css = rewriteCssUrls(element.innerHtml, (url) => rewrite(url, element, "style"));
      if (css !== element.innerHtml) element.fill({ html: css });
    }
    return this;
  }

  toString(): string {
    return String(this.draft);
  }

  /** @internal */
  elementAt(index: number): HtmlElement {
    this.#elements[index] ??= new HtmlElement(this, this.draft, index);
    return this.#elements[index];
  }

  /** @internal Among the elements from index `first` on that start before `end`. */
  findIn(first: number, end: number, source: string): HtmlElement[] {
    const { names } = this.draft.scan;
    const selector = selectorFor(source);
    const found: HtmlElement[] = [];
    for (let index = first; index < names.length && this.#offset(index, START) < end; index++) {
      if (this.#matches(index, selector)) found.push(this.elementAt(index));
    }
    return found;
  }

  /** @internal The text between two offsets. `first` is the index of the first element there. */
  textIn(start: number, end: number, first: number, without?: string): string {
    const { source, scan } = this.draft;
    const skipped = without ? selectorFor(without) : undefined;
    const blockEnds = new Set<number>();
    let [text, position] = ["", start];
    const take = (until: number): void => {
      const piece = source.slice(position, until);
      text += piece.includes("<")
        ? piece.replace(NOT_TEXT, (_, at) => (blockEnds.has(position + at) ? " " : ""))
        : piece;
    };
    for (let index = first; index < scan.names.length && this.#offset(index, START) < end; index++) {
      const name = scan.names[index] ?? "";
      if (this.#offset(index, START) < position) continue;
      take(this.#offset(index, START));
      if (BLOCKS.has(name) || name === "br") {
        text += " ";
        blockEnds.add(this.#offset(index, CLOSING));
      }
      position = this.#offset(
        index,
        UNSEEN.has(name) || (skipped && this.#matches(index, skipped)) ? END : INSIDE,
      );
    }
    take(end);
    return decodeEntities(text, false)
      .replace(/\s{2,}|[^\S ]/g, " ")
      .trim();
  }

  #matches(index: number, { names, clue, bareIsNoMatch, test }: Selector): boolean {
    const possible = names
      ? names.has(this.draft.scan.names[index] ?? "")
      : !clue || this.#elements[index] || this.#tagHolds(index, clue, !bareIsNoMatch);
    return Boolean(possible) && test(this.elementAt(index));
  }

  #tagHolds(index: number, pattern: RegExp, evenBare = false): boolean {
    const [start, inside] = [this.#offset(index, START), this.#offset(index, INSIDE)];
    const bare = inside - start === (this.draft.scan.names[index]?.length ?? 0) + 2;
    return (evenBare || !bare) && pattern.test(this.draft.source.slice(start, inside));
  }

  #offset(index: number, field: number): number {
    return this.draft.scan.spans[index * FIELDS + field] ?? 0;
  }
}

/** Reads any text as HTML, such as a page's body in a helper. For a page's own text, use `page.html`. */
export function readHtml(text: string, { xml = false }: { xml?: boolean } = {}): Html {
  return new Html(new Text(text), xml);
}
