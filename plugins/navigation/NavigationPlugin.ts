import { digest, type Page, type Plugin, type SiteBuilder, type TemplateContext } from "../../lib/index.ts";
import { type Language, languagesOf } from "../siteData.ts";
import { type Navigation, Tree } from "./tree.ts";

/** Gives templates `navigationTree()`: the pages by folder, with breadcrumbs, and previous and next. */
export class NavigationPlugin implements Plugin {
  readonly version = "1.0.0";
  #pages: Page[] = [];
  /** By the version of the pages, and who is looking. */
  readonly #trees = new Map<string, Tree>();

  initialize(builder: SiteBuilder): void {
    const navigationFor = (it: TemplateContext): Navigation => {
      const languages = languagesOf(it);
      const language = languages.find(({ code }) => code === it.page.language) ?? languages[0];
      return this.#treeFor(
        String(it.data._navigation),
        Boolean(it.page.frontmatter.private),
        language,
      ).seenFrom(it.page.url);
    };
    builder.addHelper(
      "navigationTree",
      function () {
        return navigationFor(this);
      },
      { pure: true },
    );
  }

  beforeBuild(builder: SiteBuilder): void {
    const { pages } = builder;
    // No body is part of the version, so editing one renders no other page.
    builder.addLazyData("_navigation", () => {
      this.#pages = pages.filter(
        (page) => page.listed && page.isHtml && !page.notFound && page.frontmatter.nav !== false,
      );
      this.#trees.clear();
      const facts = this.#pages.map(
        ({ filePath, url, language, frontmatter: { title, navTitle, order, private: hidden } }) => [
          filePath,
          url,
          language,
          title,
          navTitle,
          order,
          hidden,
        ],
      );
      return digest(JSON.stringify(facts));
    });
  }

  #treeFor(version: string, withPrivate: boolean, language: Language | undefined): Tree {
    const key = `${version} ${withPrivate} ${language?.code}`;
    const shows = (page: Page): boolean => (withPrivate || !page.private) && page.language === language?.code;
    const tree = this.#trees.get(key) ?? new Tree(this.#pages.filter(shows), `site${language?.home ?? "/"}`);
    this.#trees.set(key, tree);
    return tree;
  }
}
