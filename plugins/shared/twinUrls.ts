import { type CollectionItem, isMarkdown } from "../../lib/internal.ts";

type Source = Pick<CollectionItem, "filePath" | "url" | "frontmatter" | "original">;

/** True for a Markdown page of the author's own. A list that is spread over pages has no twin, nor has an error page. */
export const hasTwin = ({ filePath, url, frontmatter, original }: Source): boolean =>
  isMarkdown(filePath) &&
  /(\/|(?<!\/404)\.html)$/.test(url) &&
  !original &&
  !frontmatter.paginate &&
  frontmatter.markdownTwin !== false;

/** `/a.md` for `/a/` and `/a.html`, and `/index.md` for `/`. */
export const twinOf = (url: string): string => `${url.replace(/(\/|\.html)$/, "") || "/index"}.md`;
