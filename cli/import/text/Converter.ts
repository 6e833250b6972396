import { lineAt, markup } from "../../../lib/internal.ts";
import { SHOWN_OPENER } from "../../../lib/render/prepareSource.ts";
import { MARKDOWN, type OldPage, type OldSite } from "../OldSite.ts";
import type { Report } from "../Report.ts";
import { convertAttributes } from "./attributes.ts";
import { runComponent, SHORTCODES } from "./components.ts";
import { argumentsOf, DIALECTS, type Tag } from "./dialects.ts";
import { Links } from "./Links.ts";
import { fenced, gap, indented, inProse } from "./lines.ts";
import { codeIn, keepHeadingIds, withPlainFormulas } from "./markdown.ts";

interface Found {
  start: number;
  end: number;
  tag: Tag | string;
  /** Its place in the page's list of tags, and its line. */
  index: number;
  line: number;
  /** The tag that closes it. */
  closer?: Found;
}

const PLAYERS: Record<string, string> = {
  youtube: "https://www.youtube-nocookie.com/embed/",
  vimeo: "https://player.vimeo.com/video/",
};
const BASE = String.raw`site\.(?:baseurl|url|github\.url)`;

/** Turns the tags in a site's pages into Markdown, links and components. */
export class Converter {
  /** The names of the partials that the converted pages call. */
  readonly partials = new Set<string>();
  readonly #site: OldSite;
  readonly #links: Links;
  readonly #report: Report;

  constructor(site: OldSite, report: Report) {
    this.#site = site;
    this.#links = new Links(site);
    this.#report = report;
  }

  /** `runs` says whether the new text holds Eta tags of ours. */
  convert(page: OldPage): { text: string; runs: boolean; hasContents?: boolean } {
    const { dialect, headingId, hasAttributes } = this.#site;
    const isMarkdown = MARKDOWN.test(page.to);
    const isOff =
      page.values.render_with_liquid === false ||
      /^(md|false)$/.test(String(page.values.templateEngineOverride));
    const found =
      dialect && !isOff
        ? this.#tagsIn(page, isMarkdown ? codeIn(page.body, dialect === "liquid") : () => false)
        : [];
    // Ours are told from any that the text only shows by a mark, until all are written.
    let text = this.#write(page, found, 0, 0, page.body.length);
    if (dialect === "zola")
      text = text.replace(/(?<=\]\(|\]: *)@\/([^\s)#]+)/g, (all, path) => this.#links.to(page, path) ?? all);
    if (hasAttributes && isMarkdown) text = withPlainFormulas(text, dialect === "hugo");
    if (this.#site.linksToSources)
      text = inProse(text, (prose) =>
        prose.replace(
          /(?<=\]\(|href=")[^\s"():]+\.(md|njk|liquid)(?=[")#])/g,
          (path) => this.#links.to(page, path) ?? path,
        ),
      );
    const runs = text.includes("<\0%");
    const inCode = runs && isMarkdown && text.includes("<%") ? codeIn(text) : undefined;
    const isIndented = (at: number): boolean =>
      /^( {4}|\t)/.test(text.slice(text.lastIndexOf("\n", at) + 1)) && !text.includes("```");
    if (runs)
      text = text
        .replace(/<%/g, (opener, at) => (inCode?.(at) && !isIndented(at) ? opener : SHOWN_OPENER))
        .replaceAll("<\0%", "<%");
    if (!isMarkdown) return { text, runs };
    const converted = hasAttributes
      ? convertAttributes(text, this.#report.noter(page.from), hasAttributes === "inline")
      : { text };
    return {
      ...converted,
      text: headingId ? keepHeadingIds(converted.text, headingId) : converted.text,
      runs,
    };
  }

  #tagsIn({ head, body, from }: OldPage, inCode: (offset: number) => boolean): Found[] {
    const { pattern, read } = DIALECTS[this.#site.dialect ?? "liquid"];
    const all: Found[] = [];
    const open: Found[] = [];
    let line = lineAt(head, head.length);
    let counted = 0;
    for (const { 0: match, index: start } of body.matchAll(pattern)) {
      line += lineAt(body.slice(counted, start), start) - 1;
      counted = start;
      if (match.startsWith("{#") && !this.#site.hasHashComments && !from.endsWith(".njk")) continue;
      const tag = read(match);
      const isHighlight =
        typeof tag === "object" &&
        tag.name === "highlight" &&
        tag.kind === "close" &&
        open.some((other) => (other.tag as Tag).name === "highlight");

      const isShown = inCode(start) && !isHighlight;
      if (tag === undefined || (typeof tag !== "string" && isShown)) continue;
      const entry = { start, end: start + match.length, tag, line, index: all.length };
      all.push(entry);
      if (typeof tag === "string") continue;
      if (tag.kind === "open") open.push(entry);
      const depth =
        tag.kind === "close"
          ? open.findLastIndex((other) => !tag.name || (other.tag as Tag).name === tag.name)
          : -1;
      const [opener] = depth === -1 ? [] : open.splice(depth);
      if (opener) opener.closer = entry;
    }
    return all;
  }

  #write(
    page: OldPage,
    found: Found[],
    first: number,
    start: number,
    end: number,
    literally = false,
  ): string {
    let text = "";
    let position = start;
    for (let index = first, entry = found[index]; entry && entry.end <= end; entry = found[++index]) {
      if (entry.start < position || (literally && typeof entry.tag !== "string")) continue;
      const { tag, index: own, end: after } = entry;
      const closer = typeof tag !== "string" && this.#isLogic(tag) ? undefined : entry.closer;
      const inner =
        closer && ((literal = false) => this.#write(page, found, own + 1, after, closer.start, literal));
      text += page.body.slice(position, entry.start);
      text += typeof tag === "string" ? tag : this.#replace(page, tag, entry, inner);
      position = (closer ?? entry).end;
    }
    return text + page.body.slice(position, end);
  }

  #isLogic({ name }: Tag): boolean {
    return DIALECTS[this.#site.dialect ?? "liquid"].isLogic(name);
  }

  #replace(
    page: OldPage,
    tag: Tag,
    { start, end, line }: Found,
    inner?: (literally?: boolean) => string,
  ): string {
    const { name, rest } = tag;
    const { named, ordered } = argumentsOf(rest);
    const source = page.body.slice(start, end);
    const note = (kind: "logic" | "link" | "shortcode" | "dropped" | "lost", detail: string): void =>
      this.#report.add(kind, page.from, detail, line);
    const comment = `<\0% /* ${source.replaceAll("*/", "* /").replaceAll("<%", "< %")} */ %>`;

    const value = tag.kind === "value" ? this.#valueOf(page, name) : undefined;
    if (value !== undefined) return value;
    if (name === "comment") return comment;
    // What a paired tag holds is kept, even by a conversion that has no use for it.
    const held = (): string => inner?.() ?? "";
    if (tag.kind === "value" || tag.kind === "close" || this.#isLogic(tag)) {
      if (tag.kind !== "close") note("logic", source);
      const isSilent = tag.kind === "close" || /^(assign|set|import|from)$/.test(name);
      return isSilent ? comment : gap(`${name} ${rest}`) + comment;
    }
    if (/^(post_url|link|ref|relref)$/.test(name) && !inner) {
      const link = this.#links.to(page, named.path ?? ordered.join(" "));
      if (!link) note("link", source);
      return link ?? encodeURI(ordered.join(" "));
    }
    if (name === "highlight" && inner)
      return fence(page, inner(true), ordered[0] ?? "", /(?:hl|mark)_lines=["']?([\d -]+)/.exec(rest)?.[1]);
    if (name === "param" && typeof page.values[ordered[0] ?? ""] === "string")
      return String(page.values[ordered[0] ?? ""]);
    const id = named.id ?? ordered[0];
    if (id && Object.hasOwn(PLAYERS, name))
      return (
        markup`<iframe src="${PLAYERS[name]}${encodeURIComponent(id)}" title="${named.title ?? "Video"}" width="640" height="360" loading="lazy" allowfullscreen></iframe>`
          .html + held()
      );
    if (name === "gist" && ordered.length)
      return (
        markup`<a href="https://gist.github.com/${ordered.slice(0, 2).join("/")}">Gist</a>`.html + held()
      );
    if (name === "figure" && named.src) {
      const {
        src,
        alt = named.caption ?? "",
        link: href,
        width,
        height,
        title,
        caption,
        attr,
        attrlink,
        ...others
      } = named;
      for (const key of Object.keys(others)) note("dropped", `${key} of figure`);
      const words = [title, caption, attr && attrlink ? `[${attr}](${attrlink})` : attr, inner?.().trim()]
        .filter(Boolean)
        .join(" ");
      return component(
        "figure",
        JSON.parse(JSON.stringify({ src, alt, href, width, height })),
        words || undefined,
      );
    }
    if (
      this.#site.dialect === "hugo" &&
      Object.hasOwn(SHORTCODES, name) &&
      (inner || /^(card|badge|katex)$/.test(name))
    ) {
      const props = {
        ...named,
        ...ordered,
        ...(named.relref && { relref: this.#links.to(page, named.relref) }),
      };
      const made = runComponent(SHORTCODES[name], props, inner?.() ?? "", (key) =>
        note("dropped", `${key} of ${name}`),
      );
      const indent = /(?:^|\n)( *)$/.exec(page.body.slice(Math.max(0, start - 40), start))?.[1];
      return indent === undefined && /^(:::|```)/.test(made)
        ? `\n${made}\n`
        : indented(made, indent ?? "").trimStart();
    }

    const isInclude = /^(include|include_relative|render)$/.test(name) && this.#site.dialect === "liquid";
    const partial = (isInclude ? (ordered.shift() ?? name).replace(/\.\w+$/, "") : name)
      .replace(/[^\w/-]+/g, "-")
      .replace(/^\/+/, "");
    this.partials.add(partial);
    note("shortcode", source);
    return component(
      `shortcodes/${partial}`,
      { ...named, ...(ordered.length && { args: ordered }) },
      inner?.(),
    );
  }

  /** What `{{ … }}` stands for, where that is the site's address, a link or a plain fact. */
  #valueOf(page: OldPage, expression: string): string | undefined {
    if (new RegExp(`^${BASE}$`).test(expression)) return "";
    const path = new RegExp(
      String.raw`^["']([^"']*)["'](\s*\|\s*(relative_url|absolute_url|url|prepend:\s*${BASE}))+$`,
    ).exec(expression);
    if (path) return /^(\w+:|\/)/.test(path[1] ?? "") || path[3] === "url" ? path[1] : `/${path[1]}`;
    const [, owner, key = ""] =
      /^(?:(site|page)\.)?(\w+)(?:\s*\|\s*(?:safe|escape))?$/.exec(expression) ?? [];
    const value = ((owner === "site" ? this.#site.facts : page.values) as Record<string, unknown>)[key];
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }
}

function fence({ to }: OldPage, code: string, language: string, marked: string | undefined): string {
  const [, lines = "", indent = ""] = /^(?:[ \t]*\n)?([\s\S]*?)(?:\n([ \t]*))?$/.exec(code) ?? [];
  if (!MARKDOWN.test(to)) return markup`<pre><code class="language-${language}">${lines}</code></pre>`.html;
  if (!code.includes("\n")) return `\`\` ${code.trim()} \`\``;
  return fenced(`${language}${marked ? ` {${marked.trim().replace(/ +/g, ",")}}` : ""}`, lines).replace(
    /`+$/,
    `${indent}$&`,
  );
}

function component(name: string, variables: object, content: string | undefined): string {
  const entries = Object.entries(variables).map(
    ([key, value]) =>
      `${/^[a-z]\w*$/i.test(key) ? key : JSON.stringify(key)}: ${JSON.stringify(value).replaceAll("<%", "<\\x25")}`,
  );
  const head = `<\0% component("${name}"${entries.length ? `, { ${entries.join(", ")} }` : ""}`;
  return content === undefined ? `${head}) %>` : `${head}, () => { %>${content}<\0% }) %>`;
}
