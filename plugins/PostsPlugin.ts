import * as z from "zod";
import type { Page, Plugin, SiteBuilder } from "../lib/index.ts";
import { countOf } from "../lib/index.ts";
import { ConfigurablePlugin, strict } from "../lib/options.ts";

const schema = strict({
  /** The tag that makes a page a post. Default: `post`. */
  tag: z.string().min(1).default("post"),
  /** The names of folders, at any depth, whose dated pages are posts. */
  folders: z.array(z.string().min(1)).default(["blog", "posts", "_posts", "post", "articles", "news"]),
});
export type PostsOptions = z.input<typeof schema>;

/** Tags the dated pages of the usual folders as posts, and says so if a blog leaves other dated pages out. */
export class PostsPlugin extends ConfigurablePlugin<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: PostsOptions = {}) {
    super("posts", schema, options);
  }

  beforeBuildPage(page: Page): void {
    const { tag, folders } = this.settings;
    if (!this.#isLeftOut(page)) return;
    const above = page.filePath
      .replace(/\/_?index\.\w+$/i, "")
      .split("/")
      .slice(0, -1);
    if (above.some((folder) => folders.includes(folder)))
      page.frontmatter.tags = [tag, ...(page.frontmatter.tags ?? [])];
  }

  checkSite(pages: Page[], builder: SiteBuilder): void {
    const { tag } = this.settings;
    const left = pages.filter((page) => !page.private && this.#isLeftOut(page));
    if (
      !left.length ||
      !pages.some(({ frontmatter }) => JSON.stringify(frontmatter.paginate)?.includes(`collections.${tag}`))
    )
      return;
    builder.warn({
      file: left[0]?.filePath,
      message: `the blog leaves out ${countOf(left.length, "dated page")}, such as this one`,
      hint: `To list them, put tags: [${tag}] in their folder's _defaults.yaml. To keep them out without this warning, put ${tag}: false there.`,
    });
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
