import {
  Audience,
  BuildError,
  digest,
  encodePath,
  memo,
  type Page,
  type Plugin,
  type Problem,
  type SiteBuilder,
  type SiteSettings,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { eachLanguage, languagesOf, validSetting } from "../../shared/siteData.ts";
import { addIcons } from "./icons.ts";
import { CLOSED, HREFS, linkFor, linksOf, lockKeyOf, signOutUrl } from "./links.ts";
import { addLists, checkLists } from "./lists.ts";
import {
  addFolderUrls,
  addSectionsPages,
  checkSectionsPages,
  fillSectionsPage,
  sectionsUrl,
} from "./sections.ts";
import type { Navigation, Tree } from "./Tree.ts";
import { branchesFor, mayBeListed, showsLocks, treeFor } from "./trees.ts";

/** A digest of all that the trees are made from. No body is part of it, so editing one renders no other page. */
const VERSION = new Fact<string>("navigation");

const sidebarOf = (builder: SiteBuilder): SiteSettings["sidebar"] => validSetting(builder, "sidebar");

/** Gives templates `navigationTree()`, with breadcrumbs and previous and next, and the helpers for menus. */
export class NavigationPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly section = "navigation";
  /** By who is looking, and in which language. */
  readonly #trees = new Map<string, Tree>();
  #lists: Page[] = [];

  initialize(builder: SiteBuilder): void {
    const trees = this.#trees;
    function navigationTree(this: TemplateContext, { wholeUpTo = 0 } = {}): Navigation {
      const languages = languagesOf(this);
      const language = languages.find(({ code }) => code === this.page.language) ?? languages[0];
      const { audience } = this.page;
      const key = `${VERSION.of(this)} ${audience.key} ${language?.code}`;
      return memo(trees, key, () => treeFor(builder, audience, language)).seenFrom(this.page.url, wholeUpTo);
    }
    for (const [name, helper] of Object.entries({
      navigationTree,
      linkFor,
      linksOf,
      sectionsUrl,
      signOutUrl,
    }))
      builder.addHelper(name, helper, { pure: true });
  }

  beforeBuild(builder: SiteBuilder): void {
    const { pages } = builder;
    this.#trees.clear();
    addIcons(builder);
    VERSION.provide(builder, () => {
      const facts = pages
        .filter(mayBeListed)
        .map(({ filePath, url, language, frontmatter: { title, navTitle, order, nav }, audience }) => [
          filePath,
          url,
          language,
          title,
          navTitle,
          order,
          nav,
          audience.key,
        ]);
      return digest(
        JSON.stringify([
          facts,
          sidebarOf(builder),
          showsLocks(builder),
          sidebarOf(builder) && CLOSED.of(builder),
        ]),
      );
    });
    CLOSED.provide(builder, () => {
      const closed: Record<string, string> = {};
      for (const { url, filePath } of builder.withheld)
        for (const path of [url, filePath.slice("site".length)])
          if (path) closed[lockKeyOf(path)] = Audience.NOBODY.key;
      for (const { url, aliases, audience } of pages.filter(({ url }) => url))
        for (const key of [...aliases, url].map(lockKeyOf)) {
          if (audience.isPublic) delete closed[key];
          else closed[key] = audience.key;
        }
      return closed;
    });
    HREFS.provide(builder, () =>
      Object.fromEntries(pages.map(({ filePath, url }) => [filePath, encodePath(url)]).reverse()),
    );
  }

  derivePages(builder: SiteBuilder): void {
    addFolderUrls(builder);
    this.#lists = addLists(builder);
    addSectionsPages(builder);
  }

  afterBuild(pages: Page[], builder: SiteBuilder): void {
    for (const page of pages) fillSectionsPage(page, builder, this.#lists);
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    checkSectionsPages(pages, builder);
    checkLists(pages, builder);
    if (!sidebarOf(builder)) return;
    const problems: Problem[] = [];
    branchesFor(builder, languagesOf(builder)[0], {
      holds: () => true,
      report: (problem) => problems.push(problem),
    });
    // A site with layouts of its own may have had a `sidebar` of its own, which must not stop its build.
    if (problems.length && builder.themes.length) throw new BuildError(problems);
    if (this.#trees.size) for (const problem of problems) builder.warn(problem);
    // The author chose to show the titles of the pages that they listed.
    const onLockedPage = ({ frontmatter }: Page): void => {
      frontmatter.quotable ??= "title";
    };
    for (const language of showsLocks(builder) ? eachLanguage(builder) : [])
      branchesFor(builder, language, { holds: ({ isPublic }) => isPublic, onLockedPage });
  }
}
