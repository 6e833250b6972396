import type { SiteDate } from "./dates.ts";
import { Html } from "./html/Html.ts";
import { Mask } from "./live/mask.ts";
import type { Place } from "./problems.ts";
import { Text } from "./Text.ts";
import { isHtmlUrl, NOT_FOUND_URL } from "./urls.ts";
import type { Data } from "./values.ts";

const EMPTY = new Text("");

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
  /** Its source, relative to the source folder: `public/css/a.css`. */
  filePath: string;
  /** To change a file, assign new bytes. Those here are shared between builds. */
  bytes: Uint8Array;
  /** Whether it belongs behind a login. It is final from `checkSite` on. */
  private: boolean;
  /** The asset that it was made from. It is then as hidden as that one, and as the pages that show it. */
  source?: Asset;
  /** True if a page names its hash in an `integrity` attribute, so that its bytes must not change. Set before `checkSite`. */
  pinned?: boolean;
}

/** One page of the site. Every build makes its pages anew, so a hook's changes never pile up. */
export class Page {
  // An own property, so that it survives `{ ...page }`.
  static readonly #OUTPUT: PropertyDescriptor = {
    enumerable: true,
    get(this: Page): string {
      return String(this.outputText);
    },
    set(this: Page, text: string): void {
      this.outputText = new Text(String(text));
    },
  };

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
  declare output: string;
  /** The live expressions in `output`, in order. Set once every page is built. */
  expressions: LiveExpression[] = [];
  /** More variables for its templates. A `Page` in here reaches them as a collection item. */
  data: Data = {};
  /** Whether collections hold it. */
  listed = true;
  /** Its language, on a site with several. Its collections then hold no page of another. */
  language: string | undefined;
  #output = EMPTY;
  #editing: { html: Html; mask?: Mask; applied: number } | undefined;

  constructor(filePath: string, content: string, frontmatter: Frontmatter) {
    this.filePath = filePath;
    this.content = content;
    this.frontmatter = frontmatter;
    this.aliases = [...(frontmatter.aliases ?? [])];
    Object.defineProperty(this, "output", Page.#OUTPUT);
  }

  /** `output`, to read and edit as HTML. Edits change `output`, and leave live expressions live. */
  get html(): Html {
    if (!this.#editing) {
      const mask = this.expressions.length ? this.mask : undefined;
      this.#editing = { html: new Html(mask ? new Text(mask.text) : this.#output), mask, applied: 0 };
    }
    return this.#editing.html;
  }

  /** @internal `output`, with its bytes and its digest. Those of a cached page are known without decoding it. */
  get outputText(): Text {
    this.#applyEdits();
    return this.#output;
  }

  /** @internal */
  set outputText(text: Text) {
    this.closeHtml();
    this.#output = text;
  }

  /** Whether its URL is that of an HTML page, and not of a feed or some other file. */
  get isHtml(): boolean {
    return isHtmlUrl(this.url);
  }

  /** @internal A finished page's text with a plain word for each live expression. */
  get mask(): Mask {
    return new Mask(this.output, this.expressions);
  }

  /** @internal Ends a round of edits, so that the next reader finds what they inserted. */
  closeHtml(): void {
    if (!this.#editing) return;
    this.#applyEdits();
    this.#editing.html.draft.closed = true;
    this.#editing = undefined;
  }

  #applyEdits(): void {
    const editing = this.#editing;
    if (!editing || editing.applied === editing.html.draft.revision) return;
    editing.applied = editing.html.draft.revision;
    const edited = String(editing.html);
    const [output, expressions] = editing.mask?.lift(edited) ?? [edited, []];
    [this.#output, this.expressions] = [new Text(output), expressions];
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
