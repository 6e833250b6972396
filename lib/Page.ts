import type { SiteDate } from "./dates.ts";
import type { Place } from "./problems.ts";
import { NOT_FOUND_URL } from "./urls.ts";
import type { Data } from "./values.ts";

/** Front matter after its spellings are evened out. Keys of the author's own are kept as written. */
export interface Frontmatter {
  title?: string;
  date?: SiteDate;
  draft?: boolean;
  tags?: string[];
  /** The page's path, which may hold Eta. `false` for no output. */
  permalink?: string | false;
  /** Old paths that redirect here, from `alias` and `aliases` together. */
  aliases?: string[];
  layout?: string | false;
  private?: boolean;
  /** `false` makes every `${…}` literal. */
  cel?: boolean;
  /** `false` turns Eta off for the body. */
  template?: boolean;
  /** `true` runs Eta tags inside Markdown code. */
  templateInCode?: boolean;
  [key: string]: unknown;
}

/** A `${…}` that runs on each request: `page.output.slice(start, end)`. */
export interface LiveExpression extends Place {
  /** The CEL between the braces. */
  source: string;
  start: number;
  end: number;
}

/** What `builder.addPage` takes. */
export interface PageSource {
  /** Decides the URL and the format, as a file's would: `site/a.md`. No such file need exist. */
  filePath: string;
  content: string;
  frontmatter?: Data;
  /** More variables for the page's templates. */
  data?: Data;
  /** `false` keeps the page out of collections. */
  listed?: boolean;
}

/** A file that is served as it is. */
export interface Asset {
  /** Its path on the site, not percent-encoded: `/css/a.css`. */
  url: string;
  filePath: string;
  /** To change a file, assign new bytes. Those here are shared between builds. */
  bytes: Uint8Array;
  private: boolean;
}

/** One page of the site. Every build makes its pages anew, so a hook's changes never pile up. */
export class Page {
  /** Its source, relative to the source folder: `site/a/b.md`. */
  filePath: string;
  /** Its path on the site, not percent-encoded: `/a/b/`. Empty with `permalink: false`. */
  url = "";
  /** Paths that redirect to it. */
  aliases: string[];
  /** Its own front matter, over its folders' defaults, over its layouts'. */
  frontmatter: Frontmatter;
  /** The source body. */
  content: string;
  /** The line of the file at which `content` starts. */
  contentLine = 1;
  /** The text so far: the rendered body from `afterRenderContent` on, the finished text from `afterRenderLayout` on. */
  output = "";
  /** The live expressions in `output`, in order. Set once every page is built. */
  expressions: LiveExpression[] = [];
  /** More variables for its templates. A `Page` in here reaches them as a collection item. */
  data: Data = {};
  /** Whether collections hold it. */
  listed = true;

  constructor(filePath: string, content: string, frontmatter: Frontmatter) {
    this.filePath = filePath;
    this.content = content;
    this.frontmatter = frontmatter;
    this.aliases = [...(frontmatter.aliases ?? [])];
  }

  /** Whether it belongs behind a login. A plugin that publishes pages must leave these out. */
  get private(): boolean {
    return Boolean(this.frontmatter.private);
  }

  /** Whether it is the page shown for unknown URLs. */
  get notFound(): boolean {
    return this.url === NOT_FOUND_URL;
  }
}

export function isMarkdown(filePath: string): boolean {
  return /\.(md|markdown)$/i.test(filePath);
}
