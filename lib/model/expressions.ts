import { applyEdits } from "../html/HtmlSource.ts";
import { Placeholders } from "../util/Placeholders.ts";
import type { Place } from "../util/problems.ts";

/** A `${…}` that runs on each request: `page.output.slice(start, end)`. */
export interface LiveExpression extends Place {
  /** The CEL between the braces. */
  source: string;
  start: number;
  end: number;
}

export type LivePlaceholders = Placeholders<Omit<LiveExpression, "start" | "end">>;

export const textOfExpression = ({ source }: Pick<LiveExpression, "source">): string => `\${${source}}`;

/** Puts a placeholder in the place of each expression, so that the text reads as plain HTML. */
export function mask(text: string, expressions: LiveExpression[]): [masked: string, LivePlaceholders] {
  const placeholders: LivePlaceholders = new Placeholders("live");
  const edits = expressions.map((expression) => ({ ...expression, text: placeholders.add(expression) }));
  return [applyEdits(text, edits), placeholders];
}

/** Puts the expressions back as written, and says where they are. With `quote`, they become plain text instead. */
export function unmask(
  text: string,
  placeholders: LivePlaceholders,
  quote?: (text: string) => string,
): [text: string, LiveExpression[]] {
  const expressions: LiveExpression[] = [];
  let result = "";
  let position = 0;
  for (const { value, start, end } of placeholders.find(text)) {
    result += text.slice(position, start);
    position = end;
    if (!value) continue;
    const written = textOfExpression(value);
    if (!quote) expressions.push({ ...value, start: result.length, end: result.length + written.length });
    result += quote ? quote(written) : written;
  }
  return [result + text.slice(position), expressions];
}
