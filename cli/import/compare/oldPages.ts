// Reads the pages of the old generator's built folder.
import { readHtml, resolveLink } from "../../../lib/internal.ts";
import type { Folder } from "../Folder.ts";

/** Where themes put a page's own text, the surest first. */
const ROOTS = [
  ".md-content__inner",
  ".sl-markdown-content",
  ".theme-doc-markdown",
  ".post-content",
  ".rst-content .document",
  "[role=main]",
  "main",
  "article",
  "body",
];
/** What a theme puts around and between that text. mdBook's `.boring` lines are hidden until asked for. */
const NOT_CONTENT =
  "nav, aside, footer, form, button, noscript, svg, math, select, [hidden], [aria-hidden=true], .sr-only, .headerlink, .linenos, .lnt, .ln, .gutter, .boring, .katex, .toc, #TableOfContents, #markdown-toc, .sidebar, .pagination, .related, .post-meta, .post-date, time";
const BREAKS =
  /<\/?(?:p|li|dt|dd|td|th|h[1-6]|div|pre|br|label|summary|figcaption|blockquote|section|header)\b[^>]*>/gi;
const FORMULAS = /\$\$[\s\S]+?\$\$|\\\([\s\S]+?\\\)|\\\[[\s\S]+?\\\]/g;

export interface BuiltPage {
  url: string;
  /** Its paragraphs, cells and lines of code. */
  blocks: string[];
  title: string;
  /** Where it sends its reader, if it is only a redirect. */
  leadsTo?: string;
  /** Whether most of its text is in links. */
  isList: boolean;
  /** Whether it is a theme's source file, which was copied as it is. */
  isTemplate: boolean;
}

export const urlOfFile = (path: string): string => `/${path}`.replace(/\/index\.html$/, "/");

export function readBuiltPages(folder: Folder, basePath: string): BuiltPage[] {
  const pages = folder.paths
    .filter((path) => /\.html?$/.test(path))
    .map((path) => read(folder.text(path), urlOfFile(path), basePath));
  // What stands on many pages is the theme's, whatever its numbers and dates are.
  const shapeOf = (block: string): string =>
    block.replace(/\d+|\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*/g, "");
  const counts = new Map<string, number>();
  for (const shape of pages.flatMap(({ blocks }) => [...new Set(blocks.map(shapeOf))]))
    counts.set(shape, (counts.get(shape) ?? 0) + 1);
  const written = pages.filter(({ leadsTo }) => !leadsTo).length;
  const often = Math.max(Math.min(3, Math.max(2, written)), written / 4);
  return pages.map((page) => ({
    ...page,
    blocks: page.blocks.filter((block) => (counts.get(shapeOf(block)) ?? 0) < often),
  }));
}

function read(text: string, url: string, basePath: string): BuiltPage {
  const whole = readHtml(text);
  const refresh = whole
    .find("meta[http-equiv]")
    .find((meta) => /refresh/i.test(meta.get("http-equiv") ?? ""));
  const target = /url\s*=\s*['"]?(?:https?:\/\/[^/]*)?([^'"]*)/i.exec(refresh?.get("content") ?? "")?.[1];
  const leadsTo =
    target === undefined
      ? undefined
      : ((resolveLink(target, url, basePath) ?? resolveLink(target, url))?.path ?? "/");
  const root = ROOTS.map((selector) => whole.find(selector)).find((found) => found.length === 1)?.[0];
  const html = readHtml(root?.innerHtml ?? text);
  for (const element of html.find(`head, script, style, template, ${NOT_CONTENT}`)) element.remove();
  // Several articles are the openings of other pages.
  const articles = html.find("article");
  for (const opening of articles.length > 1 ? articles : []) opening.remove();
  const content = readHtml(String(html));
  const linked = content.find("a[href]").reduce((sum, { text }) => sum + text.length, 0);
  const blocks = String(html)
    .replace(/<pre[\s>][\s\S]*?<\/pre>/g, (code) => code.replaceAll("\n", "<br>"))
    .split(BREAKS)
    .flatMap((piece) => readHtml(piece).text.replace(FORMULAS, "\n$&\n").split("\n"))
    .filter((block) => /\p{L}/u.test(block));
  const title = whole.find("h1").at(root?.find("h1").length ? -1 : 0)?.text ?? "";
  return {
    url,
    title,
    leadsTo,
    blocks: leadsTo ? [] : blocks,
    isList: linked > content.text.length / 2,
    isTemplate: /^\s*(<!--[\s\S]*?-->\s*)*\{[%#]/.test(text),
  };
}
