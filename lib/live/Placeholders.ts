import { randomBytes } from "node:crypto";
import type { LiveExpression, Page } from "../Page.ts";
import { BuildError, type Place } from "../problems.ts";
import { digest, memo } from "../values.ts";

export type Written = Place & { source: string };

const ANY_PLACEHOLDER = /qlive[0-9a-f]{20}q/gi;

/** Removes live expressions from text that is being rendered, to make a slug or an excerpt of it. */
export function stripExpressions(text: string): string {
  return text.replace(ANY_PLACEHOLDER, "");
}

/**
 * Stands in for live expressions while a page is rendered. A placeholder is one plain word, so Eta and
 * Markdown leave it alone, and it holds a random key, so data can't imitate one.
 */
export class Placeholders {
  key: string = randomBytes(5).toString("hex");
  written = new Map<string, Written>();

  create(expression: Written): string {
    const id = digest(`${expression.file}:${expression.line}:${expression.source}`).slice(0, 10);
    this.written.set(id, expression);
    return `qlive${this.key}${id}q`;
  }

  /** Puts each expression back as written, and notes where it is in `page.expressions`. */
  restore(page: Page): void {
    if (!this.written.size || !page.outputText.includes(this.key)) return;
    let growth = 0;
    // What is left of one that a template cut short is dropped.
    const pattern = new RegExp(`qlive${this.key}([0-9a-f]{0,10})q?`, "gi");
    page.output = page.output.replace(pattern, (placeholder, id: string, offset: number) => {
      const expression = this.written.get(id.toLowerCase());
      let text = expression ? `\${${expression.source}}` : "";
      const start = offset + growth;
      if (!allowsExpressions(page)) text = inert(text, page.url);
      else if (expression) page.expressions.push({ ...expression, start, end: start + text.length });
      growth += text.length - placeholder.length;
      return text;
    });
  }
}

export function allowsExpressions(page: Page): boolean {
  return page.frontmatter.cel !== false && !isCode(page.url);
}

export function isCode(path: string): boolean {
  return /\.(m?js|css)$/i.test(path);
}

/** Another page's expression, quoted in one that runs none. */
function inert(text: string, url: string): string {
  if (/\.(json|m?js)$/i.test(url)) return JSON.stringify(text).slice(1, -1);
  return /\.txt$/i.test(url) ? text : text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** Finds a page's expressions again after a plugin changed its finished text. */
export function relocateExpressions(page: Page, before: Pick<Page, "output" | "expressions">): void {
  const textOf = ({ source }: LiveExpression): string => `\${${source}}`;
  // Edits through `page.html` keep track by themselves.
  const tracked =
    page.expressions !== before.expressions &&
    page.expressions.every((found) => page.output.startsWith(textOf(found), found.start));
  if (page.output === before.output || tracked) return;
  const moves = new Map<string, Map<number, number | undefined>>();
  const moved = (text: string): Map<number, number | undefined> => {
    const [old, now] = [offsetsOf(text, before.output), offsetsOf(text, page.output)];
    return new Map(old.length === now.length ? old.map((offset, index) => [offset, now[index]]) : []);
  };
  page.expressions = before.expressions
    .map((expression): LiveExpression => {
      const text = textOf(expression);
      const start = memo(moves, text, () => moved(text)).get(expression.start);
      if (start !== undefined) return { ...expression, start, end: start + text.length };
      throw new BuildError({
        file: page.filePath,
        message: `a plugin added, removed or changed ${text} after the page was built`,
        hint: "Make that change through page.html, or in afterBuildPage, where expressions are protected.",
      });
    })
    .sort((a, b) => a.start - b.start);
}

function offsetsOf(part: string, text: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + 1)) offsets.push(at);
  return offsets;
}
