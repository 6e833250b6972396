import { type Plugin, parseDate, type SiteBuilder, sourcesOf } from "../../lib/internal.ts";
import { updatedOf } from "../shared/siteData.ts";

/** With the `lastUpdated` feature, dates each page that has no date of its own by its last commit. */
export class GitDatesPlugin implements Plugin {
  readonly version = "1.0.0";

  derivePages(builder: SiteBuilder): void {
    if (!builder.hasFeature("lastUpdated")) return;
    for (const { filePath, frontmatter, isFallback } of builder.pages) {
      const date = !isFallback && sourcesOf(builder).of(filePath).lastChanged(filePath);
      if (date && updatedOf(frontmatter) === frontmatter.date) frontmatter.updated = parseDate(date);
    }
  }
}
