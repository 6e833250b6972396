import { lineAt, type Page } from "../lib/index.ts";

/** The line number in a page's file, front matter counted, of an offset in `page.content`. */
export function sourceLine(page: Page, offset: number): number {
  return page.contentLine - 1 + lineAt(page.content, offset);
}
