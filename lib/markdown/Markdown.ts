import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type MarkdownIt from "markdown-it";
import type Token from "markdown-it/lib/token.mjs";
import { importable } from "../load/modules.ts";
import type { Page } from "../model/Page.ts";
import { messageOf, refuse } from "../util/problems.ts";
import { commonmark, renderMarkdown } from "./commonmark.ts";

const OPENER = /<%|\$\{|<(?:script|style|code)(?=[\s>])/gi;
const MARK = /sitebuilder-mark-(\d+)-/g;

/** In an HTML tag the mark is an attribute, so the tag is still one. */
const mark = (opener: string, offset: number): string =>
  `${opener}${opener.length > 2 ? " " : ""}sitebuilder-mark-${offset}-`;

export type CodeKind = "fenced" | "indented";

/** A module that is already imported. It says where it is with `export const url = import.meta.url`. */
export interface MarkdownModule {
  url: string;
  default(md: MarkdownIt, options: never): void;
}

/** What a worker thread needs to load a markdown-it plugin. */
export interface Extension {
  url: string;
  options: unknown;
}

/** The site's Markdown parser, with its plugins. */
export class Markdown {
  #md: MarkdownIt | undefined;
  #hasClosures = false;
  readonly #extensions: Extension[] = [];
  #loading: Promise<void> | undefined;
  readonly #renderedAhead: (filePath: string, text: string) => string | undefined;

  constructor(renderedAhead: (filePath: string, text: string) => string | undefined) {
    this.#renderedAhead = renderedAhead;
  }

  /** The plugins, for a worker thread. Undefined if one is a closure, which can't be sent to another thread. */
  get portable(): Extension[] | undefined {
    return this.#hasClosures ? undefined : this.#extensions;
  }

  get parser(): MarkdownIt {
    this.#md ??= commonmark();
    return this.#md;
  }

  use<Options extends unknown[]>(
    plugin: (md: MarkdownIt, ...options: Options) => void,
    ...options: Options
  ): void {
    plugin(this.parser, ...options);
    this.#hasClosures = true;
  }

  useModule(module: URL | string | MarkdownModule, given: unknown): void {
    const options = structuredClone(given);
    const apply = ({ url, default: plugin }: MarkdownModule): void => {
      plugin(this.parser, options as never);
      this.#extensions.push({ url, options });
    };
    if (typeof module === "object" && "default" in module) apply(module);
    else this.#loading = Promise.all([load(String(module)), this.#loading]).then(([found]) => apply(found));
  }

  /** Resolves once every module named so far is in use. */
  async loaded(): Promise<void> {
    const loading = this.#loading;
    this.#loading = undefined;
    await loading;
  }

  render(text: string, page: Page): string {
    const { filePath } = page;
    const ready = this.#hasClosures ? undefined : this.#renderedAhead(filePath, text);
    return ready ?? renderMarkdown(this.parser, text, { page, filePath });
  }

  /** A page's source as HTML, without its Eta tags being run. For a draft, whose faults must not stop the build. */
  renderUnchecked(page: Page): string {
    try {
      return this.render(page.content, page);
    } catch {
      return commonmark().render(page.content);
    }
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
    this.parser.parse(marked, {}).forEach(visit);
    return found;
  }
}

/** `name` is a URL, or a path or a package as seen from the working folder. */
async function load(name: string): Promise<MarkdownModule> {
  try {
    const url = name.startsWith("file:")
      ? name
      : pathToFileURL(createRequire(resolve("index.js")).resolve(name)).href;
    // The launcher's script can't hold an `await` inside import().
    const source = await importable(url);
    const plugin = (await import(source)).default;
    if (typeof plugin !== "function") throw new Error("its default export is not a function");
    return { url, default: plugin as MarkdownModule["default"] };
  } catch (error) {
    refuse(
      `the Markdown module ${name} can't be loaded: ${messageOf(error).split("\n")[0]}`,
      'Name a package, or a file with new URL("./plugin.ts", import.meta.url).',
    );
  }
}
