import { decodeEntities } from "./markup.ts";
import { BLOCKS, CLOSING, END, FIELDS, INSIDE, type Scan, START, scan } from "./scan.ts";
import { type Selectable, type Selector, selectorFor } from "./select.ts";
import type { Text } from "./Text.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

const UNSEEN = new Set(["script", "style", "template", "annotation"]);
const NOT_TEXT = /<!--[\s\S]*?(?:-->|$)|<[!?/][^>]*>/g;

/** What an `Html` and its elements share: the text, its scan, and the edits so far. Elements go by their index in the scan. */
export class HtmlSource<Element extends Selectable> {
  readonly text: string;
  /** Counts edits, so that a reader can tell whether there are new ones. */
  revision = 0;
  /** Set once the page has a newer text, when an edit to this one would be lost. */
  closed = false;
  readonly #scanned: () => Scan;
  readonly #makeElement: (index: number) => Element;
  readonly #elements: Element[] = [];
  #edits: Map<unknown, Edit> | undefined;

  constructor(text: Text, xml: boolean, makeElement: (index: number) => Element) {
    this.text = String(text);
    this.#scanned = () => {
      text.scan ??= scan(this.text, xml);
      return text.scan;
    };
    this.#makeElement = makeElement;
  }

  get names(): string[] {
    return this.#scanned().names;
  }

  offset(index: number, field: number): number {
    return this.#scanned().spans[index * FIELDS + field] ?? 0;
  }

  elementAt(index: number): Element {
    this.#elements[index] ??= this.#makeElement(index);
    return this.#elements[index];
  }

  /** Searches the elements from index `first` on that start before the offset `end`. */
  find(first: number, end: number, written: string): Element[] {
    const { length } = this.names;
    const selector = selectorFor(written);
    const found: Element[] = [];
    for (let index = first; index < length && this.offset(index, START) < end; index++)
      if (this.#matches(index, selector)) found.push(this.elementAt(index));
    return found;
  }

  /** The visible text between two offsets. `first` is the index of the first element there. */
  visibleText(start: number, end: number, first: number, without?: string): string {
    const { text: source, names } = this;
    const skipped = without ? selectorFor(without) : undefined;
    const blockEnds = new Set<number>();
    let text = "";
    let position = start;
    const take = (until: number): void => {
      const piece = source.slice(position, until);
      text += piece.includes("<")
        ? piece.replace(NOT_TEXT, (_, at) => (blockEnds.has(position + at) ? " " : ""))
        : piece;
    };
    for (let index = first; index < names.length && this.offset(index, START) < end; index++) {
      const name = names[index] ?? "";
      if (this.offset(index, START) < position) continue;
      take(this.offset(index, START));
      if (BLOCKS.has(name) || name === "br") {
        text += " ";
        blockEnds.add(this.offset(index, CLOSING));
      }
      const isSkipped = UNSEEN.has(name) || (skipped && this.#matches(index, skipped));
      position = this.offset(index, isSkipped ? END : INSIDE);
    }
    take(end);
    const words = decodeEntities(text, false);
    return words.replace(/\s{2,}|[^\S ]/g, " ").trim();
  }

  /** Tests an opening tag's source, which is far cheaper than parsing its attributes. */
  tagHolds(index: number, pattern: RegExp, evenWithoutAttributes = false): boolean {
    const start = this.offset(index, START);
    const inside = this.offset(index, INSIDE);
    const isBare = inside - start === (this.names[index]?.length ?? 0) + 2;
    return (evenWithoutAttributes || !isBare) && pattern.test(this.text.slice(start, inside));
  }

  /** An edit replaces an earlier one with the same `key`. */
  edit(start: number, end: number, text: string, key: unknown = this.revision): void {
    if (this.closed)
      throw new Error("this element is from an earlier version of the page: find it again in page.html");
    this.#edits = (this.#edits ?? new Map()).set(key, { start, end, text });
    this.revision++;
  }

  toString(): string {
    return this.#edits ? applyEdits(this.text, [...this.#edits.values()]) : this.text;
  }

  #matches(index: number, { names, clue, needsAttribute, test }: Selector): boolean {
    const possible = names
      ? names.has(this.names[index] ?? "")
      : !clue || this.#elements[index] || this.tagHolds(index, clue, !needsAttribute);
    return Boolean(possible) && test(this.elementAt(index));
  }
}

/** An edit inside text that another replaces is dropped. */
export function applyEdits(text: string, edits: Edit[]): string {
  const replaces = (edit: Edit): number => Number(edit.end > edit.start);
  let result = "";
  let position = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start || replaces(a) - replaces(b) || b.end - a.end)) {
    if (edit.start < position) continue;
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}
