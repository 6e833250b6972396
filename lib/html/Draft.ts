import { type Scan, scanOf } from "./scan.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

/** A text with the edits made to it so far. */
export class Draft {
  readonly source: string;
  /** Counts edits, so that a reader can tell whether there are new ones. */
  revision = 0;
  /** Set once the text has moved on, when an edit would be lost. */
  closed = false;
  readonly #xml: boolean;
  readonly #edits = new Map<unknown, Edit>();
  #scan: Scan | undefined;

  constructor(source: string, xml: boolean) {
    this.source = source;
    this.#xml = xml;
  }

  get scan(): Scan {
    this.#scan ??= scanOf(this.source, this.#xml);
    return this.#scan;
  }

  /** An edit takes the place of an earlier one with the same `key`. */
  edit(start: number, end: number, text: string, key: unknown = this.revision): void {
    if (this.closed)
      throw new Error("this element is from an earlier version of the page: find it again in page.html");
    this.#edits.set(key, { start, end, text });
    this.revision++;
  }

  toString(): string {
    return this.revision ? applyEdits(this.source, [...this.#edits.values()]) : this.source;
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
