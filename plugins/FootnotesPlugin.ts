import type { Plugin, SiteBuilder } from "../lib/index.ts";

/** Adds footnotes to Markdown: `[^1]`, and `[^1]: The note.` */
export class FootnotesPlugin implements Plugin {
  readonly version = "1.0.0";

  async initialize(builder: SiteBuilder): Promise<void> {
    const { default: footnotes } = await import("markdown-it-footnote");
    // Its types name markdown-it's CommonJS types, which differ from the module's.
    builder.useMarkdown((md) => footnotes(md as never));
  }
}
