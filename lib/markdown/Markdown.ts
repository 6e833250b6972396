import { availableParallelism } from "node:os";
import type MarkdownIt from "markdown-it";
import type Token from "markdown-it/lib/token.mjs";
import type { Document } from "../load/document.ts";
import { isMarkdown, type Page } from "../Page.ts";
import { commonmark, renderMarkdown } from "./commonmark.ts";
import { RenderAhead } from "./RenderAhead.ts";

/** Below this, a thread takes longer to start and warm up than it saves. */
const FILES_PER_THREAD = 2500;
const OPENER = /<%|\$\{|<(?:script|style|code)(?=[\s>])/gi;
const MARK = /sitebuilder-mark-(\d+)-/g;

/** In an HTML tag the mark is an attribute, so the tag is still one. */
const mark = (opener: string, offset: number): string =>
  `${opener}${opener.length > 2 ? " " : ""}sitebuilder-mark-${offset}-`;

export type CodeKind = "fenced" | "indented";

/** The site's Markdown parser, with its plugins. */
export class Markdown {
  #md: MarkdownIt | undefined;
  #extended = false;
  #ahead: RenderAhead | undefined;

  get #parser(): MarkdownIt {
    this.#md ??= commonmark();
    return this.#md;
  }

  use<Options extends unknown[]>(
    plugin: (md: MarkdownIt, ...options: Options) => void,
    ...options: Options
  ): void {
    plugin(this.#parser, ...options);
    this.#extended = true;
  }

  render(text: string, page: Page): string {
    const ready = this.#extended ? undefined : this.#ahead?.take(page.filePath, text);
    return ready ?? renderMarkdown(this.#parser, text, { page });
  }

  /** Starts on a page of a large site early. Plugins are closures, which can't go to another thread. */
  renderAhead({ filePath, body }: Document, fileCount: number, concurrency: number): void {
    if (this.#extended || fileCount < FILES_PER_THREAD || !isMarkdown(filePath)) return;
    if (!this.#ahead) {
      const threads = Math.min(
        availableParallelism() - 1,
        concurrency - 1,
        Math.floor(fileCount / FILES_PER_THREAD),
      );
      if (threads < 1) return;
      this.#ahead = new RenderAhead(threads, (text) => renderMarkdown(this.#parser, text));
    }
    if (!body.includes("<%")) this.#ahead.add(filePath, body);
  }

  stopThreads(): void {
    this.#ahead?.stop();
    this.#ahead = undefined;
  }

  /** The offsets of each `<%`, `${` and `<script` in code. They are marked, and the parser says where the marks land. */
  openersInCode(text: string): Map<number, CodeKind> {
    const found = new Map<number, CodeKind>();
    const visit = (token: Token): void => {
      if (token.type === "fence" || token.type.startsWith("code_")) {
        const kind = token.type === "code_block" ? "indented" : "fenced";
        for (const [, offset] of `${token.info}${token.content}`.matchAll(MARK))
          found.set(Number(offset), kind);
      }
      token.children?.forEach(visit);
    };
    const marked = text.replace(OPENER, mark);
    this.#parser.parse(marked, {}).forEach(visit);
    return found;
  }
}
