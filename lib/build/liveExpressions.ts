import {
  type LiveExpression,
  type LivePlaceholders,
  textOfExpression,
  unmask,
} from "../model/expressions.ts";
import { allowsExpressions, type Page, textOf } from "../model/Page.ts";
import { refuse } from "../util/problems.ts";
import { memo } from "../util/values.ts";

/** Ends a page's rendering: its placeholders become expressions again, and `page.expressions` lists them. */
export function restoreExpressions(page: Page, placeholders: LivePlaceholders): void {
  if (!placeholders.values.size || !textOf(page).includes(placeholders.key)) return;
  // A page that runs no expressions, such as a feed, may still quote one that does.
  const quote = (text: string): string => {
    if (/\.(json|m?js)$/i.test(page.url)) return JSON.stringify(text).slice(1, -1);
    return /\.txt$/i.test(page.url) ? text : text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  };
  [page.output, page.expressions] = unmask(
    page.output,
    placeholders,
    allowsExpressions(page) ? undefined : quote,
  );
}

/** Finds a page's expressions again after a plugin assigned to `page.output`. Edits through `page.html` need no help. */
export function relocateExpressions(page: Page, before: Pick<Page, "output" | "expressions">): void {
  const isInPlace = (found: LiveExpression): boolean =>
    page.output.startsWith(textOfExpression(found), found.start);
  if (
    page.output === before.output ||
    (page.expressions !== before.expressions && page.expressions.every(isInPlace))
  )
    return;
  const moves = new Map<string, Map<number, number | undefined>>();
  const movesOf = (text: string): Map<number, number | undefined> => {
    const old = offsetsOf(text, before.output);
    const now = offsetsOf(text, page.output);
    return new Map(old.length === now.length ? old.map((offset, index) => [offset, now[index]]) : []);
  };
  const relocate = (expression: LiveExpression): LiveExpression => {
    const text = textOfExpression(expression);
    const start = memo(moves, text, () => movesOf(text)).get(expression.start);
    if (start !== undefined) return { ...expression, start, end: start + text.length };
    refuse(
      `a plugin added, removed or changed ${text} after the page was built`,
      "Make that change through page.html, or in afterBuildPage, where expressions are protected.",
      { file: page.filePath },
    );
  };
  page.expressions = before.expressions.map(relocate).sort((a, b) => a.start - b.start);
}

function offsetsOf(part: string, text: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + 1)) offsets.push(at);
  return offsets;
}
