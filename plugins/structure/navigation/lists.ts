// A page is the same for all its readers, so what differs between them is kept apart: one list for each audience, behind
// that audience's login. It holds that audience's part of the sidebar, or its posts. The theme's script merges a reader's lists.
import {
  type Audience,
  accessRulesOf,
  type Page,
  partialOf,
  pinAudience,
  type SiteBuilder,
  sourcesOf,
} from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { aliasOf, FOLLOWS_READERS, LISTS_FOLDER, loginOf } from "../../shared/host.ts";
import { eachLanguage, postTagOf, wordIn } from "../../shared/siteData.ts";
import { type PartEntry, wholePart } from "./Tree.ts";
import { isInTree, partFor } from "./trees.ts";

export interface Lists {
  /** The theme's script that reads them. Undefined where no page needs one. */
  script?: string;
  /** Whether they hold the sidebar. Otherwise they hold posts. */
  holdTree: boolean;
  /** Their URLs, by `listKeyOf`. */
  urls: Record<string, string | undefined>;
}

export const LISTS = new Fact<Lists>("lists");
/** Each list's part of the sidebar, by the list's URL. */
export const PARTS = new Fact<Record<string, PartEntry[] | undefined>>("parts of the tree");

const SCRIPTS = { withLogin: "/theme/reader.js", withoutLogin: "/theme/sidebar.js" };
const STYLES = "/theme/reader.css";

export const listKeyOf = (language: string | undefined, { key }: Audience): string =>
  `${language ?? ""}${key}`;

/** A site's own copy of either partial may be from before there were lists. Each page then holds its sidebar. */
const sharesSidebar = (builder: SiteBuilder): boolean =>
  builder.hasFeature("sharedSidebar") &&
  /data-tree|theme:sidebar/.test(partialOf(builder, "sidebar") ?? "") &&
  /data-name|theme:entries/.test(partialOf(builder, "entries") ?? "");

/** Adds the lists, and takes out the theme's files for them that the site has no use for. */
export function addLists(builder: SiteBuilder): Page[] {
  const hasLogin = Boolean(loginOf(builder)) && builder.assets.some(({ url }) => url === SCRIPTS.withLogin);
  FOLLOWS_READERS.provide(builder, () => hasLogin);
  const holdTree = sharesSidebar(builder);
  const script = hasLogin ? SCRIPTS.withLogin : holdTree ? SCRIPTS.withoutLogin : undefined;
  const unused = hasLogin ? [SCRIPTS.withoutLogin] : [...Object.values(SCRIPTS), STYLES];
  for (const url of unused.filter((url) => url !== script)) {
    const index = builder.assets.findIndex((asset) => asset.url === url);
    if (sourcesOf(builder).themes.origins.has(builder.assets[index]?.filePath ?? ""))
      builder.assets.splice(index, 1);
  }
  if (hasLogin && !holdTree && builder.hasFeature("sharedSidebar"))
    builder.reporter.info?.(
      "Each page holds its own sidebar, which can't follow the reader, because the site has an older sidebar.eta or entries.eta. Eject them again, or set sharedSidebar: false.",
    );

  const holdPosts = hasLogin && builder.hasFeature("posts") && Boolean(partialOf(builder, "listing"));
  const lists = eachLanguage(builder).flatMap((language) => {
    const pages = builder.pages.filter((page) => page.language === language?.code);
    const audiences = holdTree ? audiencesOfTree(pages) : holdPosts ? audiencesOfPosts(pages, builder) : [];
    return [...new Set(audiences)].map((audience) => {
      const name = audience.isPublic ? "index" : aliasOf(audience);
      const title = wordIn(builder, language?.code, "allPages") ?? "All pages";
      const page = builder.addPage({
        filePath: `site${language?.home ?? "/"}${LISTS_FOLDER}${name}.eta`,
        content: '<%~ include("listing") %>',
        frontmatter: { title, description: title, layout: "base", template: true, cel: false },
        listed: false,
        isFallback: true,
      });
      pinAudience(page, audience, accessRulesOf(builder).base);
      return { page, language };
    });
  });

  const urls = lists.map(({ page, language }) => [listKeyOf(language?.code, page.audience), page.url]);
  LISTS.provide(builder, () => ({ script, holdTree, urls: Object.fromEntries(urls) }));
  PARTS.provide(builder, () => {
    const isMerged = hasLogin || builder.pages.some((page) => page.private);
    return Object.fromEntries(
      lists.map(({ page, language }) => [
        page.url,
        wholePart(partFor(builder, page.audience, language), isMerged),
      ]),
    );
  });
  return lists.map(({ page }) => page);
}

/** Reports a page that got a new audience after the lists were added. */
export function checkLists(pages: Page[], builder: SiteBuilder): void {
  const { holdTree, urls = {} } = LISTS.of(builder) ?? {};
  const late =
    holdTree && pages.find((page) => isInTree(page) && !urls[listKeyOf(page.language, page.audience)]);
  if (!late) return;
  builder.warn({
    file: late.filePath,
    message:
      "this page is in no sidebar, since a plugin made it or changed its readers after the sidebars were laid out",
    hint: "Have that plugin do so in beforeBuild, or use it before plugins.standard().",
  });
}

/** Any page that is open to all has a sidebar, if only of locked entries. */
const audiencesOfTree = (pages: Page[]): Audience[] =>
  pages.flatMap((page) => (isInTree(page) || (page.isHtml && page.audience.isPublic) ? page.audience : []));

/** Those whose posts are missing from a list that is for more readers. */
function audiencesOfPosts(pages: Page[], builder: SiteBuilder): Audience[] {
  const ofLists = [...new Set(pages.filter(({ data }) => data.pagination).map(({ audience }) => audience))];
  return pages
    .filter((page) => page.listed && page.url && page.frontmatter.tags?.includes(postTagOf(builder)))
    .map(({ audience }) => audience)
    .filter((audience) => ofLists.some((other) => !other.isWithin(audience)));
}
