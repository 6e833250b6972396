import type { Text } from "../Text.ts";
import { type Scan, scan } from "./scan.ts";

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
  readonly #text: Text;
  #edits: Map<unknown, Edit> | undefined;

  constructor(text: Text, xml: boolean) {
    this.source = String(text);
    this.#text = text;
    this.#xml = xml;
  }

  get scan(): Scan {
    this.#text.scan ??= scan(this.source, this.#xml);
    return this.#text.scan;
  }

  /** An edit takes the place of an earlier one with the same `key`. */
  edit(start: number, end: number, text: string, key: unknown = this.revision): void {
    if (this.closed)
      throw new Error("this element is from an earlier version of the page: find it again in page.html");
    this.#edits = (this.#edits ?? new Map()).set(key, { start, end, text });
    this.revision++;
  }

  toString(): string {
    return this.#edits ? applyEdits(this.source, [...this.#edits.values()]) : this.source;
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
