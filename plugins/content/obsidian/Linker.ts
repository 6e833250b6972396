import { posix } from "node:path";
import type MarkdownIt from "markdown-it";
import {
  encodePath,
  escapeHtml,
  markup,
  memo,
  type Page,
  readHtml,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { sourceLine } from "../../shared/sourceLine.ts";
import { type Linked, NoteIndex } from "./NoteIndex.ts";
import { Outline } from "./parts.ts";
import { MARK, splitLink } from "./syntax.ts";

export interface Manner {
  /** A `wiki` on GitHub writes `[[label|Page]]`. In `plain` Markdown, brackets that name no note are only text. */
  dialect: "vault" | "wiki" | "plain";
  /** Hears of a kind of thing that only Obsidian can show. */
  onUnshown(kind: string, page: Page): void;
}

const PICTURE = /\.(png|jpe?g|gif|svg|webp|avif|bmp)$/i;
const SOUND = /\.(mp3|wav|m4a|ogg|flac|3gp)$/i;
const VIDEO = /\.(mp4|webm|ogv|mov|mkv)$/i;
const UNSHOWN = /\.(canvas|base|excalidraw)(?:\.md)?$/i;
const DEEPEST_EMBED = 5;

const isPage = (target: Linked): target is Page => "content" in target;
/** As a link between the two files would be written. */
const wayTo = (filePath: string, from: Page): string =>
  encodePath(`./${posix.relative(posix.dirname(from.filePath), filePath)}`);

/** Resolves one build's `[[links]]` and `![[embeds]]`, and remembers which notes link to which. */
export class Linker {
  readonly #builder: SiteBuilder;
  readonly #md: MarkdownIt;
  readonly #manner: Manner;
  readonly #index: NoteIndex;
  readonly #published: Set<Linked>;
  readonly #outlines = new Map<Page, Outline>();
  readonly #linkers = new Map<string, Set<Page>>();

  /** `withheld` are the notes that a link may name, but that are not published. */
  constructor(builder: SiteBuilder, withheld: Page[], md: MarkdownIt, manner: Manner) {
    const published = [
      ...builder.pages.filter((page) => page.url && page.standsAlone && !page.isFallback),
      ...builder.assets,
    ];
    this.#builder = builder;
    this.#md = md;
    this.#manner = manner;
    this.#published = new Set(published);
    this.#index = new NoteIndex([...published, ...withheld], (target) => this.#pathOf(target));
  }

  /** The published note or file that a name means, as seen from a page. */
  find(name: string, from: Page): Linked | undefined {
    const found = this.#index.find(name, this.#pathOf(from));
    return found && this.#published.has(found) ? found : undefined;
  }

  /** True if a name means a note that is not published. */
  isWithheld(name: string, from: Page): boolean {
    const found = this.#index.find(name, this.#pathOf(from));
    return Boolean(found && !this.#published.has(found));
  }

  /** The id of a note's heading or block. Undefined if it has none of that name. */
  anchorIn(page: Page, names: string[]): string | undefined {
    const part = this.#outlineOf(page).find(names);
    if (!part?.heading) return part && names[0]?.toLowerCase();
    const id = readHtml(this.#builder.renderMarkdown(part.heading.line, page)).find("[id]")[0]?.get("id");
    return id && part.heading.repeats ? `${id}-${part.heading.repeats}` : id;
  }

  noteLink(from: Page, to: Page): void {
    if (from.filePath !== to.filePath) memo(this.#linkers, to.filePath, () => new Set()).add(from);
  }

  /** The listed pages that link to one, and that all its readers may see. Ask once every body is rendered. */
  backlinksOf(page: Page): Page[] {
    return [...(this.#linkers.get(page.filePath) ?? [])].filter(
      (from) => from.listed && this.#published.has(from) && page.audience.isWithin(from.audience),
    );
  }

  /** `html` is from the last of `trail`, which is embedded in those before it. The first is the page that shows it all. */
  resolve(html: string, trail: Page[], embedded: string[] = []): string {
    return html.replace(MARK, (_, open = "", kind, encoded, label, close = "") => {
      const made = this.#resolve(decodeURIComponent(encoded), label, kind === "embed", trail, embedded);
      if (!made.startsWith("<blockquote")) return open + made + close;
      return open && close ? made : open + made + close;
    });
  }

  #resolve(written: string, labelHtml: string, isEmbed: boolean, trail: Page[], embedded: string[]): string {
    const { dialect, onUnshown } = this.#manner;
    const from = trail.at(-1) as Page;
    let [link, option] = splitLink(written);
    let label = labelHtml;
    const lookUp = (link: string): Linked | undefined => {
      const [name = ""] = link.split("#");
      return name.trim() ? this.#index.find(name.trim(), this.#pathOf(from)) : from;
    };
    if (
      option &&
      !isEmbed &&
      dialect !== "vault" &&
      !PICTURE.test(link) &&
      (dialect === "wiki" || !lookUp(link)) &&
      (lookUp(option) || /^https?:/.test(option))
    )
      [link, option, label] = [option, link, escapeHtml(link)];
    if (/^https?:\/\//i.test(link))
      return PICTURE.test(link)
        ? markup`<img src="${link}" alt="">`.html
        : `<a href="${escapeHtml(link)}">${label}</a>`;

    const [name = "", ...names] = link.split("#").map((part) => part.trim());
    const unshown = UNSHOWN.exec(name)?.[1];
    if (unshown) onUnshown(unshown.toLowerCase(), from);
    const target = unshown ? undefined : lookUp(link);
    if (!target && !unshown) {
      if (dialect === "plain") return escapeHtml(`${isEmbed ? "!" : ""}[[${written}]]`);
      if (trail.length === 1)
        this.#warn(
          from,
          written,
          `[[${link}]] names no note or file that is published`,
          "link to a missing note",
        );
    }
    if (!target || (!this.#published.has(target) && target !== from))
      return /^\d+(x\d+)?$/.test(option ?? "") && isEmbed ? "" : `<span>${label}</span>`;
    if (!isPage(target)) {
      const href = target.filePath.startsWith("site/")
        ? wayTo(target.filePath, from)
        : encodePath(target.url);
      return (
        ((isEmbed || dialect === "wiki") && embedFile(href, name, names[0], option)) ||
        `<a href="${escapeHtml(href + (names[0] ? `#${names[0]}` : ""))}">${label}</a>`
      );
    }

    const anchor = names.some(Boolean) ? this.anchorIn(target, names.filter(Boolean)) : "";
    if (anchor === undefined && trail.length === 1)
      this.#warn(
        from,
        written,
        `[[${link}]] names no heading or block of that note`,
        "link to a missing part of a note",
      );
    if (trail.length === 1) this.noteLink(from, target);
    const href = escapeHtml(
      (target.filePath === trail[0]?.filePath && anchor && trail.length === 1
        ? ""
        : wayTo(target.filePath, from)) + (anchor ? `#${anchor}` : ""),
    );
    const key = `${target.filePath}#${anchor}`;
    const isProgram = target.frontmatter.template !== false && target.content.includes("<%");
    const mayShow =
      trail[0]?.audience.isWithin(target.audience) &&
      !isProgram &&
      !embedded.includes(key) &&
      embedded.length < DEEPEST_EMBED;
    if (!isEmbed || !mayShow || anchor === undefined || (!anchor && target === trail[0]))
      return `<a href="${href}">${label}</a>`;
    const markdown = anchor
      ? (this.#outlineOf(target).find(names.filter(Boolean))?.markdown ?? "")
      : target.content;
    const inner = this.resolve(
      this.#builder.renderMarkdown(markdown, target),
      [...trail, target],
      [...embedded, key],
    );
    return `<blockquote class="embed">${anchor ? "" : `<p><a href="${href}">${label}</a></p>`}${moved(inner, target, from)}</blockquote>`;
  }

  #outlineOf(page: Page): Outline {
    return memo(this.#outlines, page, () => new Outline(page.content, this.#md));
  }

  /** `Home.md` is loaded as its folder's index, and is still known by its own name. */
  #pathOf({ filePath }: Linked): string {
    const path = filePath.replace(/^\w+/, "");
    return path.endsWith("/index.md")
      ? path.replace(/[^/]*$/, () => this.#builder.pathOf(filePath).replace(/.*[/\\]/, ""))
      : path;
  }

  #warn(page: Page, written: string, message: string, kind: string): void {
    const at = page.content.indexOf(`[[${written}`);
    this.#builder.warn({
      file: page.filePath,
      line: at === -1 ? undefined : sourceLine(page, at),
      message,
      kind,
    });
  }
}

/** Undefined for a file that a browser can't show. `option` is a size, a description, or both. */
function embedFile(href: string, name: string, hash: string | undefined, option = ""): string | undefined {
  const [, text = "", width, height] = /^(?:alt=)?(.*?)(?:(?:^|\|)\s*(\d+)(?:x(\d+))?)?$/.exec(option) ?? [];
  const size = { html: (width ? ` width="${width}"` : "") + (height ? ` height="${height}"` : "") };
  if (PICTURE.test(name))
    return markup`<img src="${href}" alt="${text || posix.parse(name).name}"${size}>`.html;
  if (SOUND.test(name)) return markup`<audio src="${href}" controls></audio>`.html;
  if (VIDEO.test(name)) return markup`<video src="${href}" controls${size}></video>`.html;
  if (!/\.pdf$/i.test(name)) return undefined;
  const tall = /^height=(\d+)$/.exec(hash ?? "")?.[1];
  const page = hash && !tall ? `#${hash}` : "";
  return markup`<object data="${href + page}" type="application/pdf" width="100%" height="${tall ?? 600}" aria-label="${name}"><a href="${href}">${name}</a></object>`
    .html;
}

/** One note's HTML, fit to stand in another: its links start from there, and it brings no id that could clash. */
function moved(html: string, from: Page, to: Page): string {
  const document = readHtml(html);
  for (const element of document.find("[id]")) element.set("id", undefined);
  const folder = wayTo(from.filePath, to).replace(/[^/]*$/, "");
  document.rewriteUrls((url) =>
    /^([a-z][a-z\d+.-]*:|\/)/i.test(url)
      ? undefined
      : url.startsWith("#")
        ? wayTo(from.filePath, to) + url
        : folder + url,
  );
  return String(document);
}
