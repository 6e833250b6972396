import { posix } from "node:path";
import type MarkdownIt from "markdown-it";
import * as z from "zod";
import {
  countOf,
  encodePath,
  isMarkdown,
  lazy,
  markup,
  memo,
  type Page,
  type Plugin,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { wordIn } from "../../shared/siteData.ts";
import { sourceLine } from "../../shared/sourceLine.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { withoutComments } from "./comments.ts";
import { Linker } from "./Linker.ts";
import * as syntax from "./syntax.ts";

const Parser = lazy<typeof MarkdownIt>("markdown-it", import.meta.url);

const schema = strict({
  /** `vault` reads links as Obsidian does, and `wiki` as GitHub's wikis do. `plain` leaves `[[…]]` as written if it names nothing. Default: `vault`. */
  dialect: z.enum(["vault", "wiki", "plain"]).default("vault"),
  /** Makes each newline a line break. Default: false. */
  lineBreaks: z.boolean().default(false),
  /** Lists under each page those that link to it. Default: true. */
  backlinks: z.boolean().default(true),
});
export type ObsidianOptions = z.input<typeof schema>;

const QUERY = /^[ \t>]*(?:`{3,}|~{3,}) *(dataview|base|query|tasks)(?:js)?[ \t]*$|(?<!`)`(?:= this\.|\$= )/gm;
const UNSHOWN: Record<string, string> = {
  dataview: "Dataview queries show as code",
  query: "embedded searches show as code",
  tasks: "Tasks queries show as code",
  base: "bases are not shown",
  canvas: "canvases are not shown",
  excalidraw: "Excalidraw drawings are not shown",
};

const isNote = ({ filePath }: Page): boolean => isMarkdown(filePath);

const linkers = new WeakMap<SiteBuilder, () => Linker>();
/** The current build's linker, for the links of `--docs`. */
export const linkerOf = (builder: SiteBuilder): Linker | undefined => linkers.get(builder)?.();

/** Reads Markdown as Obsidian does: `[[links]]`, embeds, callouts, `==marks==` and `%%comments%%`. */
export class ObsidianPlugin extends withOptions("obsidian", schema) implements Plugin {
  readonly pure = true;
  readonly #cleaned = new WeakSet<Page>();
  readonly #linkers = new WeakMap<Page[], Linker>();
  #md!: MarkdownIt;
  #drawings: Page[] = [];
  /** The files that have each kind of thing. */
  #unshown = new Map<string, Set<string>>();

  protected override setUp(builder: SiteBuilder): void {
    this.#md = new (Parser())();
    linkers.set(builder, () => this.#linker(builder));
    builder.useMarkdownModule(syntax, this.settings);
  }

  /** The earliest hook, so that no other plugin meets a comment. */
  onAssetsLoaded(_assets: unknown, builder: SiteBuilder): void {
    const { pages } = builder;
    const isDrawing = ({ filePath }: Page): boolean => /\.excalidraw\.md$/i.test(filePath);
    this.#unshown = new Map();
    this.#drawings = pages.filter(isDrawing);
    for (const page of this.#drawings) {
      this.#note("excalidraw", page);
      pages.splice(pages.indexOf(page), 1);
    }
    for (const page of pages) this.#dropComments(page, builder);
  }

  /** For a page that is added later, or previewed. */
  beforeBuildPage(page: Page, builder: SiteBuilder): void {
    if (!this.#cleaned.has(page)) this.#dropComments(page, builder);
  }

  afterRenderContent(page: Page, builder: SiteBuilder): void {
    if (page.output.includes("<wiki-")) page.output = this.#linker(builder).resolve(page.output, [page]);
  }

  beforeRenderLayout(page: Page, builder: SiteBuilder): void {
    const linking =
      this.settings.backlinks && isNote(page) && !page.isFallback
        ? this.#linker(builder).backlinksOf(page)
        : [];
    if (!linking.length) return;
    const label = wordIn(builder, page.language, "backlinks") ?? "Linked from";
    const items = linking
      .sort((a, b) => (a.filePath < b.filePath ? -1 : 1))
      .map(
        ({ url, frontmatter, filePath }) =>
          markup`<li><a href="${encodePath(url)}">${frontmatter.title ?? posix.parse(filePath).name}</a></li>`,
      );
    page.output +=
      markup`<nav class="backlinks" aria-label="${label}" data-search-skip><p><strong>${label}</strong></p><ul>${items}</ul></nav>\n`.html;
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    for (const page of this.settings.dialect === "vault" ? pages.filter(isNote) : [])
      for (const [, kind = "dataview"] of page.content.matchAll(QUERY)) this.#note(kind, page);
    for (const [kind, files] of this.#unshown)
      builder.warn({
        file: [...files].sort()[0],
        kind: `Obsidian's ${kind}`,
        message: `${UNSHOWN[kind]}, since only Obsidian can show them: ${countOf(files.size, "note")}, such as this one`,
      });
  }

  #dropComments(page: Page, builder: SiteBuilder): void {
    this.#cleaned.add(page);
    if (!isNote(page)) return;
    for (const [key, value] of Object.entries(page.frontmatter)) {
      const strip = <Value>(text: Value): Value | string =>
        typeof text === "string" && text.includes("%%")
          ? withoutComments(text, this.#md, () => {}, builder.placeOf(page, key)).trim()
          : text;
      page.frontmatter[key] = Array.isArray(value) ? value.map(strip) : strip(value);
    }
    if (!page.content.includes("%%")) return;
    const place = { file: page.filePath, line: sourceLine(page, page.content.indexOf("%%")) };
    page.content = withoutComments(
      page.content,
      this.#md,
      (at) =>
        builder.warn({
          file: page.filePath,
          line: sourceLine(page, at),
          message: "a %% comment is never closed, so the rest of the page is left out",
          hint: "End it with %%. If the signs are meant as text, write \\%\\%.",
        }),
      place,
    );
  }

  #note(kind: string, { filePath }: Page): void {
    memo(this.#unshown, kind, () => new Set()).add(filePath);
  }

  #linker(builder: SiteBuilder): Linker {
    const manner = {
      dialect: this.settings.dialect,
      onUnshown: (kind: string, page: Page) => this.#note(kind, page),
    };
    return memo(
      this.#linkers,
      builder.pages,
      () => new Linker(builder, [...this.#drawings, ...builder.withheld], this.#md, manner),
    );
  }
}
