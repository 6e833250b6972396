import { decodePath, type Plugin, type SiteBuilder } from "../../lib/internal.ts";
import { validSetting } from "../shared/siteData.ts";

/** Reads `redirects: { /old/: /new/ }` from `data/site.yaml`. It suits pages that have no file for an alias, such as a tag's. */
export class RedirectsPlugin implements Plugin {
  readonly version = "1.0.0";

  derivePages(builder: SiteBuilder): void {
    const redirects = Object.entries(validSetting(builder, "redirects") ?? {});
    if (!redirects.length) return;
    // Where the author's page replaces the theme's, it is the one that stays.
    const byUrl = new Map(
      builder.pages
        .toSorted((a, b) => Number(!a.isFallback) - Number(!b.isFallback))
        .map((page) => [page.url, page]),
    );
    for (const [from, to] of redirects) {
      const page = byUrl.get(decodePath(String(to))) ?? byUrl.get(`${decodePath(String(to))}/`);
      if (page) page.frontmatter.aliases = [...(page.frontmatter.aliases ?? []), from];
      else
        builder.warn({
          file: "data/site.yaml",
          message: `redirects: no page is at ${to}, so ${from} answers 404`,
        });
    }
  }
}
