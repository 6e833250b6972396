import * as z from "zod";
import { countOf, humanize, memo, type Page, type Plugin, type SiteBuilder } from "../../lib/internal.ts";
import { strict } from "../../lib/options.ts";
import { languageHome, POST_TAG } from "../shared/siteData.ts";
import { withOptions } from "../shared/withOptions.ts";

const schema = strict({
  /** The tag that makes a page a post. Default: `post`. */
  tag: z.string().min(1).default("post"),
  /** The names of folders, at any depth, whose dated pages are posts. */
  folders: z.array(z.string().min(1)).default(["blog", "posts", "_posts", "post", "articles", "news"]),
});
export type PostsOptions = z.input<typeof schema>;

/** The folders above a page. An index stands for its own folder. */
const foldersOf = ({ filePath }: Page): string[] =>
  filePath
    .replace(/\/_?index\.\w+$/i, "")
    .split("/")
    .slice(0, -1);

/** Tags the dated pages of the usual folders as posts, and says so if a blog leaves other dated pages out. */
export class PostsPlugin extends withOptions("posts", schema) implements Plugin {
  /** A theme's pages are written for the tag `post`, so they are pointed at the one that is set. */
  beforeBuild(builder: SiteBuilder): void {
    const { tag } = this.settings;
    if (!builder.hasFeature("posts")) return;
    POST_TAG.provide(builder, () => tag);
    const renamed = (value: unknown): unknown =>
      JSON.parse(JSON.stringify(value), (_, item) =>
        item === "post" ? tag : item === "collections.post" ? `collections.${tag}` : item,
      );
    for (const { frontmatter } of builder.pages.filter(({ isFallback }) => isFallback))
      for (const key of ["paginate", "eachExcept"]) frontmatter[key] &&= renamed(frontmatter[key]);
  }

  beforeBuildPage(page: Page): void {
    if (this.#isLeftOut(page) && this.#isInFolder(page))
      page.frontmatter.tags = [this.settings.tag, ...(page.frontmatter.tags ?? [])];
  }

  /** With the `posts` feature, each top folder of posts gets a list. If no page is a post by its folder or its tags, every dated page is one. */
  derivePages(builder: SiteBuilder): void {
    if (!builder.hasFeature("posts")) return;
    const { tag } = this.settings;
    if (!builder.pages.some(({ frontmatter }) => frontmatter.tags?.includes(tag)))
      for (const { frontmatter } of builder.pages.filter((page) => page.url !== "/" && this.#isLeftOut(page)))
        frontmatter.tags = [tag, ...(frontmatter.tags ?? [])];

    const byFolder = new Map<string, Page[]>();
    for (const post of builder.collections().get(tag) ?? []) {
      const home = languageHome(builder, post.language);
      const [name] = /^[^/]+\/(?!index\.)/.exec(post.filePath.slice(`site${home}`.length)) ?? [];
      if (name && post.url.startsWith(home + name)) memo(byFolder, home + name, (): Page[] => []).push(post);
    }
    // With no theme there may be no layout to show a list.
    for (const [folder, posts] of builder.pages.some(({ isFallback }) => isFallback) ? byFolder : []) {
      const title = humanize(folder.split("/").at(-2) ?? "");
      const frontmatter = {
        title,
        layout: "page",
        paginate: { over: "item.posts", size: 500 },
      };
      builder.addPage({
        filePath: `site${folder}index.eta`,
        content: "",
        frontmatter,
        data: { item: { posts } },
        listed: false,
        isFallback: true,
      });
    }
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    const { tag } = this.settings;
    if (builder.hasFeature("posts")) this.#warnOfUndated(pages, builder);
    const left = pages.filter((page) => !page.private && this.#isLeftOut(page));
    if (
      !left.length ||
      !(
        builder.hasFeature("posts") ||
        pages.some(({ frontmatter }) => JSON.stringify(frontmatter.paginate)?.includes(`collections.${tag}`))
      )
    )
      return;
    builder.warn({
      file: left[0]?.filePath,
      message: `the blog leaves out ${countOf(left.length, "dated page")}, such as this one`,
      hint: `To list them, put tags: [${tag}] in their folder's _defaults.yaml. To keep them out without this warning, put ${tag}: false there.`,
    });
  }

  /** A page beside dated posts, in a folder that is named for posts, was most likely meant as one. */
  #warnOfUndated(pages: Page[], builder: SiteBuilder): void {
    const { tag } = this.settings;
    const inFolders = pages.filter((page) => page.listed && page.isHtml && this.#isInFolder(page));
    const isPost = ({ frontmatter }: Page): boolean => Boolean(frontmatter.tags?.includes(tag));
    const withPosts = new Set(inFolders.filter(isPost).map((page) => String(foldersOf(page))));
    for (const page of inFolders) {
      const { date, paginate, [tag]: flag } = page.frontmatter;
      if (date || paginate || flag === false || isPost(page) || !withPosts.has(String(foldersOf(page))))
        continue;
      builder.warn({
        file: page.filePath,
        message: "this page lies among posts and has no date, so it is in no list",
        hint: `Give it a date. If it is not a post, write ${tag}: false.`,
        kind: "page among posts with no date",
      });
    }
  }

  #isInFolder(page: Page): boolean {
    return foldersOf(page).some((folder) => this.settings.folders.includes(folder));
  }

  #isLeftOut({ frontmatter, listed }: Page): boolean {
    const { tag } = this.settings;
    return (
      listed &&
      Boolean(frontmatter.date) &&
      !frontmatter.paginate &&
      frontmatter[tag] !== false &&
      !frontmatter.tags?.includes(tag)
    );
  }
}
