import * as z from "zod";
import { type Page, type Plugin, type SiteBuilder, sourcesOf } from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { sourceLine } from "../../shared/sourceLine.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { DIAGRAM, drawDiagrams } from "./diagrams/diagrams.ts";
import { fillReferences, REFERENCE } from "./equations.ts";
import { UNKNOWN } from "./fences.ts";
import { MATH_ERROR } from "./math.ts";
import { linkMathStyles } from "./mathStyles.ts";
import { fillSnippets, SNIPPET } from "./snippets.ts";

const schema = strict({
  /** Turns straight quotes into curly ones. Default: false. */
  smartQuotes: z.boolean().default(false),
  /** Renders TeX between dollars as MathML. Default: true. */
  math: z.boolean().default(true),
  /** Turns `:tada:` into its emoji. Default: true. */
  emoji: z.boolean().default(true),
  /** Makes bare URLs links. Default: true. */
  linkify: z.boolean().default(true),
  /** Reads a line, and then one that starts with `: `, as a term and its meaning. Default: true in `standard()`. */
  definitionLists: z.boolean().default(false),
});
export type MarkdownOptions = z.input<typeof schema>;

/** Markdown as GitHub renders it: alerts, task lists, math, emoji and bare links, with containers and richer fences. */
export class MarkdownPlugin extends withOptions("markdown", schema) implements Plugin {
  readonly pure = true;

  protected override async setUp(builder: SiteBuilder): Promise<void> {
    builder.useMarkdownModule(await import("./github.ts"), this.settings);
  }

  afterRenderContent(page: Page, builder: SiteBuilder): Promise<void> | undefined {
    this.#reportFormulas(page, builder);
    if (page.output.includes(SNIPPET) && sourcesOf(builder).of(page.filePath).mayRun)
      fillSnippets(page, builder);
    if (page.output.includes(REFERENCE)) fillReferences(page, builder);
    if (page.output.includes(UNKNOWN)) this.#reportFences(page, builder);
    // Without the feature, the site may draw them itself, in the browser.
    return page.output.includes(DIAGRAM) && builder.hasFeature("diagrams")
      ? drawDiagrams(page, builder)
      : undefined;
  }

  afterRenderLayout(page: Page, builder: SiteBuilder): void {
    if (this.settings.math && page.output.includes("<math")) linkMathStyles(page, builder);
  }

  #reportFences(page: Page, builder: SiteBuilder): void {
    for (const block of page.html.find(`div.scroll[${UNKNOWN}]`)) {
      for (const part of block.get(UNKNOWN)?.split("\n") ?? []) {
        const lines = page.content.split("\n");
        const at = lines.findIndex((line) => line.includes(part) && /```|~~~|\[!code /.test(line));
        builder.warn({
          file: page.filePath,
          line: at === -1 ? undefined : page.contentLine + at,
          kind: "unknown option on a block of code",
          message: `${part} does nothing on this block of code`,
          hint: 'Some options that do: title="a.js", {1,3}, ins={2}, del={4}, "text", showLineNumbers, wrap.',
        });
      }
      block.set(UNKNOWN, undefined);
    }
  }

  #reportFormulas(page: Page, builder: SiteBuilder): void {
    for (const formula of page.output.includes(MATH_ERROR) ? page.html.find(`code.${MATH_ERROR}`) : []) {
      const at = page.content.indexOf(formula.text);
      builder.warn({
        file: page.filePath,
        line: at === -1 ? undefined : sourceLine(page, at),
        kind: "formula with an error",
        message: `this formula shows as written: ${formula.get("title")}`,
        hint: "Correct its TeX, or write \\$ for a plain dollar.",
      });
    }
  }
}
