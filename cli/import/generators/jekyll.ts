import { posix } from "node:path";
import picomatch from "picomatch";
import type { Data } from "../../../lib/util/values.ts";
import { dateText, inZone, partsOf, readDate } from "../dates.ts";
import type { Folder } from "../Folder.ts";
import {
  type Generator,
  listOf,
  MARKDOWN,
  type OldFile,
  type OldPage,
  type OldSite,
  recordOf,
  tidyUrl,
  withMdEnding,
} from "../OldSite.ts";

import { useDocsTheme } from "./justTheDocs.ts";

const CONFIGS = ["_config.yml", "_config.yaml", "_config.toml"];
const STYLES: Record<string, string> = {
  date: "/:categories/:year/:month/:day/:title:output_ext",
  pretty: "/:categories/:year/:month/:day/:title/",
  ordinal: "/:categories/:year/:y_day/:title:output_ext",
  none: "/:categories/:title:output_ext",
};
const DATE_PARTS = {
  year: "Y",
  short_year: "y",
  month: "m",
  i_month: "-m",
  short_month: "b",
  long_month: "B",
  day: "d",
  i_day: "-d",
  y_day: "j",
  short_day: "a",
  long_day: "A",
  hour: "H",
  minute: "M",
  second: "S",
};
const EXCLUDED = [
  "Gemfile",
  "Gemfile.lock",
  "gemfiles",
  "vendor/bundle",
  "vendor/cache",
  "vendor/gems",
  "vendor/ruby",
];
const POST_NAME = /^(\d{2,4}-\d\d?-\d\d?)-(.+)$/;

const slugify = (text: unknown, kept = ""): string =>
  String(text)
    .replace(new RegExp(`[^\\p{M}\\p{L}\\p{Nd}${kept}]+`, "gu"), "-")
    .replace(/^-|-$/g, "");

export const jekyll: Generator = {
  name: "Jekyll",
  recognises: (folder) => Boolean(folder.find(...CONFIGS)) || folder.under("_posts").length > 0,
  read(folder) {
    const config = folder.data(folder.find(...CONFIGS));
    const root = String(config.source ?? ".");
    const cname = folder.text(folder.find("CNAME")).trim();
    const origin = config.url || (cname && `https://${cname}`);
    const site: OldSite = {
      facts: {
        ...config,
        title: config.title ?? config.name,
        url: origin
          ? `${String(origin).replace(/\/$/, "")}${config.baseurl ? tidyUrl(String(config.baseurl)) : ""}`
          : undefined,
        language: config.lang ?? config.locale,
        languages: undefined,
      },
      pages: [],
      files: new Map(),
      feeds: [
        tidyUrl(String(recordOf(config.feed).path ?? "feed.xml")),
        ...listOf(recordOf(config.feed).categories).map((name) => `/feed/${name}.xml`),
      ],
      tagUrls: [],
      pageSize: Number(config.paginate) || undefined,
      dialect: "liquid",
      hasAttributes: true,
      headingId: /^kramdown$/i.test(String(recordOf(config.kramdown).input))
        ? (text) =>
            text
              .replace(/^[^a-z]+|[^a-z\d -]/gi, "")
              .replaceAll(" ", "-")
              .toLowerCase() || "section"
        : undefined,
    };
    const collections = Array.isArray(config.collections)
      ? Object.fromEntries(config.collections.map((name) => [name, {}]))
      : recordOf(config.collections);
    const [isExcluded, isIncluded] = [
      [...EXCLUDED, ...listOf(config.exclude)],
      [".htaccess", ...listOf(config.include)],
    ].map(matcherFor);
    const dataFolder = `${config.data_dir ?? "_data"}/`;

    for (const [from, full] of folder.under(root)) {
      const path = config.collections_dir ? full.replace(`${config.collections_dir}/_`, "_") : full;
      const label = /(^|\/)_(posts|drafts)\//.test(path) ? "posts" : /^_([^/]+)\//.exec(path)?.[1];
      const collection = label && (label === "posts" || label in collections) ? label : undefined;
      const isSpecial = /(^|\/)[_.#~]|~$/.test(collection ? path.replace(/(^|\/)_[^/]+\//, "$1") : path);
      if (path.startsWith(dataFolder)) site.files.set(`data/${path.slice(dataFolder.length)}`, from);
      else if ((isSpecial || isExcluded?.(path)) && !isIncluded?.(path)) continue;
      else if (
        folder.hasFrontMatter(from) ||
        (collection === "posts" && /\.(md|markdown|html)$/i.test(path))
      ) {
        const file = folder.page(from);
        const page =
          file && pageOf(folder, file, path, config, collection, recordOf(collections[collection ?? ""]));
        if (page) site.pages.push(page);
      } else if (!collection) site.files.set(`public/${path}`, from);
      else if (recordOf(collections[collection]).output) site.files.set(`public/${path.slice(1)}`, from);
    }

    const archives = recordOf(config["jekyll-archives"]);
    for (const { values } of archives.enabled ? site.pages : []) {
      for (const [one, many] of [
        ["tag", "tags"],
        ["category", "categories"],
      ] as const) {
        const pattern = String(recordOf(archives.permalinks)[one] ?? `/${one}/:name/`);
        for (const name of termsOf(values, one, many))
          site.tagUrls.push([pattern.replace(":name", slugify(name).toLowerCase()), name]);
      }
    }
    // A feed of the site's own says how its entries are named.
    const own = site.pages
      .map(({ body }) => /<(?:entry|item)>[\s\S]*?<(?:id|guid)[^>]*>(.*?)\{\{\s*\w+\.(id|url)\b/.exec(body))
      .find(Boolean);
    for (const page of own ? site.pages.filter(({ feedId }) => feedId) : [])
      page.feedId =
        own?.[2] === "url"
          ? undefined
          : /^[^{]+$/.test(own?.[1] ?? "")
            ? page.feedId?.replace(/^:url$|^(?=\/)/, (all) => own?.[1] + (all && ":path"))
            : page.feedId;
    for (const page of site.pages)
      if (page.feedId?.startsWith("/")) page.feedId = `${site.facts.url ?? ""}${page.feedId}`;
    const navigation =
      folder.data(folder.find(`${dataFolder}navigation.yml`)).main ?? config["navbar-links"] ?? [];
    const links = Array.isArray(navigation)
      ? navigation.map(recordOf)
      : Object.entries(recordOf(navigation)).map(([title, url]) => ({ title, url }));
    const listed = listOf(config.header_pages)
      .flatMap((path) => site.pages.filter(({ from }) => from === path))
      .map(({ values, url }) => ({ title: values.title, url }));
    site.settings = {
      logo: config.logo,
      menu: [...links, ...listed].flatMap(({ title, url }) =>
        title && typeof url === "string" ? { label: title, url: url.includes(":") ? url : tidyUrl(url) } : [],
      ),
      social: listOf([
        recordOf(config.social).links,
        config.github_username && `https://github.com/${config.github_username}`,
      ]),
    };
    useDocsTheme(site, config);
    return site;
  },
};

function matcherFor(patterns: string[]): (path: string) => boolean {
  const globs = patterns.map((pattern) => pattern.replace(/^\.?\/|\/$/g, "")).filter(Boolean);
  return picomatch(
    globs.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true, bash: true },
  );
}

function termsOf(values: Data, one: string, many: string): string[] {
  return values[one] ? listOf([values[one]]) : listOf(values[many], /\s+/);
}

/** Later and more specific scopes win. */
function defaultsFor(path: string, type: string, config: Data): Data {
  const applying = [config.defaults ?? []]
    .flat()
    .map(recordOf)
    .map(({ scope, values }) => ({ ...recordOf(scope), values }) as Data);
  const inScope = ({ path: scope, type: wanted }: Data): boolean =>
    (!wanted || `${wanted}s`.replace(/ss$/, "s") === `${type}s`.replace(/ss$/, "s")) &&
    (!scope || scope === "." || matcherFor([String(scope)])(path));
  const ordered = applying
    .filter(inScope)
    .sort((a, b) => String(a.path ?? "").length - String(b.path ?? "").length);
  return Object.assign({}, ...ordered.map(({ values }) => values));
}

function pageOf(
  folder: Folder,
  file: OldFile,
  path: string,
  config: Data,
  collection: string | undefined,
  settings: Data,
): OldPage {
  const values = { ...defaultsFor(path, collection ?? "pages", config), ...file.data };
  const { dir, name, ext } = posix.parse(path);
  const [, named, rest = name] = (collection && POST_NAME.exec(name)) || [];
  const isPost = collection === "posts";
  // To Ruby's YAML, a bare time with seconds and no zone is in UTC.
  const zone = /^date:\s*\d{4}-\d\d?-\d\d?[T ]+\d\d?:\d\d:\d\d\s*$/m.test(file.head)
    ? undefined
    : config.timezone;
  const written = readDate(folder, file, values.date, zone) ?? readDate(folder, file, named, config.timezone);
  const date = written && inZone(written, config.timezone);
  const categories = [
    ...new Set([
      ...(isPost ? (path.split(/_(?:posts|drafts)\//)[0] ?? "").split("/").filter(Boolean) : []),
      ...termsOf(values, "category", "categories"),
    ]),
  ];

  const style = String(config.permalink ?? "date");
  const suffix =
    style === "pretty" || style.endsWith("/")
      ? "/"
      : style in STYLES || style.endsWith(":output_ext")
        ? ":output_ext"
        : "";
  const ending = MARKDOWN.test(ext) ? ".html" : ext.replace(/\.s[ac]ss/, ".css");
  const ownPattern =
    ending !== ".html"
      ? "/:path/:basename:output_ext"
      : name === "index"
        ? "/:path/"
        : `/:path/:basename${suffix}`;
  const pattern = String(
    values.permalink ??
      settings.permalink ??
      (isPost ? style : collection ? `/:collection/:path${suffix}` : ownPattern),
  );
  const title = slugify(values.slug ?? rest, "._~!$&'()+,;=@");
  const parts = date ? partsOf(date) : {};
  const placeholders: Data = {
    ...Object.fromEntries(Object.entries(DATE_PARTS).map(([key, letter]) => [key, parts[letter]])),
    collection,
    path: collection ? path.replace(/^.*?_[^/]+\/|\.\w+$/g, "") : dir,
    basename: name,
    name: slugify(name).toLowerCase(),
    title,
    slug: slugify(values.slug ?? rest).toLowerCase(),
    categories: [...new Set(categories.map((category) => category.toLowerCase()))].join("/"),
    slugified_categories: categories.map((category) => slugify(category).toLowerCase()).join("/"),
    output_ext: ending,
  };
  const filled = (STYLES[pattern] ?? pattern).replace(/:([a-z_]*[a-z])/g, (all, key) => {
    if (!(key in placeholders)) folder.report.add("url", file.from, `the permalink's ${all} is not known`);
    return String(placeholders[key] ?? "");
  });
  const url = tidyUrl(filled);
  const id = posix.join(posix.dirname(url), String(values.slug ?? rest));
  const separator = String(values.excerpt_separator ?? config.excerpt_separator ?? "").trim();
  return {
    ...file,
    body:
      separator && !/^<!--\s*more\s*-->$/.test(separator)
        ? file.body.replace(separator, "<!-- more -->")
        : file.body,
    to: withMdEnding(
      path.replace(/(^|\/)_drafts\//, "$1posts/_drafts/").replace(/(^|\/)_(?!drafts\/)(?=[^/]+\/)/, "$1"),
    ),
    url: collection && !isPost && !settings.output ? "" : url,
    values: {
      ...values,
      title:
        values.title ??
        (isPost
          ? rest
              .split("-")
              .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
              .join(" ")
          : undefined),
    },
    date: dateText(date),
    tags: [...termsOf(values, "tag", "tags"), ...categories],
    aliases: listOf([values.redirect_from]),
    draft: values.published === false || (isPost && !named && !path.includes("_drafts/")),
    isPost,
    feedId: isPost ? (id === url.replace(/(\/|\.html)$/, "") ? ":url" : id) : undefined,
  };
}
