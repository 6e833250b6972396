import { decodePath, type Page, readHtml, type SiteBuilder } from "../../lib/internal.ts";
import { linkerOf } from "../../plugins/content/obsidian/ObsidianPlugin.ts";

/** Renders a `SUMMARY.md` without its links to notes that are not published, since their labels are those notes' titles. */
export function renderOrder(order: Page, builder: SiteBuilder): string {
  const linker = linkerOf(builder);
  const isWithheld = (link = ""): boolean => {
    const path = link.replace(/[?#].*/, "").trim();
    return (
      Boolean(path) &&
      [path, `${path}/README`, `${path}/index`].some((name) =>
        linker?.isWithheld(name.replace("//", "/"), order),
      )
    );
  };
  const text = order.content.replace(/!?\[\[(.*?)\]\]/g, (link, inside) =>
    inside.split("|").some(isWithheld) ? "" : link,
  );
  const html = readHtml(builder.renderMarkdown(text, order));
  for (const link of html.find("a[href]")) if (isWithheld(decodePath(link.get("href") ?? ""))) link.remove();
  return linker?.resolve(String(html), [order]) ?? String(html);
}
