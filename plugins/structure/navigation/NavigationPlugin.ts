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
import { type Language, languagesOf, validSetting } from "../../shared/siteData.ts";
import { byFolder, bySidebar, type SidebarSources } from "./branches.ts";
import { addIcons } from "./icons.ts";
import { CLOSED, HREFS, linkFor, linksOf, lockKeyOf, signOutUrl } from "./links.ts";
import { addSectionsPages, fillSectionsPage, sectionsUrl } from "./sections.ts";
import { type Navigation, Tree } from "./Tree.ts";

/** A digest of all that the trees are made from. No body is part of it, so editing one renders no other page. */
const VERSION = new Fact<string>("navigation");

const sidebarOf = (builder: SiteBuilder): SiteSettings["sidebar"] => validSetting(builder, "sidebar");

/** Gives templates `navigationTree()`, with breadcrumbs and previous and next, and the helpers for menus. */
export class NavigationPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly section = "navigation";
  /** By who is looking, and in which language. */
  readonly #trees = new Map<string, Tree>();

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
      return digest(JSON.stringify([facts, sidebarOf(builder)]));
    });
    CLOSED.provide(builder, () => {
      const closed: Record<string, "locked" | "draft"> = {};
      for (const { url, filePath } of builder.withheld)
        for (const path of [url, filePath.slice("site".length)]) if (path) closed[lockKeyOf(path)] = "draft";
      for (const page of pages.filter(({ url }) => url)) {
        if (page.private) closed[lockKeyOf(page.url)] = "locked";
        else delete closed[lockKeyOf(page.url)];
      }
      return closed;
    });
    HREFS.provide(builder, () =>
      Object.fromEntries(pages.map(({ filePath, url }) => [filePath, encodePath(url)]).reverse()),
    );
  }

  /** Has `/team/` lead to the first page of a private folder that the sidebar lists, and that has no index. */
  derivePages(builder: SiteBuilder): void {
    addSectionsPages(builder);
    const audiences = new Set(builder.pages.map((page) => page.audience));
    if (!sidebarOf(builder) || audiences.size < 2) return;
    const everyone = [...audiences].reduce((all, audience) => all.union(audience));
    const taken = new Set(
      [...builder.assets, ...builder.pages]
        .flatMap((output) => [output.url, ...("aliases" in output ? output.aliases : [])])
        .map(lockKeyOf),
    );
    const onLockedFolder = (url: string, first: Page): void => {
      if (!taken.has(lockKeyOf(url))) first.aliases.push(url);
      taken.add(lockKeyOf(url));
    };
    for (const language of languagesOf(builder).length ? languagesOf(builder) : [undefined])
      treeFor(builder, everyone, language, {
        onLockedFolder,
        isExcused: () => true,
        stateOf: () => undefined,
      });
  }

  afterBuildPage(page: Page, builder: SiteBuilder): void {
    fillSectionsPage(page, builder, (other) => mayBeListed(other) && other.frontmatter.nav !== false);
  }

  checkSite(_pages: Page[], builder: SiteBuilder): void {
    const problems: Problem[] = [];
    if (sidebarOf(builder))
      treeFor(builder, Audience.NOBODY, languagesOf(builder)[0], {
        report: (problem) => problems.push(problem),
      });
    // A site with layouts of its own may have had a `sidebar` of its own, which must not stop its build.
    if (problems.length && builder.themes.length) throw new BuildError(problems);
    // The author chose to show the titles of the pages that they listed.
    const onLockedPage = ({ frontmatter }: Page): void => {
      frontmatter.quotable ??= "title";
    };
    if (sidebarOf(builder))
      for (const language of languagesOf(builder).length ? languagesOf(builder) : [undefined])
        treeFor(builder, Audience.PUBLIC, language, { onLockedPage });
    if (this.#trees.size) for (const problem of problems) builder.warn(problem);
  }
}

const mayBeListed = (page: Page): boolean => page.listed && page.isHtml && !page.notFound;

function treeFor(
  builder: SiteBuilder,
  readers: Audience,
  language: Language | undefined,
  overrides: Partial<SidebarSources> = {},
): Tree {
  const root = `site${language?.home ?? "/"}`;
  const pages = builder.pages.filter((page) => mayBeListed(page) && page.language === language?.code);
  const listed = pages.filter(({ frontmatter }) => frontmatter.nav !== false);
  const visible = byFolder(
    listed.filter((page) => readers.isWithin(page.audience)),
    root,
  );
  const sidebar = sidebarOf(builder);
  const top = visible.get("");
  const branches = bySidebar(sidebar ?? [], {
    visible,
    readers,
    all: sidebar ? byFolder(listed, root) : visible,
    pages: new Map(pages.map((page) => [page.filePath.slice(root.length), page])),
    language: language?.code,
    isExcused: (path) =>
      [path, `${path}/index.md`].some(
        (file) =>
          builder.accessTo(root + file) === "draft" ||
          builder.declarationOf(root + file, "unlisted")?.value === true,
      ),
    stateOf: (url) => CLOSED.of(builder)?.[lockKeyOf(url)],
    home: language?.home ?? "/",
    onLockedFolder: () => {},
    report: () => {},
    ...overrides,
  });
  if (branches.length || sidebar?.length === 0) return new Tree(branches, true);
  return new Tree([...(top?.page ? [{ ...top, children: [] }] : []), ...(top?.children ?? [])], false);
}
