import { Parser } from "htmlparser2";

export interface Span {
  start: number;
  end: number;
}

/** Its span is that of the value, inside any quotes. */
export interface Attribute extends Span {
  name: string;
  /** With entities decoded. */
  value: string;
  quoted: boolean;
}

/** Its span is that of the opening tag. */
export interface Element extends Span {
  name: string;
  attributes: Attribute[];
  /** What a `<script>` or a `<style>` holds. */
  code?: Span;
}

export interface Edit extends Span {
  text: string;
}

/** A document's elements, in order, with their positions. */
export function scanHtml(html: string): Element[] {
  const elements: Element[] = [];
  let attributes: Attribute[] = [];
  const parser: Parser = new Parser({
    onattribute(name, value, quote) {
      if (quote === undefined) return;
      const end = parser.endIndex - (quote ? 1 : 0);
      const lead = /^.[^=]*=\s*/s.exec(html.slice(parser.startIndex, end))?.[0].length ?? 0;
      attributes.push({
        name,
        value,
        quoted: Boolean(quote),
        start: parser.startIndex + lead + (quote ? 1 : 0),
        end,
      });
    },
    onopentagname() {
      attributes = [];
      elements.push({ name: "", attributes, start: parser.startIndex, end: html.length });
    },
    onopentag(name) {
      const element = Object.assign(elements.at(-1) ?? {}, { name, end: parser.endIndex + 1 }) as Element;
      if (name === "script" || name === "style") element.code = { start: element.end, end: html.length };
    },
    onclosetag(name, implied) {
      const code =
        (name === "script" || name === "style") &&
        elements.findLast((element) => element.name === name)?.code;
      if (code && !implied) code.end = parser.startIndex;
    },
  });
  parser.end(html);
  return elements;
}

/** What a reader sees of some HTML, on one line. */
export function textOf(html: string): string {
  let text = "";
  let hidden = false;
  const boundary = (name: string, opens: boolean): void => {
    if (name === "script" || name === "style") hidden = opens;
    if (/^(p|br|li|h\d|div|pre|td|th|dt|dd)$/.test(name)) text += " ";
  };
  new Parser({
    ontext(chunk) {
      if (!hidden) text += chunk;
    },
    onopentagname: (name) => boundary(name, true),
    onclosetag: (name) => boundary(name, false),
  }).end(html);
  return text.replace(/\s+/g, " ").trim();
}

export function attributeOf(element: Element, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name)?.value;
}

export function within(span: Span | undefined, offset: number): boolean {
  return span !== undefined && span.start <= offset && offset < span.end;
}

/** `edits` must be in order. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = "";
  let position = 0;
  for (const edit of edits) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Makes text safe in HTML and XML, between tags or in quotes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}
