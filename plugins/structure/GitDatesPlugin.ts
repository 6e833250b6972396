import { type Plugin, parseDate, type SiteBuilder, sourcesOf } from "../../lib/internal.ts";
import { updatedOf } from "../shared/siteData.ts";

/** Takes from a page's repository what the page does not say itself: with `lastUpdated` its date, and with `owners` those. */
export class GitDatesPlugin implements Plugin {
  readonly version = "1.0.0";

  derivePages(builder: SiteBuilder): void {
    const [hasDates, hasOwners] = [builder.hasFeature("lastUpdated"), builder.hasFeature("owners")];
    for (const page of hasDates || hasOwners ? builder.pages.filter(({ isFallback }) => !isFallback) : []) {
      const { filePath, frontmatter } = page;
      const provider = sourcesOf(builder).of(filePath);
      const date = hasDates && provider.lastChanged(filePath);
      if (date && updatedOf(frontmatter) === frontmatter.date) frontmatter.updated = parseDate(date);
      // Nobody who is listed there has agreed to have their address published.
      const owners = (hasOwners && frontmatter.owner === undefined ? provider.ownersOf(filePath) : []).filter(
        (owner) => owner.startsWith("@") || !page.audience.isPublic,
      );
      if (owners.length) page.data.codeOwners = owners;
    }
  }
}
