import { availableParallelism } from "node:os";
import { extname } from "node:path";
import type { Document } from "../../load/document.ts";
import { importable } from "../../load/modules.ts";
import type { Markdown } from "../../markdown/Markdown.ts";
import { linksIn } from "../../model/links.ts";
import { isMarkdown, type Page } from "../../model/Page.ts";
import { once } from "../../util/values.ts";
import { Pool } from "./Pool.ts";
import { type PageReader, perform, type Task } from "./tasks.ts";

/** Below this, a thread takes longer to start and warm up than it saves. */
const FILES_PER_THREAD = 2500;

/** On a large site, has other threads render Markdown as it is loaded, and read pages as they are finished. */
export class Workers {
  readonly #readers: PageReader[] = [];
  #pool: Pool | undefined;
  #takesMarkdown = false;

  async start(fileCount: number, concurrency: number, markdown: Markdown): Promise<void> {
    const size = Math.min(
      availableParallelism() - 1,
      concurrency - 1,
      Math.floor(fileCount / FILES_PER_THREAD),
    );
    const { portable } = markdown;
    if (size < 1 || (!portable && !this.#readers.length)) return;
    const [entry, extensions, readers] = await Promise.all([
      importable(new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href),
      Promise.all(
        (portable ?? []).map(async ({ url, options }) => ({ url: await importable(url), options })),
      ),
      Promise.all(this.#readers.map(({ url }) => importable(url))),
    ]);
    this.#takesMarkdown = Boolean(portable);
    this.#pool = new Pool(size, entry, { extensions, readers }, (task) =>
      perform(task, markdown.parser, this.#readers),
    );
  }

  stop(): void {
    this.#pool?.stop();
    this.#pool = undefined;
  }

  onLoaded({ filePath, body }: Document): void {
    if (this.#pool && this.#takesMarkdown && isMarkdown(filePath) && !body.includes("<%"))
      this.#pool.add(filePath, { markdown: body, filePath });
  }

  /** A worker's HTML for a file's body, unless a hook has changed the body since it was loaded. */
  htmlOf(filePath: string, text: string): string | undefined {
    const isCurrent = (task: Task): boolean => "markdown" in task && task.markdown === text;
    return this.#pool?.take(filePath, isCurrent) as string | undefined;
  }

  onFinished(page: Page, basePath: string): void {
    if (!this.#pool || !this.#readers.length || !page.isHtml || page.expressions.length) return;
    const { url, outputBytes: bytes } = page;
    this.#pool.add(url, { url, basePath, bytes });
  }

  /** Returns a function that gives the reader's result for a page: a worker's, if the page is still as that read it. */
  addReader<Summary>(reader: PageReader<Summary>): (page: Page, basePath: string) => Summary {
    const index = this.#readers.push(reader) - 1;
    return (page, basePath) => {
      const isCurrent = (task: Task): boolean =>
        "bytes" in task && task.bytes === page.outputBytes && task.basePath === basePath;
      const ready = this.#pool?.take(page.url, isCurrent) as Summary[] | undefined;
      return ready
        ? (ready[index] as Summary)
        : reader.default(
            page,
            once(() => linksIn(page, basePath, true)),
          );
    };
  }
}
