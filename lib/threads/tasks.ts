import type MarkdownIt from "markdown-it";
import { renderMarkdown } from "../markdown/commonmark.ts";
import { Page } from "../Page.ts";
import { type Link, linksIn } from "../site/links.ts";
import { Text } from "../Text.ts";

/** A module that sums up a finished page from its URL, its text and its links alone. */
export interface PageReader<Summary = unknown> {
  url: string;
  default(page: Page, links: Link[]): Summary;
}

/** Work that any thread can do, with the same result. */
export type Task =
  | { markdown: string; filePath: string }
  | { reader: number; url: string; basePath: string; bytes: Uint8Array };

export function perform(task: Task, md: MarkdownIt, readers: Pick<PageReader, "default">[]): unknown {
  if ("markdown" in task) return renderMarkdown(md, task.markdown, { filePath: task.filePath });
  const { reader, url, basePath, bytes } = task;
  const outputText = new Text(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const page = Object.assign(new Page("", "", {}), { url, outputText });
  return readers[reader]?.default(page, linksIn(page, basePath));
}
