import { basename, posix } from "node:path";
import {
  groupBy,
  humanize,
  memo,
  type Page,
  type Plugin,
  type SiteBuilder,
  sourcesOf,
} from "../../lib/internal.ts";
import type { DocsFolder } from "../../lib/sources/DocsFolder.ts";
import { addFolderPages } from "./folderPages.ts";
import { makeInert } from "./inert.ts";
import { Links } from "./Links.ts";
import { renderOrder } from "./renderOrder.ts";
import { sidebarFrom } from "./sidebar.ts";

const ORDER = /^site\/(SUMMARY|_Sidebar|_sidebar)\.md$/;
/** A wiki's parts that are no pages. */
const FRAME = /\/_(sidebar|footer|header|navbar|coverpage)\.md$/i;

/** A heading that starts several pages is a banner, such as the project's name. Those pages are titled by their files. */
function retitleBanners(builder: SiteBuilder): void {
  const byHeading = builder.pages.filter(
    (page) => !page.isFallback && page.url !== "/" && !builder.declarationOf(page.filePath, "title"),
  );
  const byTitle = groupBy(byHeading, ({ frontmatter }) => frontmatter.title);
  for (const { frontmatter, filePath } of [...byTitle.values()].filter(({ length }) => length > 2).flat())
    frontmatter.title = humanize(posix.basename(filePath.replace(/(\/(_?index|readme))?\.\w+$/i, "")));
}

/** Shows a folder of Markdown as GitHub does: its titles, its order, a page for each folder, and its links. */
export class DocsPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly pure = true;
  readonly #links = new WeakMap<Page[], Links>();
  #folder!: DocsFolder;
  #order: Page | undefined;

  initialize(builder: SiteBuilder): void {
    this.#folder = sourcesOf(builder).top as DocsFolder;
  }

  beforeBuild(builder: SiteBuilder): void {
    const { pages } = builder;
    const site = builder.data.site as Record<string, unknown>;
    this.#order = pages.find(({ filePath, content }) => ORDER.test(filePath) && /\]\(|\[\[/.test(content));
    for (const page of pages.filter((page) => page === this.#order || FRAME.test(page.filePath)))
      pages.splice(pages.indexOf(page), 1);
    const remote = this.#folder.remote();
    if (remote && site.editUrl === undefined) site.editUrl = remote.edit("");
  }

  /** A vault's note and a wiki's page are titled by their files. Any other is by its heading, later. */
  beforeBuildPage({ frontmatter, filePath, isFallback }: Page, builder: SiteBuilder): void {
    if (isFallback) return;
    const { dialect, remote } = this.#folder;
    const name = basename(builder.pathOf(filePath)).normalize();
    const isIndex = /^(_?index|readme)\./i.test(name);
    if (dialect !== "github" && !isIndex) frontmatter.title ??= this.#titleOf(posix.parse(name).name);
    if (remote() && Object(builder.data.site).editUrl === remote()?.edit(""))
      frontmatter.editUrl ??= this.#folder.editUrlOf(filePath);
  }

  derivePages(builder: SiteBuilder): void {
    const site = builder.data.site as Record<string, unknown>;
    if (this.#folder.dialect === "github") retitleBanners(builder);
    const order = this.#order;
    if (order && site.sidebar === undefined) {
      const links = new Links(builder, this.#folder);
      const wiki = `${this.#folder.remote()?.wiki}/`;
      const pageAt = (path: string): Page | undefined => {
        const found =
          path &&
          (!/^[a-z]+:/i.test(path) || path.startsWith(wiki)) &&
          links.find(path.replace(wiki, ""), order);
        return found && "content" in found ? found : undefined;
      };
      site.sidebar = sidebarFrom(renderOrder(order, builder), pageAt, builder);
    }
    addFolderPages(builder, this.#folder.vault && ((name) => name));
  }

  afterRenderContent(page: Page, builder: SiteBuilder): void {
    if (page.isFallback) return;
    makeInert(page);
    if (!/(href|src|srcset|data|poster)\s*=/i.test(page.output)) return;
    const links = memo(this.#links, builder.pages, () => new Links(builder, this.#folder));
    page.html.rewriteUrls((link, element) => links.urlFor(link, page, element));
  }

  #titleOf(name: string): string {
    return this.#folder.vault ? name : name.replaceAll("-", " ");
  }
}
