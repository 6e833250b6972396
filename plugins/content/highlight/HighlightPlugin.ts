import * as z from "zod";
import { BuildError, type Plugin, type SiteBuilder } from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { withOptions } from "../../shared/withOptions.ts";
import * as highlight from "./highlight.ts";

const schema = strict({
  /** Not needed, since every highlight.js language is loaded when a fence names it. Names here are only checked. */
  languages: z.array(z.string().regex(/^[\w-]+$/)).default([]),
});
export type HighlightOptions = z.input<typeof schema>;

/** Colours fenced code at build time. Code in a language it does not know is left plain. */
export class HighlightPlugin extends withOptions("highlight", schema) implements Plugin {
  protected override setUp(builder: SiteBuilder): void {
    const unknown = this.settings.languages.find((name) => !highlight.highlighterFor(name));
    if (unknown)
      throw new BuildError({
        message: `plugins.highlight.languages: there is no language "${unknown}"`,
        hint: "Use highlight.js's full name for it.",
      });
    builder.useMarkdownModule(highlight);
  }
}
