import { stripExpressions } from "./Placeholders.ts";
import { refuse } from "./problems.ts";

export const NOT_FOUND_URL = "/404.html";
export const PAGE_EXTENSION = /\.(md|markdown|html|eta)$/i;
const FILE_EXTENSION = /\.[a-z][a-z0-9]*$/i;

const ORIGIN = "https://site.invalid";
const PLAIN_PATH = /^(?:\/[\w~-][\w.~-]*)*\/?$/;

/** A link that a URL parser would leave as it is: a plain path, or only an anchor. */
const PLAIN_LINK = /^(?=[/#])((?:\/[\w~-][\w.~-]*)*\/?)(?:\?[\w=&.-]*)?(#[\w-]+)?$/;

/** `site/a` for `site/a/b.md`. */
export const folderOf = (filePath: string): string =>
  filePath.slice(0, Math.max(filePath.lastIndexOf("/"), 0));

/** True for `/a/` and `/a.html`, and false for a feed or a stylesheet. */
export function isHtmlUrl(url: string): boolean {
  return /(\/|\.html?)$/i.test(url);
}

/** Where a link leads on the site. */
export interface LinkTarget {
  /** Not percent-encoded, like `page.url`. */
  path: string;
  /** With its `#`, as written. */
  hash: string;
}

/** Where a link on the page at `from` leads. Undefined if it leaves the site, or holds a live expression. */
export function resolveLink(link: string, from: string, basePath = ""): LinkTarget | undefined {
  if (/^\s*(?:[a-z][a-z0-9+.-]*:|[/\\]{2})/i.test(link) || stripExpressions(link) !== link) return undefined;
  const target = follow(link, basePath + from);
  if (!target || !basePath) return target;
  const { path, hash } = target;
  return `${path}/`.startsWith(`${basePath}/`)
    ? { path: path.slice(basePath.length) || "/", hash }
    : undefined;
}

function follow(link: string, from: string): LinkTarget | undefined {
  const plain = PLAIN_LINK.exec(link);
  const path = plain && (plain[1] || (PLAIN_PATH.test(from) && from));
  if (path) return { path, hash: plain[2] ?? "" };
  const url = URL.parse(link, ORIGIN + encodePath(from));
  return url?.origin === ORIGIN ? { path: decodePath(url.pathname), hash: url.hash } : undefined;
}

/** Percent-encodes a site path, such as `page.url`, for a link or a header. */
export function encodePath(path: string): string {
  return PLAIN_PATH.test(path) ? path : encodeURI(path).replace(/[#?$]/g, encodeURIComponent);
}

/** The site path that a link's path stands for. Text that is not valid percent-encoding is kept. */
export function decodePath(path: string): string {
  try {
    return decodeURIComponent(path).normalize();
  } catch {
    return path.normalize();
  }
}

/** The file that a static host would serve for `url`: `/a/` is `/a/index.html`. */
export function fileOfUrl(url: string): string {
  return url.endsWith("/") ? `${url}index.html` : url;
}

/** Reads a path that an author wrote in a permalink or an alias. */
export function readPath(written: string): string {
  const fail = (why: string, hint = "Write a path inside the site, such as /about/."): never =>
    refuse(`the path ${JSON.stringify(written)} ${why}`, hint);
  if (/^[a-z][a-z0-9+.-]*:\/\//i.test(written)) fail("is a full URL");
  if (/[?#]/.test(written)) fail("has a query or a fragment", "Remove it, or write ? as %3F and # as %23.");
  if (/\{[{%]/.test(written)) fail("uses another generator's tags", "Use Eta: /<%= slugify(it.title) %>/.");
  const path = decodePath(written.trim());
  if (path.split(/[/\\]/).includes("..")) fail("climbs out of the site");
  if (/[\x00-\x1f\x7f\\]/.test(path)) fail("holds a control character or a backslash");
  return `/${path}`.replace(/\/(?:\.?\/)+/g, "/").replace(/\/\.$/, "/");
}

/** The URL of a page at `path`: a folder, unless the path names a file other than `index.html`. */
export function pageUrl(path: string): string {
  if (path.endsWith("/index.html")) return path.slice(0, -"index.html".length);
  return path.endsWith("/") || FILE_EXTENSION.test(path) ? path : `${path}/`;
}

/** A `filePath` without its top folder: `/a/b.png` for `site/a/b.png` or `public/a/b.png`. */
export function sourcePathOf(filePath: string): string {
  return filePath.replace(/^[^/]*/, "");
}

/** The URL of a page that sets no permalink, from its `filePath`. */
export function urlOfSource(filePath: string): string {
  const path = `/${filePath.replace(/^site\//, "").replace(PAGE_EXTENSION, "")}`;
  const namesItsOutput = /\.eta$/i.test(filePath) && FILE_EXTENSION.test(path);
  if (namesItsOutput) return pageUrl(path);
  if (path === "/404") return NOT_FOUND_URL;
  return `${path.replace(/\/_?index$/i, "")}/`;
}

/** Spells a path so that `readPath` gives it back, as front matter needs. */
export function escapePath(path: string): string {
  return path.replace(/[%?#]/g, encodeURIComponent);
}
