// Fills in `\ref` and `\eqref`. Temml leaves them empty, since a label may stand in a later formula.
import { type HtmlElement, markup, type Page, type SiteBuilder } from "../../../lib/internal.ts";
import { sourceLine } from "../../shared/sourceLine.ts";

export const REFERENCE = "tml-ref";

export function fillReferences(page: Page, builder: SiteBuilder): void {
  const numbers = new Map<string, string>();
  let count = 0;
  for (const mark of page.html.find("mtr .tml-eqn, mtr .tml-tag")) {
    let row: HtmlElement | undefined = mark;
    while (row && row.name !== "mtr") row = row.parent;
    const number = mark.matches(".tml-eqn") ? String(++count) : mark.text.replace(/^\((.*)\)$/, "$1");
    numbers.set(row?.get("id") ?? "", number);
  }
  for (const link of page.html.find(`a.${REFERENCE}`)) {
    const href = link.get("href") ?? "";
    const number = numbers.get(href.slice(1));
    const text = link.matches(".tml-eqref") ? `(${number ?? "??"})` : (number ?? "??");
    const shown = number ? markup`<a href="${href}">${text}</a>` : text;
    // Inside a formula, browsers show an HTML link only in a text element.
    link.replace(link.matches("math a") ? markup`<mtext>${shown}</mtext>` : shown);
    if (!number)
      builder.warn({
        file: page.filePath,
        line: sourceLine(page, page.content.indexOf(`ref{${href.slice(1)}}`)),
        message: `no numbered formula on this page has the label "${href.slice(1)}"`,
        hint: "Put its \\label in \\begin{equation} or \\begin{align}, or give that formula a \\tag.",
      });
  }
}
