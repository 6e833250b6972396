// Helpers for the links that settings and front matter hold.
import { decodePath, humanize, refuse, resolveLink, type TemplateContext } from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { loginOf } from "../../shared/host.ts";
import { languageHome, settingsOf } from "../../shared/siteData.ts";
import { labelIn } from "./branches.ts";

/** Each page's link, by its file. */
export const HREFS = new Fact<Record<string, string | undefined>>("links");
/** The pages that a link can't simply lead to, by `lockKeyOf` their URLs. A draft is there by its file too. */
export const CLOSED = new Fact<Record<string, "locked" | "draft" | undefined>>("closed pages");

export interface MenuLink {
  label: string;
  href: string;
  current: boolean;
  /** Whether it leads behind the login. */
  locked: boolean;
}

const BRANDS = ["GitHub", "GitLab", "LinkedIn", "YouTube", "RSS", "ORCID", "TikTok", "X"];

/** One key for all spellings of a URL: `/a` for `/a/`, `/a/index.html` and `/a/#b`. */
export const lockKeyOf = (url: string): string =>
  decodePath(url.replace(/[?#].*/, "")).replace(/\/(index\.html)?$/, "");

/** A link as an author writes it in a setting or in front matter, where a page's file stands for its URL. */
export function linkFor(this: TemplateContext, written: unknown, from = this.page.filePath): string {
  const link = String(written ?? "");
  const target = /\.(md|markdown)(#|$)/i.test(link) && resolveLink(link, from.replace(/^site/, ""));
  const href = target && HREFS.of(this)?.[`site${target.path}`];
  return href ? href + target.hash : link;
}

/**
 * The links of a setting such as `menu` or `social`: a list of `{ label, url }` or of URLs, a mapping from names to URLs,
 * or a list for each language.
 */
export function linksOf(this: TemplateContext, setting: string): MenuLink[] {
  const language = this.page.language ?? settingsOf(this.data).language ?? "en";
  const home = languageHome(this, language);
  const given = Object(settingsOf(this.data)[setting] || []);
  const list = Array.isArray(given)
    ? given
    : Object.values(given).every(Array.isArray)
      ? (given[language] ?? Object.values(given)[0] ?? [])
      : undefined;
  const entries: unknown[] =
    given instanceof String
      ? [String(given)]
      : (list ?? Object.entries(given).map(([name, url]) => ({ label: nameOf(name), url })));
  return entries.flatMap((entry) => {
    const { label, url } = typeof entry === "string" ? { label: siteOf(entry), url: entry } : Object(entry);
    if (!label || typeof url !== "string")
      refuse(`${setting}: ${JSON.stringify(entry)} is not a link`, "Write { label: About, url: /about/ }.", {
        file: "data/site.yaml",
      });
    const href = /^[^\s:/]+@[^\s/]+$/.test(url)
      ? `mailto:${url}`
      : linkFor.call(this, linkFor.call(this, url, `site${home}`), "site/");
    const paths = /^\w+:/.test(href) ? [] : href.startsWith("/") ? [href] : [home + href, `/${href}`];
    const state = paths.map((path) => CLOSED.of(this)?.[lockKeyOf(path)]).find(Boolean);
    if (state === "draft") return [];
    return {
      label: labelIn(language, label) ?? "",
      href,
      current: href === this.page.href,
      locked: state === "locked",
    };
  });
}

/** Where a visitor who came in through OAuth or OIDC signs out. Undefined on a page that needs no such login. */
export function signOutUrl(this: TemplateContext): string | undefined {
  return this.page.audience.isPublic ? undefined : loginOf(this)?.signOutUrl;
}

const nameOf = (word: string): string =>
  BRANDS.find((brand) => brand.toLowerCase() === word.toLowerCase()) ?? humanize(word);

export function siteOf(url: string): string | undefined {
  const host = URL.parse(url)?.hostname.replace(/^www\./, "");
  return host
    ? host.replace(/^(\w+)\.com$/, (_, name) => nameOf(name))
    : url.includes("@")
      ? "Email"
      : undefined;
}
