// Helpers for the links that settings and front matter hold.
import { decodePath, humanize, refuse, resolveLink, type TemplateContext } from "../../lib/index.ts";
import { factsOf, languageHome } from "../siteData.ts";
import { labelIn } from "./branches.ts";

interface MenuLink {
  label: string;
  href: string;
  current: boolean;
  /** Whether it leads behind the login. */
  locked: boolean;
}

const BRANDS = ["GitHub", "GitLab", "LinkedIn", "YouTube", "RSS", "ORCID", "TikTok", "X"];

/** The key of a URL in `_locked`, however it is spelt. */
export const lockKeyOf = (url: string): string =>
  decodePath(url.replace(/[?#].*/, "")).replace(/\/(index\.html)?$/, "");

/** A link as an author writes it in a setting or in front matter, where a page's file stands for its URL. */
export function linkFor(this: TemplateContext, written: unknown, from = this.page.filePath): string {
  const link = String(written ?? "");
  const target = /\.(md|markdown)(#|$)/i.test(link) && resolveLink(link, from.replace(/^site/, ""));
  const href = target && (this.data._hrefs as Record<string, string | undefined>)[`site${target.path}`];
  return href ? href + target.hash : link;
}

/**
 * The links of a setting such as `menu` or `social`: a list of `{ label, url }` or of URLs, a mapping from names to URLs,
 * or a list for each language.
 */
export function linksOf(this: TemplateContext, setting: string): MenuLink[] {
  const language = this.page.language ?? factsOf(this.data).language ?? "en";
  const home = languageHome(this, language);
  const given = Object(factsOf(this.data)[setting] || []);
  const list = Array.isArray(given)
    ? given
    : Object.values(given).every(Array.isArray)
      ? (given[language] ?? Object.values(given)[0] ?? [])
      : undefined;
  const entries: unknown[] =
    given instanceof String
      ? [String(given)]
      : (list ?? Object.entries(given).map(([name, url]) => ({ label: nameOf(name), url })));
  return entries.map((entry) => {
    const { label, url } = typeof entry === "string" ? { label: siteOf(entry), url: entry } : Object(entry);
    if (!label || typeof url !== "string")
      refuse(`${setting}: ${JSON.stringify(entry)} is not a link`, "Write { label: About, url: /about/ }.", {
        file: "data/site.yaml",
      });
    const href = /^[^\s:/]+@[^\s/]+$/.test(url)
      ? `mailto:${url}`
      : linkFor.call(this, linkFor.call(this, url, `site${home}`), "site/");
    const locked =
      href.startsWith("/") && (this.data._locked as Record<string, true | undefined>)[lockKeyOf(href)];
    return {
      label: labelIn(language, label) ?? "",
      href,
      current: href === this.page.href,
      locked: Boolean(locked),
    };
  });
}

/** Where a visitor who came in through OAuth or OIDC signs out. Undefined on a page that needs no such login. */
export function signOutUrl(this: TemplateContext): string | undefined {
  const scope = this.data._session;
  return scope === "site" || (scope && this.page.frontmatter.private) ? "/ngrok/logout" : undefined;
}

const nameOf = (word: string): string =>
  BRANDS.find((brand) => brand.toLowerCase() === word.toLowerCase()) ?? humanize(word);

function siteOf(url: string): string | undefined {
  const host = URL.parse(url)?.hostname.replace(/^www\./, "");
  return host
    ? host.replace(/^(\w+)\.com$/, (_, name) => nameOf(name))
    : url.includes("@")
      ? "Email"
      : undefined;
}
