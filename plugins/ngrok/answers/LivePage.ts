import {
  BuildError,
  type HtmlElement,
  type LiveExpression,
  type Problem,
  readHtml,
  stripExpressions,
} from "../../../lib/internal.ts";
import { celString, type Part } from "../spec/cel.ts";
import { guardFor, localName } from "./attributes.ts";
import {
  guarded,
  holdsExpression,
  JSON_STRING,
  MARKUP,
  type Replacements,
  replacing,
  UNQUOTED,
  unsafe,
  XML,
} from "./escaping.ts";
import { type AuthorExpression, compileExpression } from "./expression.ts";

/** An expression, with its span in the masked text. */
type Slot = LiveExpression & AuthorExpression;
interface Insertion {
  start: number;
  end: number;
  part: Part;
}

const NOT_ELEMENTS = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<[!?/][^>]*>?/g;
const ACTIVE_NAMESPACE = /w3\.org\/(2000\/svg|1999\/(xhtml|XSL)|1998\/Math)/;
const isHarmless = ({ choices, numeric }: Slot): boolean => numeric || choices !== undefined;

/** Decides how each of a page's expressions is escaped, and refuses those in places not known to be safe. */
export class LivePage {
  readonly #text: string;
  readonly #slots: Slot[] = [];
  readonly #insertions: Insertion[] = [];
  readonly #problems: Problem[] = [];
  #escapes: Replacements = MARKUP;

  /** `text` has a plain word at the span of each expression. */
  constructor(text: string, expressions: LiveExpression[]) {
    this.#text = text;
    const compiled = new Map<string, AuthorExpression>();
    for (const expression of expressions) {
      this.#blame(expression, () => {
        const made = compiled.get(expression.source) ?? compileExpression(expression.source);
        compiled.set(expression.source, made);
        this.#slots.push({ ...expression, ...made });
      });
    }
  }

  /** The body, as text and CEL in turn. */
  parts(contentType: string): Part[] {
    if (/^text\/html/i.test(contentType)) this.#inMarkup(false);
    else if (/[/+](xml|xsl)\b/i.test(contentType)) this.#inMarkup(true);
    else if (/[/+]json\b/i.test(contentType)) this.#inJson();
    else {
      const runs = /script|css|multipart|pdf|html|unknown|^\s*(\*|$)/i.test(contentType);
      for (const slot of this.#slots)
        this.#blame(slot, () =>
          runs
            ? unsafe(`in a response of type ${contentType}`, "Set cel: false.")
            : this.#put(slot, slot.cel),
        );
    }
    if (this.#problems.length) throw new BuildError(this.#problems);

    // Neighbouring texts are joined, so that each can be escaped knowing what follows it.
    const parts: Part[] = [];
    let pending = "";
    let position = 0;
    for (const { start, end, part } of this.#insertions.sort((a, b) => a.start - b.start)) {
      pending += this.#text.slice(position, start);
      position = end;
      if (typeof part === "string") pending += part;
      else {
        parts.push(pending, part);
        pending = "";
      }
    }
    return [...parts, pending + this.#text.slice(position)].filter(Boolean);
  }

  #inJson(): void {
    let inString = false;
    let position = 0;
    for (const slot of this.#slots) {
      for (const [token] of this.#text.slice(position, slot.start).matchAll(/\\.|"/gs))
        inString = token === '"' ? !inString : inString;
      position = slot.end;
      this.#blame(slot, () => {
        if (!inString && !isHarmless(slot))
          unsafe("outside a JSON string", "Put quotes around it, or make it a number with int(…).");
        this.#put(slot, replacing(slot.cel, JSON_STRING));
      });
    }
  }

  #inMarkup(xml: boolean): void {
    const text = this.#text;
    const elements = readHtml(text, { xml }).find("*");
    this.#escapes = xml ? XML : MARKUP;
    const inTags = new Map<HtmlElement, Slot[]>();
    const between: [Slot, HtmlElement | undefined][] = [];
    let index = -1;
    for (const slot of this.#slots) {
      while ((elements[index + 1]?.span.start ?? text.length) <= slot.start) index++;
      let element = elements[index];
      if (element && slot.start < element.span.inside) {
        const slots = inTags.get(element) ?? [];
        slots.push(slot);
        inTags.set(element, slots);
      } else {
        while (element && element.span.end <= slot.start) element = element.parent;
        between.push([slot, element]);
      }
    }
    for (const [element, slots] of inTags) this.#inTag(element, slots, xml && !ACTIVE_NAMESPACE.test(text));

    // With opening tags blanked out, what is left of the markup is comments, declarations and closing tags.
    const blanked = elements.map(
      ({ span }, at) =>
        text.slice(elements[at - 1]?.span.inside ?? 0, span.start) + " ".repeat(span.inside - span.start),
    );
    const others = [
      ...(blanked.join("") + text.slice(elements.at(-1)?.span.inside ?? 0)).matchAll(NOT_ELEMENTS),
    ].reverse();
    for (const [slot, element] of between) {
      while ((others.at(-1)?.index ?? text.length) + (others.at(-1)?.[0].length ?? 0) <= slot.start)
        others.pop();
      const around = (others.at(-1)?.index ?? text.length) <= slot.start ? others.at(-1)?.[0] : undefined;
      this.#blame(slot, () => this.#inText(slot, element, around));
    }
  }

  #inText(slot: Slot, parent: HtmlElement | undefined, around: string | undefined): void {
    for (let element = parent; element; element = element.parent) {
      if (/^(script|style)$/.test(localName(element.name))) {
        this.#put(slot, undefined);
        return;
      }
      if (holdsExpression(element.name) && !isHarmless(slot))
        unsafe("in an element whose name is an expression");
    }
    const after = stripExpressions(this.#text.slice(slot.end, slot.end + 100));
    const closesEarly =
      around &&
      (/^<!(--|\[)/.test(around) ? /^[-!\]]?[-!]?>/.test(after) && !/^(-->|\]\]>)/.test(after) : true);
    if (
      !isHarmless(slot) &&
      (closesEarly || /<\/?[\w-]*$/.test(this.#text.slice(Math.max(0, slot.start - 40), slot.start)))
    )
      unsafe("inside a tag or a declaration");
    this.#put(slot, replacing(slot.cel, this.#escapes));
  }

  #inTag(element: HtmlElement, slots: Slot[], inert: boolean): void {
    const loose = new Set(slots);
    const values = element.attributes.map((attribute) => {
      const inside = slots.filter(
        ({ start }) => attribute.at <= start && start < attribute.at + attribute.raw.length,
      );
      for (const slot of inside) loose.delete(slot);
      return { attribute, inside };
    });
    // Fixed texts may stand in the tag itself, as long as they can't change what a visitor's text is part of.
    const shifts =
      holdsExpression(element.name) ||
      [...loose].some(({ choices = [] }) => choices.some((text) => /=/.test(text)));
    for (const slot of slots) {
      this.#blame(slot, () => {
        if (loose.has(slot) ? !slot.choices : shifts && !isHarmless(slot)) unsafe("inside a tag");
        if (loose.has(slot)) this.#put(slot, replacing(slot.cel, MARKUP));
      });
    }

    for (const { attribute, inside } of values) {
      const [first] = inside;
      if (!first) continue;
      const { name, raw, at, quoted } = attribute;
      const risky = inside.find((slot) => !isHarmless(slot));
      const decoded = (start: number, end: number): string =>
        readHtml(`<a b="${this.#text.slice(start, end).replaceAll('"', "&quot;")}">`)
          .find("a")[0]
          ?.get("b") ?? "";
      this.#blame(risky ?? first, () => {
        const guard = risky && guardFor(element, name, decoded(at, first.start), inert);
        const escapes = quoted ? this.#escapes : UNQUOTED;
        if (quoted && !(guard && "whole" in guard)) {
          for (const slot of inside)
            this.#put(
              slot,
              replacing(guard && !isHarmless(slot) ? guarded(slot.cel, guard.each, "") : slot.cel, escapes),
            );
          return;
        }
        // Judged as a whole, since two harmless pieces can add up to a harmful one.
        const ends = [at, ...inside.map(({ end }) => end)];
        const pieces = inside.flatMap((slot, n) => [
          celString(decoded(ends[n] ?? at, slot.start)),
          guard && "each" in guard && !isHarmless(slot) ? guarded(slot.cel, guard.each, "") : slot.cel,
        ]);
        const sum = `(${[...pieces, celString(decoded(ends.at(-1) ?? at, at + raw.length))].filter((piece) => piece !== "''").join(" + ")})`;
        const value = replacing(guard && "whole" in guard ? guarded(sum, guard.whole, "#") : sum, escapes);
        // With no quotes and no value, the attribute would swallow the next one.
        this.#insertions.push({
          start: at,
          end: at + raw.length,
          part: { cel: quoted ? value : guarded(value, ".", '""') },
        });
      });
    }
  }

  /** With no `cel`, the expression shows as written. */
  #put({ start, end, source }: Slot, cel: string | undefined): void {
    this.#insertions.push({ start, end, part: cel ? { cel } : `\${${source}}` });
  }

  #blame({ file, line }: LiveExpression, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      this.#problems.push(...error.problems.map((problem) => ({ ...problem, file, line })));
    }
  }
}
