import type { Token } from "acorn";
import { rewriteCssUrls } from "../html/css.ts";
import type { Html } from "../html/Html.ts";
import { lazy } from "../util/lazy.ts";
import { isHtmlUrl, resolveLink } from "../util/urls.ts";
import { isRecord } from "../util/values.ts";
import { type Page, readHtml } from "./Page.ts";

const acorn = lazy<typeof import("acorn")>("acorn");

/** What a file refers to, as parsers find it. */
export interface References {
  /** What a browser loads or follows. */
  links: string[];
  /** Strings that may be paths, such as a script's `"data.json"`. They can hide a file, and never publish one. */
  strings: string[];
}

/** Where the site lives, so that `https://example.com/docs/a.pdf` is known to be `/a.pdf`. */
export interface Address {
  host: string | undefined;
  basePath: string;
}

const MAY_REFER = /\.(css|[cm]?js|svg|xml|rss|atom|xsl|json|webmanifest)$/i;
const SOURCE_MAP = /^[#@]\s*sourceMappingURL=(\S+)/;

export const mayRefer = (url: string): boolean => isHtmlUrl(url) || MAY_REFER.test(url);

/** The site paths that the file at `url` refers to. `more` adds references that are not in its text. */
export function referencesIn(
  url: string,
  text: string | Page,
  address: Address,
  more?: References,
): References {
  const found: References = { links: [...(more?.links ?? [])], strings: [...(more?.strings ?? [])] };
  const source = (): string => (typeof text === "string" ? text : text.output);
  let from = url;
  if (/\.css$/i.test(url)) readCss(source(), found);
  else if (/\.[cm]?js$/i.test(url)) readScript(source(), found);
  else if (/\.(json|webmanifest)$/i.test(url))
    readJson(source(), /manifest/i.test(url) ? found.links : found.strings);
  else if (mayRefer(url)) {
    const html = isHtmlUrl(url) ? readHtml(text) : readHtml(source(), { xml: true });
    from = pathOf(html.find("base[href]")[0]?.get("href") ?? "", url, address) ?? url;
    readMarkup(html, !isHtmlUrl(url), found);
  }
  const resolved = (links: string[]): string[] => [
    ...new Set(links.flatMap((link) => pathOf(link, from, address) ?? [])),
  ];
  return {
    links: resolved(found.links),
    strings: resolved(found.strings.filter((text) => /\.\w+([?#]|$)/.test(text))),
  };
}

function pathOf(link: string, from: string, { host, basePath }: Address): string | undefined {
  const full = /^\s*(https?:)?\/\//i.test(link) ? URL.parse(link, "https://host.invalid") : undefined;
  if (full && full.host.replace(/^www\./, "") !== host?.replace(/^www\./, "")) return undefined;
  const path = full ? full.pathname : link;
  // A source file's links are written without the base path.
  return (resolveLink(path, from, basePath) ?? resolveLink(path, from))?.path;
}

function readCss(css: string, { links }: References): void {
  rewriteCssUrls(css, (url) => void links.push(url));
  links.push(...(SOURCE_MAP.exec(css.slice(css.lastIndexOf("/*") + 2).replace("*/", " "))?.slice(1) ?? []));
}

function readMarkup(html: Html, isXml: boolean, found: References): void {
  html.rewriteUrls((url) => void found.links.push(url));
  for (const element of html.find("*")) {
    const { name } = element;
    for (const attribute of element.attributes) {
      const value = attribute.raw.includes(".") && element.get(attribute.name);
      if (!value || /^(alt|title|aria-label|download)$/.test(attribute.name)) continue;
      // Pictures for sharing, a podcast's files, and what lazy loaders, lightboxes and our search box read.
      const isLink = /^(url|data-(src|href|url|full|zoom|poster|bg|background)[\w-]*|data-script)$/.test(
        attribute.name,
      );
      const isShared =
        name === "meta" &&
        /image|video|audio|config/i.test(`${element.get("property")} ${element.get("name")}`);
      found[isLink || isShared ? "links" : "strings"].push(value);
      if (attribute.name.startsWith("on")) readScript(value, found);
    }
    if (isXml && /^(loc|url|logo|icon|image:loc)$/.test(name)) found.links.push(element.text);
    if (name !== "script") continue;
    const type = element.get("type") ?? "";
    if (/json|importmap/.test(type))
      readJson(
        element.innerHtml,
        /^importmap|ld\+/.test(type.replace("application/", "")) ? found.links : found.strings,
      );
    else readScript(element.innerHtml, found);
  }
}

/** Imports, `new URL(…)`, workers and the source map are links. Any other string is only that. */
export function readScript(code: string, { links, strings }: References): void {
  const onComment = (_: boolean, text: string): unknown =>
    links.push(...(SOURCE_MAP.exec(text)?.slice(1) ?? []));
  let before = "";
  try {
    for (const token of acorn().tokenizer(code, { ecmaVersion: "latest", allowHashBang: true, onComment })) {
      const { type, value } = token as Token & { value: unknown };
      const isText = type.label === "string" || type.label === "template";
      if (isText)
        (/ (from|import|import \(|new (URL|Worker|SharedWorker) \()$/.test(before) ? links : strings).push(
          String(value),
        );
      before = `${before.slice(-30)} ${isText ? "" : (value ?? type.label)}`;
    }
  } catch {
    // What was read up to a syntax error still counts.
  }
}

function readJson(text: string, into: string[]): void {
  try {
    for (const string of stringsIn(JSON.parse(text))) into.push(string);
  } catch {
    // Then a browser can't read it either.
  }
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(stringsIn) : [];
}
