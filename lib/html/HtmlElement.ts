import { type Attribute, attributesIn } from "./attributes.ts";
import type { HtmlSource, Span } from "./HtmlSource.ts";
import { type Content, decodeEntities, escapeHtml, htmlOf } from "./markup.ts";
import { CLOSING, END, INSIDE, PARENT, START } from "./scan.ts";
import { selectorFor } from "./select.ts";

/** One element of an `Html`. Strings given to it are text, and are escaped. For HTML, pass markup`…`. */
export class HtmlElement {
  /** In lower case. */
  readonly name: string;
  readonly #source: HtmlSource<HtmlElement>;
  readonly #index: number;
  #written: Attribute[] | undefined;
  #changed: Map<string, string | undefined> | undefined;

  constructor(source: HtmlSource<HtmlElement>, index: number) {
    this.name = source.names[index] ?? "";
    this.#source = source;
    this.#index = index;
  }

  get parent(): HtmlElement | undefined {
    return this.#offset(PARENT) === -1 ? undefined : this.#source.elementAt(this.#offset(PARENT));
  }

  /** What a reader sees of it, on one line. */
  get text(): string {
    return this.textWithout();
  }

  /** The same, leaving out what matches `selector`. @example heading.textWithout("sup") */
  textWithout(selector?: string): string {
    return this.#source.visibleText(this.#offset(INSIDE), this.#offset(CLOSING), this.#index + 1, selector);
  }

  /** Its text, cut at each element that matches `headings`. The first piece has none. @example main.sections("h2") */
  sections(headings: string, without?: string): { heading?: HtmlElement; text: string }[] {
    const found = this.find(headings);
    return [undefined, ...found].map((heading, index) => {
      const next = found[index];
      const start = heading ? heading.#offset(END) : this.#offset(INSIDE);
      const end = next ? next.#offset(START) : this.#offset(CLOSING);
      return { heading, text: this.#source.visibleText(start, end, (heading ?? this).#index + 1, without) };
    });
  }

  /** Its source, before any edit. So an element can itself be inserted as markup. */
  get html(): string {
    return this.#source.text.slice(this.#offset(START), this.#offset(END));
  }

  /** The source of what it holds, before any edit. */
  get innerHtml(): string {
    return this.#source.text.slice(this.#offset(INSIDE), this.#offset(CLOSING));
  }

  /** The elements inside it that match a CSS selector. @example table.find("td") */
  find(selector: string): HtmlElement[] {
    return this.#source.find(this.#index + 1, this.#offset(CLOSING), selector);
  }

  /** @example link.matches("nav a") */
  matches(selector: string): boolean {
    return selectorFor(selector).test(this);
  }

  /** An attribute's value, with its entities decoded. @example link.get("href") */
  get(name: string): string | undefined {
    if (this.#changed?.has(name.toLowerCase())) return this.#changed.get(name.toLowerCase());
    const found = this.#attribute(name);
    return found && decodeEntities(found.raw, true);
  }

  /** Sets an attribute, or with `undefined` removes it. @example link.set("rel", "external") */
  set(name: string, value: string | number | undefined): this {
    if (!/^[^\s"'<>/=]+$/.test(name)) throw new Error(`"${name}" can't be an attribute's name`);
    const text = value === undefined ? undefined : String(value);
    if (text === this.get(name)) return this;
    const found = this.#attribute(name);
    // An attribute that is there keeps its spelling and its quotes.
    const head = found?.quoted
      ? this.#source.text.slice(found.start, found.at)
      : `${found ? this.#source.text.substr(found.start, name.length) : name}="`;
    const written = text === undefined ? "" : head + escapeHtml(text) + head.at(-1);
    const last = this.attributes.at(-1)?.end ?? this.#offset(START) + 1 + this.name.length;
    const key = `${this.#index} ${name.toLowerCase()}`;
    if (!found) this.#source.edit(last, last, written && ` ${written}`, key);
    else
      this.#source.edit(
        found.start - Number(!written && this.#source.text[found.start - 1] === " "),
        found.end,
        written,
        key,
      );
    this.#changed = (this.#changed ?? new Map()).set(name.toLowerCase(), text);
    return this;
  }

  /** @example heading.before(markup`<hr>`) */
  before(content: Content): this {
    return this.#put(START, START, content);
  }
  /** @example heading.prepend("§ ") */
  prepend(content: Content): this {
    return this.#put(INSIDE, INSIDE, content);
  }
  /** @example link.append(markup`<sup>↗</sup>`) */
  append(content: Content): this {
    return this.#put(CLOSING, CLOSING, content);
  }
  /** @example image.after(markup`<figcaption>${caption}</figcaption>`) */
  after(content: Content): this {
    return this.#put(END, END, content);
  }
  /** Replaces what it holds. @example title.fill("Home") */
  fill(content: Content): this {
    return this.#put(INSIDE, CLOSING, content, `${this.#index}<`);
  }
  /** Replaces it, tags and all. @example bold.replace(markup`<strong>${bold.text}</strong>`) */
  replace(content: Content): void {
    this.#put(START, END, content, `${this.#index}>`);
  }
  /** @example banner.remove() */
  remove(): void {
    this.replace("");
  }

  /** As written, in order, before any edit. */
  get attributes(): Attribute[] {
    this.#written ??= attributesIn(
      this.#source.text,
      this.#offset(START) + 1 + this.name.length,
      this.#offset(INSIDE),
    );
    return this.#written;
  }

  /** Offsets in the text: where it starts, where its opening tag ends, and where it ends. */
  get span(): Span & { inside: number } {
    return { start: this.#offset(START), inside: this.#offset(INSIDE), end: this.#offset(END) };
  }

  #offset(field: number): number {
    return this.#source.offset(this.#index, field);
  }

  #attribute(name: string): Attribute | undefined {
    const { attributes } = this;
    const wanted = attributes.length ? name.toLowerCase() : "";
    for (const attribute of attributes) if (attribute.name === wanted) return attribute;
    return undefined;
  }

  #put(from: number, to: number, content: Content, key?: string): this {
    this.#source.edit(this.#offset(from), this.#offset(to), htmlOf(content), key);
    return this;
  }
}
