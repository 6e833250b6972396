import type MarkdownIt from "markdown-it";
import { Text } from "../../html/Text.ts";
import { renderMarkdown } from "../../markdown/commonmark.ts";
import { type Link, linksIn } from "../../model/links.ts";
import { Page, setText } from "../../model/Page.ts";
import { asBuffer, once } from "../../util/values.ts";

/** A module that reduces a finished page to plain values, from its URL, its text and its links alone. `url` is its `import.meta.url`. */
export interface PageReader<Summary = unknown> {
  url: string;
  default(page: Page, links: () => Link[]): Summary;
}

/** Work that any thread can do, with the same result. */
export type Task =
  { markdown: string; filePath: string } | { url: string; basePath: string; bytes: Uint8Array };

export function perform(task: Task, md: MarkdownIt, readers: Pick<PageReader, "default">[]): unknown {
  if ("markdown" in task) return renderMarkdown(md, task.markdown, { filePath: task.filePath });
  const { url, basePath, bytes } = task;
  const page = Object.assign(new Page("", "", {}), { url });
  setText(page, new Text(asBuffer(bytes)));
  const links = once(() => linksIn(page, basePath));
  return readers.map((reader) => reader.default(page, links));
}
