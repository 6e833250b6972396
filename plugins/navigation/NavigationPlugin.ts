import {
  BuildError,
  digest,
  encodePath,
  memo,
  type Page,
  type Plugin,
  type Problem,
  type SiteBuilder,
  type TemplateContext,
} from "../../lib/index.ts";
import { factsOf, type Language, languagesOf } from "../siteData.ts";
import { byFolder, bySidebar, type SidebarSources } from "./branches.ts";
import { linkFor, linksOf, lockKeyOf, signOutUrl } from "./links.ts";
import { type Navigation, Tree } from "./Tree.ts";

const sidebarOf = ({ themes, data }: SiteBuilder): unknown =>
  themes.length ? factsOf(data).sidebar : undefined;

/** Gives templates `navigationTree()`, with breadcrumbs and previous and next, and the helpers for menus. */
export class NavigationPlugin implements Plugin {
  readonly version = "1.0.0";
  /** By who is looking, and in which language. */
  readonly #trees = new Map<string, Tree>();

  initialize(builder: SiteBuilder): void {
    const trees = this.#trees;
    function navigationTree(this: TemplateContext, { wholeUpTo = 0 } = {}): Navigation {
      const languages = languagesOf(this);
      const language = languages.find(({ code }) => code === this.page.language) ?? languages[0];
      const withPrivate = Boolean(this.page.frontmatter.private);
      const key = `${this.data._navigation} ${withPrivate} ${language?.code}`;
      return memo(trees, key, () => treeFor(builder, withPrivate, language)).seenFrom(
        this.page.url,
        wholeUpTo,
      );
    }
    for (const [name, helper] of Object.entries({ navigationTree, linkFor, linksOf, signOutUrl }))
      builder.addHelper(name, helper, { pure: true });
  }

  beforeBuild(builder: SiteBuilder): void {
    const { pages } = builder;
    this.#trees.clear();
    // No body is part of the version, so editing one renders no other page.
    builder.addLazyData("_navigation", () => {
      const facts = pages
        .filter(mayBeListed)
        .map(({ filePath, url, language, frontmatter: { title, navTitle, order, nav, private: hidden } }) => [
          filePath,
          url,
          language,
          title,
          navTitle,
          order,
          nav,
          hidden,
        ]);
      return digest(JSON.stringify([facts, sidebarOf(builder)]));
    });
    builder.addLazyData("_locked", () =>
      Object.fromEntries(pages.filter((page) => page.private).map(({ url }) => [lockKeyOf(url), true])),
    );
    builder.addLazyData("_hrefs", () =>
      Object.fromEntries(pages.map(({ filePath, url }) => [filePath, encodePath(url)]).reverse()),
    );
  }

  /** Has `/team/` lead to the first page of a private folder that the sidebar lists, and that has no index. */
  derivePages(builder: SiteBuilder): void {
    if (!sidebarOf(builder) || !builder.pages.some((page) => page.private)) return;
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
      treeFor(builder, false, language, { onLockedFolder, isExcused: () => true, isLocked: () => false });
  }

  checkSite(_pages: Page[], builder: SiteBuilder): void {
    const problems: Problem[] = [];
    if (sidebarOf(builder))
      treeFor(builder, true, languagesOf(builder)[0], { report: (problem) => problems.push(problem) });
    if (problems.length) throw new BuildError(problems);
  }
}

const mayBeListed = (page: Page): boolean => page.listed && page.isHtml && !page.notFound;

function treeFor(
  builder: SiteBuilder,
  withPrivate: boolean,
  language: Language | undefined,
  overrides: Partial<SidebarSources> = {},
): Tree {
  const root = `site${language?.home ?? "/"}`;
  const pages = builder.pages.filter((page) => mayBeListed(page) && page.language === language?.code);
  const listed = pages.filter(({ frontmatter }) => frontmatter.nav !== false);
  const visible = byFolder(
    listed.filter((page) => withPrivate || !page.private),
    root,
  );
  const sidebar = sidebarOf(builder);
  const top = visible.get("");
  if (!sidebar)
    return new Tree([...(top?.page ? [{ ...top, children: [] }] : []), ...(top?.children ?? [])], false);

  const branches = bySidebar(sidebar, {
    visible,
    all: withPrivate ? visible : byFolder(listed, root),
    pages: new Map(pages.map((page) => [page.filePath.slice(root.length), page])),
    language: language?.code,
    isExcused: (path) => [path, `${path}/index.md`].some((file) => builder.accessTo(root + file) === "draft"),
    isLocked: (url) => Boolean((builder.data._locked as Record<string, true | undefined>)[lockKeyOf(url)]),
    home: language?.home ?? "/",
    onLockedFolder: () => {},
    report: () => {},
    ...overrides,
  });
  return new Tree(branches, true);
}
