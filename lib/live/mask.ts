import { randomBytes } from "node:crypto";
import { applyEdits } from "../html/Draft.ts";
import type { LiveExpression } from "../Page.ts";

/** Random, so that no text can imitate it. */
const KEY = randomBytes(5).toString("hex");

/** A finished page's text with a plain word for each live expression, so that it reads as plain HTML. */
export class Mask {
  readonly text: string;
  readonly #expressions: LiveExpression[];

  constructor(output: string, expressions: LiveExpression[]) {
    this.#expressions = expressions;
    const word = (index: number): string => `qlive${KEY}${String(index).padStart(10, "0")}q`;
    this.text = applyEdits(
      output,
      expressions.map(({ start, end }, index) => ({ start, end, text: word(index) })),
    );
  }

  /** Splits the masked text, perhaps edited, into its literal pieces and its expressions, with their spans in it. */
  split(text: string): (string | LiveExpression)[] {
    if (!this.#expressions.length) return [text];
    const parts: (string | LiveExpression)[] = [];
    let position = 0;
    for (const { 0: word, 1: index, index: start } of text.matchAll(
      new RegExp(`qlive${KEY}(\\d{10})q`, "g"),
    )) {
      parts.push(text.slice(position, start));
      position = start + word.length;
      parts.push({ ...(this.#expressions[Number(index)] as LiveExpression), start, end: position });
    }
    return [...parts, text.slice(position)];
  }

  /** Puts the expressions back. */
  lift(text: string): [output: string, expressions: LiveExpression[]] {
    const expressions: LiveExpression[] = [];
    let output = "";
    for (const part of this.split(text)) {
      const start = output.length;
      output += typeof part === "string" ? part : `\${${part.source}}`;
      if (typeof part !== "string") expressions.push({ ...part, start, end: output.length });
    }
    return [output, expressions];
  }
}
