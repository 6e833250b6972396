import { memo } from "../util/values.ts";
import { decodeEntities } from "./markup.ts";
import { BLOCKS, CLOSING, END, FIELDS, INSIDE, type Scan, START, scan } from "./scan.ts";
import { type Branch, type Selectable, selectorFor } from "./select.ts";
import type { Text } from "./Text.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

const UNSEEN = new Set(["script", "style", "template", "annotation"]);
const NOT_TEXT = /<!--[\s\S]*?(?:-->|$)|<[!?/][^>]*>/y;
const NONE: number[] = [];

/** What an `Html` and its elements share: the text, its scan, and the edits so far. Elements go by their index in the scan. */
export class HtmlSource<Element extends Selectable> {
  readonly text: string;
  /** Counts edits, so that a reader can tell whether there are new ones. */
  revision = 0;
  /** Set once the page has a newer text, when an edit to this one would be lost. */
  closed = false;
  readonly #original: Text;
  readonly #isXml: boolean;
  #matched: Map<string, number[]> | undefined;

  readonly #makeElement: (index: number) => Element;
  readonly #elements: Element[] = [];
  #edits: Map<unknown, Edit> | undefined;

  constructor(text: Text, xml: boolean, makeElement: (index: number) => Element) {
    this.text = String(text);
    this.#original = text;
    this.#isXml = xml;
    this.#makeElement = makeElement;
  }

  #scanned(): Scan {
    this.#original.scan ??= scan(this.text, this.#isXml);
    return this.#original.scan;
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
    return this.#matching(first, end, written).map((index) => this.elementAt(index));
  }

  /** The visible text between two offsets. `first` is the index of the first element there. */
  visibleText(start: number, end: number, first: number, without?: string): string {
    const { text: source } = this;
    const { names, spans } = this.#scanned();
    const skipped = without && first < names.length ? this.#matching(first, end, without) : NONE;
    const blockEnds = new Set<number>();
    let text = "";
    let position = start;
    const take = (until: number): void => {
      let open = source.indexOf("<", position);
      if (open === -1 || open >= until) {
        text += source.slice(position, until);
        return;
      }
      // Nearly all that stands here is closing tags.
      for (; open !== -1 && open < until; open = source.indexOf("<", position)) {
        NOT_TEXT.lastIndex = open;
        const after = NOT_TEXT.test(source) && NOT_TEXT.lastIndex;
        const isTag = after && (after <= until || source.startsWith("<!--", open));
        text += source.slice(position, isTag ? open : open + 1);
        if (isTag && blockEnds.has(open)) text += " ";
        position = isTag ? after : open + 1;
      }
      if (position < until) text += source.slice(position, until);
    };
    for (let index = first, next = 0; index < names.length; index++) {
      const at = index * FIELDS;
      const opens = spans[at + START] as number;
      if (opens >= end) break;
      if (opens < position) continue;
      const name = names[index] as string;
      take(opens);
      if (BLOCKS.has(name) || name === "br") {
        text += " ";
        blockEnds.add(spans[at + CLOSING] as number);
      }
      while (next < skipped.length && (skipped[next] as number) < index) next++;
      position = spans[at + (skipped[next] === index || UNSEEN.has(name) ? END : INSIDE)] as number;
    }
    take(end);
    return decodeEntities(text, false)
      .replace(/[^\S ]\s*| \s+/g, " ")
      .trim();
  }

  /** Tests an opening tag's source, which is far cheaper than parsing its attributes. */
  tagHolds(index: number, pattern: RegExp): boolean {
    const start = this.offset(index, START);
    const inside = this.offset(index, INSIDE);
    const isBare = inside - start === (this.names[index]?.length ?? 0) + 2;
    return !isBare && pattern.test(this.text.slice(start, inside));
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

  /** The indexes of the elements that `find` gives. */
  #matching(first: number, end: number, written: string): number[] {
    const { branches } = selectorFor(written);
    const found: number[] = [];
    if (this.revision) {
      // An edit may have changed an attribute, so the text as it was read rules nothing out.
      const { names } = this;
      for (let index = first; index < names.length && this.offset(index, START) < end; index++)
        if (
          branches.some(
            ({ name, test }) => (name ?? names[index]) === names[index] && test(this.elementAt(index)),
          )
        )
          found.push(index);
      return found;
    }
    this.#matched ??= new Map();
    const all = memo(this.#matched, written, () => {
      const lists = branches.map((branch) => this.#matchingOne(branch)).filter(({ length }) => length);
      return lists.length < 2 ? (lists[0] ?? NONE) : [...new Set(lists.flat())].sort((a, b) => a - b);
    });
    let low = 0;
    for (let high = all.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((all[middle] as number) < first) low = middle + 1;
      else high = middle;
    }
    for (; low < all.length && this.offset(all[low] as number, START) < end; low++)
      found.push(all[low] as number);
    return found;
  }

  #matchingOne({ name, clue, isName, needs, test }: Branch): number[] {
    const { text } = this;
    if (!needs.every((need) => need.test(text))) return NONE;
    const { names, spans } = this.#scanned();
    const found: number[] = [];
    if (name !== undefined) {
      for (let index = names.indexOf(name); index !== -1; index = names.indexOf(name, index + 1))
        if (isName || test(this.elementAt(index))) found.push(index);
    } else if (clue) {
      // One search of the whole text is far quicker than one for each tag.
      clue.lastIndex = 0;
      for (let index = 0; index < names.length && clue.test(text); ) {
        const at = clue.lastIndex;
        while (index < names.length && (spans[index * FIELDS + INSIDE] as number) < at) index++;
        if (index === names.length || (spans[index * FIELDS + START] as number) >= at) continue;
        if (test(this.elementAt(index))) found.push(index);
        clue.lastIndex = spans[index++ * FIELDS + INSIDE] as number;
      }
    } else for (const index of names.keys()) if (test(this.elementAt(index))) found.push(index);
    return found;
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
