// What `data/site.yaml` says about the site, for the plugins that need its address, title or languages.
import {
  BuildError,
  decodePath,
  encodePath,
  type Frontmatter,
  type Page,
  parseDate,
  type SiteBuilder,
  type SiteDate,
  type SiteSettings,
} from "../../lib/internal.ts";
import { siteSchema } from "../../lib/options.ts";
import { Fact } from "./Fact.ts";

const UPDATED_KEYS = [
  "updated",
  "lastmod",
  "last_modified_at",
  "modified",
  "lastUpdated",
  "updatedDate",
  "modified_date",
];
const USUAL_LOCAL_URL = "http://localhost:8080";

/** Under `dev`: its server's address. */
export const LOCAL_URL = new Fact<string>("local URL");

/** `data/site.yaml`, over the theme's defaults. With no theme it is unchecked, and a key may hold the author's own data. */
export function settingsOf(data: Record<string, unknown>): SiteSettings {
  return (data.site ?? {}) as SiteSettings;
}

/** A setting, if it has the shape that the schema asks for. */
export function validSetting<Key extends "sidebar" | "redirects">(
  { data }: SiteBuilder,
  key: Key,
): SiteSettings[Key] {
  const value = settingsOf(data)[key];
  return value && siteSchema.shape[key].safeParse(value).success ? value : undefined;
}

/** One of the theme's words, for a plugin. Undefined if the theme has none for that language. */
export function wordIn({ data }: SiteBuilder, language: string | undefined, key: string): string | undefined {
  const words = data.words as Record<string, Record<string, string> | undefined> | undefined;
  const code = language ?? String(settingsOf(data).language);
  return words?.[code]?.[key] ?? words?.[code.replace(/-.*/, "")]?.[key];
}

/** The tag that makes a page a post, on a site with the `posts` feature. */
export const POST_TAG = new Fact<string>("post tag");
export const postTagOf = (site: Pick<SiteBuilder, "data">): string => POST_TAG.of(site) ?? "post";

/** The site's address, with any path that it lives under. */
export function homeOf(data: Record<string, unknown>): URL {
  const written = String(settingsOf(data).url || (LOCAL_URL.of({ data }) ?? USUAL_LOCAL_URL));
  const home = URL.parse(written.includes("://") ? written : `https://${written}`);
  if (home) return home;
  throw new BuildError({
    message: `url in data/site.yaml is not a URL: ${written}`,
    hint: "Write it as https://example.com.",
  });
}

/** When a page last changed: its `updated`, in any generator's spelling, or else its `date`. */
export function updatedOf(frontmatter: Frontmatter): SiteDate | undefined {
  try {
    const written = UPDATED_KEYS.map((key) => frontmatter[key]).find(Boolean);
    return written ? parseDate(written) : frontmatter.date;
  } catch {
    return frontmatter.date;
  }
}

/** `owner` in front matter: a name, or a list of them. */
export const ownersOf = ({ owner }: Record<string, unknown>): string[] =>
  [owner ?? []].flat().flatMap((one) => (one ? String(Object(one).name ?? one) : []));

let lastHome: [written: unknown, start: string] | undefined;

/** A path or a link as a full URL on the site. */
export function absoluteUrl(data: Record<string, unknown>, link: string): string {
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(link)) return link;
  const written = settingsOf(data).url || LOCAL_URL.of({ data });
  if (!lastHome || lastHome[0] !== written) lastHome = [written, homeOf(data).href.replace(/\/$/, "")];
  if (/^\/[\w/.~-]*$/.test(link)) return lastHome[1] + link;
  const [, path = "", rest = ""] = /^\/?([^?#]*)(.*)$/s.exec(link) ?? [];
  return `${lastHome[1]}/${path
    .split("/")
    // Escapes of ' ( ) and & stay, so that the URL is as safe in CSS and in an attribute as it was given.
    .map((part) =>
      part
        .split(/(%2[6-9])/)
        .map((piece, index) => (index % 2 ? piece : encodePath(decodePath(piece)).replaceAll("/", "%2F")))
        .join(""),
    )
    .join("/")}${rest}`;
}

/** Adds a page at `url` whose text is what the template helper `helper` returns, unless the site has its own file there. */
export function addGenerated(
  builder: SiteBuilder,
  url: string,
  helper: string,
  data: Record<string, unknown> = {},
): Page | undefined {
  if ([...builder.pages, ...builder.assets].some((output) => output.url === url)) return undefined;
  const frontmatter = {
    permalink: url,
    layout: false,
    private: false,
    cel: false,
    template: true,
    aliases: [],
    edge: {},
  };
  return builder.addPage({
    filePath: `site${url}.eta`,
    content: `<%~ ${helper}() %>`,
    frontmatter,
    data,
    listed: false,
  });
}

/** Says so when a file that needs the site's address has to do without. */
export function noteMissingUrl(builder: SiteBuilder): void {
  if (settingsOf(builder.data).url || builder.flags.command === "dev") return;
  builder.reporter.info?.(
    `Full URLs start with ${USUAL_LOCAL_URL} until you deploy, or set url in data/site.yaml.`,
  );
}

/** One of the site's languages. */
export interface Language {
  code: string;
  /** In that language. */
  name: string;
  dir: "ltr" | "rtl";
  /** `/fr/`, or `/` for a first language that has no folder. */
  home: string;
}

export const LANGUAGES = new Fact<Language[]>("languages");

/** The site's languages, the default first, or none if it has only one. Takes the builder, from `beforeBuildPage` on, or a template's `it`. */
export function languagesOf(site: Pick<SiteBuilder, "data">): Language[] {
  return LANGUAGES.of(site) ?? [];
}

/** Where a language's pages start, such as `/fr/`. On a site with one language it is `/`. */
export function languageHome(site: Pick<SiteBuilder, "data">, language: string | undefined): string {
  return languagesOf(site).find(({ code }) => code === language)?.home ?? "/";
}

/** Each language, or one `undefined` on a site that has only one. */
export const eachLanguage = (builder: SiteBuilder): (Language | undefined)[] =>
  languagesOf(builder).length ? languagesOf(builder) : [undefined];
