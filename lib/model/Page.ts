import { Html, parseHtml, sourceFor } from "../html/Html.ts";
import { Text } from "../html/Text.ts";
import type { SiteDate } from "../util/dates.ts";
import { isHtmlUrl, NOT_FOUND_URL } from "../util/urls.ts";
import { type Data, digest } from "../util/values.ts";
import { Audience } from "./Audience.ts";
import { type LiveExpression, type LivePlaceholders, mask, unmask } from "./expressions.ts";

const EMPTY = new Text("");

// For the core alone, which reaches a page's private fields through these.
export let textOf: (page: Page) => Text;
export let setText: (page: Page, text: Text) => void;
/** Applies the edits made through `page.html`, so that the next hook finds what they inserted. */
export let closeHtml: (page: Page) => void;

/** Front matter, with the keys that the core knows normalised. Keys of the author's own are kept as written. */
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
  /** `true` for all whom the login admits, or the groups whose members may read it. */
  private?: boolean | string[];
  /** `true` serves the page, and keeps it out of every list and away from search engines. */
  unlisted?: boolean;
  /** `false` makes every `${…}` literal. */
  cel?: boolean;
  /** `false` turns Eta off for the body. */
  template?: boolean;
  /** `true` runs Eta tags inside Markdown code. */
  templateInCode?: boolean;
  [key: string]: unknown;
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
  /** `true` for a page that gives way to any of the site's own at its URL, as a theme's pages do. */
  isFallback?: boolean;
  original?: Original;
}

/** The page whose text stands in for a missing translation. */
export interface Original {
  href: string;
  filePath: string;
  language: string;
  dir: "ltr" | "rtl";
}

/** A file that is served as it is. */
export interface Asset {
  /** Its path on the site, not percent-encoded: `/css/a.css`. */
  url: string;
  /** Its source, relative to the source folder: `public/css/a.css`. */
  filePath: string;
  /** To change a file, assign new bytes. Those here are shared between builds. */
  bytes: Uint8Array;
  /** Who may see it. Links decide that, so it is settled by `checkSite`, and again after `afterBuild`. Set it to restrict the file. */
  audience: Audience;
  /** True if its audience is restricted. Setting it to true gives a public file the audience of `private: true`. */
  private: boolean;
  /** The asset that it was made from. It is then as hidden as that one, and as the pages that show it. */
  source?: Asset;
  /** The `filePath` of each file that was compiled into it. It may not be more open than they are. */
  inputs?: string[];
  /** True if a page names its hash in an `integrity` attribute, so that its bytes must not change. Set before `checkSite`. */
  pinned?: boolean;
}

/** An asset as a plugin may write it. The core gives it an audience as soon as the hook ends. */
export type NewAsset = Omit<Asset, "audience" | "private"> & Partial<Asset>;

/** A site's assets. */
export interface Assets extends Array<Asset> {
  push(...assets: NewAsset[]): number;
}

/** One page of the site. Every build makes its pages anew, so a hook's changes never pile up. */
export class Page {
  // An own property, so that it survives `{ ...page }`.
  static readonly #OUTPUT: PropertyDescriptor = {
    enumerable: true,
    get(this: Page): string {
      return String(textOf(this));
    },
    set(this: Page, text: string): void {
      setText(this, new Text(String(text)));
    },
  };

  static {
    textOf = (page) => page.#applyEdits();
    setText = (page, text) => {
      closeHtml(page);
      page.#output = text;
    };
    closeHtml = (page) => {
      page.#applyEdits();
      if (page.#editing) page.#editing.source.closed = true;
      page.#editing = undefined;
    };
  }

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
  /** Whether it gives way to any page of the site's own at its URL, as a theme's pages do. */
  isFallback = false;
  /** Set where it shows another language's text, for want of a translation. */
  original: Original | undefined;
  /** Its audience unless it is private. Under a login for the whole site, that leaves out the groups. */
  openTo: Audience = Audience.PUBLIC;
  /** Its language, on a site with several. Its collections then hold no page of another. */
  language: string | undefined;
  /** The `filePath` of other sources that it shows, such as a snippet's. That alone does not publish them. */
  declare inputs?: string[];
  #output = EMPTY;
  #editing:
    | { html: Html; source: ReturnType<typeof sourceFor>; live?: LivePlaceholders; applied: number }
    | undefined;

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
      const [masked, live] = this.expressions.length ? mask(this.output, this.expressions) : [];
      const source = sourceFor(masked === undefined ? this.#output : new Text(masked));
      this.#editing = { html: new Html(source), source, live, applied: 0 };
    }
    return this.#editing.html;
  }

  /** `output` as UTF-8. For a finished or cached page this costs nothing. To change it, assign new bytes. */
  get outputBytes(): Buffer {
    return textOf(this).bytes;
  }

  set outputBytes(bytes: Buffer) {
    setText(this, new Text(bytes, digest(bytes)));
  }

  /** Changes whenever `output` does, so it suits `builder.remember`. */
  get outputDigest(): string {
    return textOf(this).digest;
  }

  /** Whether its URL is that of an HTML page, and not of a feed or some other file. */
  get isHtml(): boolean {
    return isHtmlUrl(this.url);
  }

  /**
   * For an output that runs live expressions: `output` with a plain word for each, and a way to find those again.
   * @example const { text, find } = page.maskExpressions(); const expressions = find(minify(text));
   */
  maskExpressions(): { text: string; find(text: string): LiveExpression[] } {
    const [text, live] = mask(this.output, this.expressions);
    return {
      text,
      find: (edited) =>
        live.find(edited).flatMap(({ value, ...span }) => (value ? { ...value, ...span } : [])),
    };
  }

  #applyEdits(): Text {
    const editing = this.#editing;
    if (editing && editing.applied !== editing.source.revision) {
      editing.applied = editing.source.revision;
      const [output, expressions] = editing.live
        ? unmask(String(editing.source), editing.live)
        : [String(editing.source), []];
      this.#output = new Text(output);
      this.expressions = expressions;
    }
    return this.#output;
  }

  /** Whether it belongs behind a login. A plugin that publishes pages must leave these out. */
  get private(): boolean {
    return Boolean(this.frontmatter.private);
  }

  /** Who may read it. It may show another page only if `page.audience.isWithin(other.audience)`. */
  get audience(): Audience {
    return this.private ? Audience.of(this.frontmatter.private) : this.openTo;
  }

  /** Whether it is a page in its own right, unlisted or not, and not a list or a copy that was made from others. */
  get standsAlone(): boolean {
    return this.listed || this.frontmatter.unlisted === true;
  }

  /** Whether it is the page shown for unknown URLs. */
  get notFound(): boolean {
    return this.url === NOT_FOUND_URL;
  }
}

/**
 * Reads a text as HTML. For a page, it is quicker than `page.html` where thousands are only read, and edits don't reach the page.
 * @example readHtml("<p>Hi</p>").text
 */
export function readHtml(source: string | Page, { xml = false }: { xml?: boolean } = {}): Html {
  if (typeof source === "string") return parseHtml(source, xml);
  return source.expressions.length
    ? parseHtml(source.maskExpressions().text)
    : new Html(sourceFor(textOf(source)));
}

/** In scripts and styles, `${…}` is always text. */
export const isCode = (path: string): boolean => /\.(m?js|css)$/i.test(path);
export const allowsExpressions = (page: Page): boolean => page.frontmatter.cel !== false && !isCode(page.url);

export function isMarkdown(filePath: string): boolean {
  return /\.(md|markdown)$/i.test(filePath);
}
