import { countOf, type Page, type SiteBuilder } from "../../../lib/internal.ts";
import { LISTS_FOLDER } from "../../shared/host.ts";
import type { Settings } from "./options.ts";

const HOW_TO_STATE =
  'State it in access: scope: "site" closes all but the URLs that you list in public, and scope: "private" leaves unmarked pages open.';

/** For a login with no `scope`: says how many pages it leaves public, which its author may not expect. */
export function reportScope({ access, proxy }: Settings, pages: Page[], builder: SiteBuilder): void {
  // A site with groups always has some private pages of ours, such as the list of a reader's sections.
  const isOurs = (page: Page): boolean =>
    page.isFallback && (page.private || page.url.includes(LISTS_FOLDER));
  const html = pages.filter((page) => page.isHtml && !page.notFound && !isOurs(page));
  const open = html.filter(({ audience }) => audience.isPublic).length;
  const files = builder.assets.filter(
    ({ filePath }) => filePath.startsWith("site/") || Object.keys(access?.paths ?? {}).length,
  );
  const isIdle =
    [...html, ...files].every(({ audience }) => audience.isPublic) &&
    !Object.values(proxy).some((upstream) => upstream.private);
  if (isIdle)
    builder.warn({
      message: `the login covers nothing, since no page is private and access has no scope: ${countOf(open, "page")} public`,
      hint: HOW_TO_STATE,
    });
  else
    builder.reporter.info?.(
      `No scope is set: ${countOf(open, "page")} public, ${html.length - open} private. ${HOW_TO_STATE}`,
    );
}
