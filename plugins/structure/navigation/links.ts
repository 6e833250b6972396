// Helpers for the links that settings and front matter hold.
import {
  Audience,
  decodePath,
  humanize,
  refuse,
  resolveLink,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { loginOf } from "../../shared/host.ts";
import { languageHome, settingsOf } from "../../shared/siteData.ts";
import { labelIn } from "./branches.ts";

/** Each page's link, by its file. */
export const HREFS = new Fact<Record<string, string | undefined>>("links");
/** The key of the audience of each page that is not public, by `lockKeyOf` its URLs. A draft is there by its file too. */
export const CLOSED = new Fact<Record<string, string | undefined>>("closed pages");

/** What the links of a setting depend on. A template's `it` will do. */
type Viewer = Pick<TemplateContext, "data"> & {
  page: { filePath: string; audience: Audience; language?: string; href?: string };
};

export interface MenuLink {
  label: string;
  href: string;
  current: boolean;
  /** Whether some of this page's readers may not open it. */
  locked: boolean;
}

const BRANDS = ["GitHub", "GitLab", "LinkedIn", "YouTube", "RSS", "ORCID", "TikTok", "X"];

/** One key for all spellings of a URL: `/a` for `/a/`, `/a/index.html` and `/a/#b`. */
export const lockKeyOf = (url: string): string =>
  decodePath(url.replace(/[?#].*/, "")).replace(/\/(index\.html)?$/, "");

/** Who may open a URL. Undefined unless it is that of a page behind the login, or of a draft, which nobody may. */
export function readersAt(site: Pick<SiteBuilder, "data">, url: string): Audience | undefined {
  const key = CLOSED.of(site)?.[lockKeyOf(url)];
  return typeof key === "string" ? Audience.fromKey(key) : undefined;
}

/** A link as an author writes it in a setting or in front matter, where a page's file stands for its URL. */
export function linkFor(this: Viewer, written: unknown, from = this.page.filePath): string {
  const link = String(written ?? "");
  const target = /\.(md|markdown)(#|$)/i.test(link) && resolveLink(link, from.replace(/^site/, ""));
  const href = target && HREFS.of(this)?.[`site${target.path}`];
  return href ? href + target.hash : link;
}

/**
 * The links of a setting such as `menu` or `social`: a list of `{ label, url }` or of URLs, a mapping from names to URLs,
 * or a list for each language.
 */
export function linksOf(this: Viewer, setting: string): MenuLink[] {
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
    const readers = paths.map((path) => readersAt(this, path)).find(Boolean) ?? Audience.PUBLIC;
    if (readers === Audience.NOBODY) return [];
    return {
      label: labelIn(language, label) ?? "",
      href,
      current: href === this.page.href,
      locked: !this.page.audience.isWithin(readers),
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
