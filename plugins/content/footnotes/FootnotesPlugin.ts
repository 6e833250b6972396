import type { Page, Plugin, SiteBuilder } from "../../../lib/internal.ts";
import * as footnotes from "./footnotes.ts";

const SECTION = '<section class="footnotes">';

/** Adds footnotes to Markdown: `[^1]`, and `[^1]: The note.` */
export class FootnotesPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly pure = true;

  initialize(builder: SiteBuilder): void {
    builder.useMarkdownModule(footnotes);
  }

  /** Where a page shows several others in full, each one's notes get ids of their own. */
  afterRenderLayout(page: Page): void {
    const first = page.output.indexOf(SECTION);
    if (first === -1 || !page.output.includes(SECTION, first + 1) || !page.isHtml) return;
    let sections = 0;
    for (const element of page.html.find(
      "section.footnotes, .footnote-ref a, .footnote-item, .footnote-backref",
    )) {
      if (element.name === "section") sections++;
      // A reference stands before the notes that it leads to, unless it is in one of them.
      const number = element.matches("section.footnotes *") ? sections : sections + 1;
      for (const name of number > 1 && element.name !== "section" ? ["id", "href"] : [])
        element.set(name, element.get(name)?.replace(/$/, `-${number}`));
    }
  }
}
