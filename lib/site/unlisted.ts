import { markup } from "../html/markup.ts";
import { closeHtml, type Page } from "../model/Page.ts";

const NO_INDEX = markup`<meta name="robots" content="noindex">`;

/** Asks search engines to leave out each page with `unlisted: true`, whatever its layout. */
export function markUnlisted(pages: Page[]): void {
  for (const page of pages.filter(({ frontmatter, isHtml }) => frontmatter.unlisted === true && isHtml)) {
    if (page.html.find("meta[name=robots][content*=noindex]").length) continue;
    const [head] = page.html.find("head");
    if (head) head.append(NO_INDEX);
    else page.html.find("*")[0]?.prepend(NO_INDEX);
    closeHtml(page);
  }
}
