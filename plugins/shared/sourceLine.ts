import { lineAt, type Page } from "../../lib/internal.ts";

/** The line number in a page's file, front matter counted, of an offset in `page.content`. */
export function sourceLine(page: Page, offset: number): number {
  return page.contentLine - 1 + lineAt(page.content, offset);
}

/** The same for one line of a block of code, which in the file may be indented or quoted. Undefined if a template made the block. */
export function lineOfBlock(page: Page, block: string, line: number): number | undefined {
  const wanted = block.trimEnd().split("\n");
  const lines = page.content.split("\n");
  const first = lines.findIndex((_, start) =>
    wanted.every((text, at) => lines[start + at]?.trimEnd().endsWith(text.trim())),
  );
  return first === -1 ? undefined : page.contentLine + first + Math.min(line, wanted.length) - 1;
}
