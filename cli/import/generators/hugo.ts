import picomatch from "picomatch";
import { type Data, isRecord, slugify } from "../../../lib/internal.ts";
import type { Folder } from "../Folder.ts";
import {
  type Generator,
  listOf,
  MARKDOWN,
  type OldPage,
  type OldSite,
  recordOf,
  tidyUrl,
} from "../OldSite.ts";
import { chooseLook } from "./hugoLook.ts";
import { isUgly, pageOf, urlize } from "./hugoPages.ts";
import { addBundledFile, addSections, foldersOf } from "./sections.ts";

const CONFIGS = ["hugo", "config"].flatMap((name) =>
  ["toml", "yaml", "yml", "json"].map((ending) => `${name}.${ending}`),
);
const isContent = (path: string): boolean => MARKDOWN.test(path) || /\.html?$/.test(path);

/** Hugo's keys are the same in any letter case. */
function lowered(value: unknown): Data {
  return Object.fromEntries(
    Object.entries(recordOf(value)).map(([key, item]) => [
      key.toLowerCase(),
      isRecord(item) ? lowered(item) : item,
    ]),
  );
}

function configOf(folder: Folder): Data {
  const config = lowered(folder.data(folder.find(...CONFIGS)));
  for (const [path, name] of [...folder.under("config/_default"), ...folder.under("config/production")]) {
    const [key = "", language] = name.toLowerCase().split(".").slice(0, -1);
    const data = lowered(folder.data(path));
    if (key === "hugo" || key === "config") Object.assign(config, data);
    else if (!language) config[key] = { ...recordOf(config[key]), ...data };
    else if (key === "languages") config.languages = { ...recordOf(config.languages), [language]: data };
  }
  return config;
}

export const hugo: Generator = {
  name: "Hugo",
  recognises: (folder) =>
    Boolean(folder.find(...CONFIGS.slice(0, 4))) ||
    folder.under("config/_default").length > 0 ||
    (Boolean(folder.find(...CONFIGS)) &&
      (folder.under("content").length > 0 || "contentdir" in configOf(folder))),
  read(folder) {
    const config = configOf(folder);
    const first = String(config.defaultcontentlanguage ?? "en").toLowerCase();
    const languages = { [first]: {}, ...recordOf(config.languages) };
    const codes = Object.keys(languages).filter(
      (code) => !recordOf(languages[code]).disabled && !listOf(config.disablelanguages).includes(code),
    );
    const own = { ...config, ...recordOf(languages[first]) };
    const params = { ...recordOf(config.params), ...recordOf(own.params) };
    const site: OldSite = {
      facts: {
        title: own.title,
        description: params.description,
        url: /^http/.test(String(config.baseurl)) ? config.baseurl : undefined,
        author: params.author ?? config.author,
        language: codes.length > 1 ? first : (config.languagecode ?? config.locale ?? first),
        languages: codes.length > 1 ? codes : undefined,
      },
      pages: [],
      files: new Map(),
      feeds: [],
      tagUrls: [],
      tagLists: [],
      pageSize: Number(recordOf(config.pagination).pagersize ?? config.paginate) || undefined,
      dialect: "hugo",
      hasAttributes: true,
    };
    for (const name of listOf(config.staticdir ?? "static"))
      for (const [from, path] of folder.under(name)) site.files.set(`public/${path}`, from);
    for (const [from, path] of folder.under(String(config.datadir ?? "data")))
      site.files.set(`data/${path}`, from);
    for (const code of codes) {
      const home =
        code === first && !(config.defaultcontentlanguageinsubdir && codes.length > 1) ? "" : `${code}/`;
      readLanguage(folder, site, { ...config, ...recordOf(languages[code]) }, home, (path) => {
        const suffix = /\.([\w-]+)(\.\w+)$/.exec(path);
        if (suffix && (suffix[1] ?? "").toLowerCase() in languages)
          return suffix[1]?.toLowerCase() === code ? path.replace(suffix[0], suffix[2] ?? "") : undefined;
        return code === first || recordOf(languages[code]).contentdir || !isContent(path) ? path : undefined;
      });
    }
    if (codes.length > 1) site.pages.find(({ url }) => url === "/")?.aliases.push(`/${first}/`);
    chooseLook(site, own, params);
    return site;
  },
};

/** Whether an entry of `cascade` is for a content file, by its target's path and kind. */
function appliesTo(file: string, cascade: Data): boolean {
  const { path, kind, environment } = recordOf(cascade.target ?? cascade._target);
  const stem = `/${file.toLowerCase().replace(/(\/?_?index)?\.\w+$/, "")}`;
  const facts = [
    [path, [stem, `/${file.toLowerCase()}`]],
    [kind, [/(^|\/)_index\./.test(file) ? (stem === "/" ? "home" : "section") : "page"]],
    [environment, ["production"]],
  ] as const;
  return facts.every(
    ([glob, values]) => !glob || values.some((value) => picomatch.isMatch(value, String(glob).toLowerCase())),
  );
}

/** `pathIn` gives a file's path without its language, or nothing if it is in another. */
function readLanguage(
  folder: Folder,
  site: OldSite,
  config: Data,
  home: string,
  pathIn: (path: string) => string | undefined,
): void {
  const ignored = listOf([config.ignorefiles]).flatMap(
    (pattern) => folder.attempt("ignoreFiles", () => new RegExp(pattern)) ?? [],
  );
  const entries = folder.under(String(config.contentdir ?? "content")).flatMap(([from, below]) => {
    const path =
      /(^|\/)[.#]|~$/.test(below) || ignored.some((pattern) => pattern.test(`/${from}`))
        ? undefined
        : pathIn(below);
    return path ? { from, path } : [];
  });
  const indexes = (pattern: RegExp): Map<string, string> =>
    new Map(
      entries.filter(({ path }) => pattern.test(path)).map(({ path }) => [path.replace(/[^/]*$/, ""), path]),
    );
  const leaves = indexes(/\/index\.(md|markdown|html)$/);
  const branches = indexes(/(^|\/)_index\./);
  const files = new Map(
    entries.flatMap(({ from, path }) => (isContent(path) ? [[path, folder.page(from)] as const] : [])),
  );
  const taxonomies = listOf(
    Object.values(recordOf(config.taxonomies ?? { tag: "tags", category: "categories" })),
  );
  const pages: OldPage[] = [];
  for (const [path, file] of files) {
    if (!file) continue;
    // An HTML file with no front matter is served as it is.
    if (!file.head && !MARKDOWN.test(path)) site.files.set(`public/${home}${path}`, file.from);
    else {
      const above = foldersOf(path).map((folder) => lowered(files.get(branches.get(folder) ?? "")?.data));
      const inherited = [config, ...above].flatMap(({ cascade }) => [cascade ?? []].flat().map(lowered));
      const values = Object.assign(
        {},
        ...inherited.filter((cascade) => appliesTo(path, cascade)),
        lowered(file.data),
      );
      const isResource = foldersOf(path).some((folder) => (leaves.get(folder) ?? path) !== path);
      const page = pageOf(folder, file, values, path, config, home);
      pages.push({
        ...page,
        url: isResource ? "" : page.url,
        tags: taxonomies.flatMap((name) => listOf([values[name]])),
      });
    }
  }

  const sectionOf = ({ to }: OldPage): string =>
    /^([^/]+)\/(?!_?index\.)/.exec(to.slice(home.length))?.[1] ?? "";
  const dated = pages.filter((page) => page.date && page.url && !page.lists && sectionOf(page));
  const size = (section: string): number => dated.filter((page) => sectionOf(page) === section).length;
  const sections = [...new Set(dated.map(sectionOf))].sort((a, b) => size(b) - size(a));
  const main = listOf(
    recordOf(config.params).mainsections ??
      config.mainsections ??
      sections.filter((name, index) => !index || /^(posts?|blog|notes?|news|articles?)$/.test(name)),
  );
  for (const page of dated) page.isPost = main.includes(sectionOf(page));

  // A category's own page keeps its URL, and lists what the theme's page for that tag does.
  const terms = new Map(pages.flatMap(({ tags }) => tags).map((term) => [urlize(term, config), term]));
  for (const page of pages.filter(({ lists }) => lists)) {
    const [, taxonomy = "", slug = ""] = /^([^/]+)\/([^/]+)\/_index/.exec(page.to.slice(home.length)) ?? [];
    const term = terms.get(urlize(slug, config));
    if (term && taxonomies.includes(taxonomy) && page.url !== `/${home}tags/${slugify(term)}/`)
      page.front = { paginate: `collections.${term}` };
  }

  addSections(pages, home, (name) =>
    taxonomies.includes(name)
      ? ""
      : tidyUrl(home + urlize(name, config) + (isUgly(config, name) ? ".html" : "/")),
  );
  for (const { from, path } of entries) if (!isContent(path)) addBundledFile(site, pages, from, home + path);
  site.pages.push(...pages);
  site.feeds.push(
    ...pages
      .filter(({ lists, url }) => lists && url)
      .map(({ url }) => url.replace(/(\/|\.html)$/, "/index.xml")),
  );
  for (const name of listOf(config.disablekinds).includes("term") ? [] : taxonomies) {
    const pattern = String(
      recordOf(recordOf(config.permalinks).term ?? config.permalinks)[name] ?? `/${name}/:slug/`,
    );
    site.tagLists?.push(`/${home}${name}/`);
    site.feeds.push(`/${home}${name}/index.xml`);
    for (const term of new Set(pages.flatMap(({ values, draft }) => (draft ? [] : listOf([values[name]]))))) {
      const url = tidyUrl(home + pattern.replace(/:\w+/, urlize(term, config)));
      site.tagUrls.push([isUgly(config, name) ? url.replace(/\/$/, ".html") : url, term]);
      site.feeds.push(`${url}index.xml`);
    }
  }
}
