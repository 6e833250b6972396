import { posix } from "node:path";
import picomatch from "picomatch";
import type { Data } from "../../../lib/util/values.ts";
import { idFor } from "../../../plugins/content/headings/headings.ts";
import { dateText, readDate } from "../dates.ts";
import { addNamedFile, docsPage, docsSite, readMdx, relink, sidebarOfFolder } from "../docsSites.ts";
import {
  type Generator,
  listOf,
  madePage,
  type OldFile,
  type OldPage,
  recordOf,
  type SidebarEntry,
  tidyUrl,
} from "../OldSite.ts";

const CONFIGS = ["", "website/", "docs/", "site/"].flatMap((place) =>
  ["js", "ts", "mjs", "cjs"].map((ending) => `${place}docusaurus.config.${ending}`),
);
const NUMBER = /(?<=^|\/)\d+\s*[-_.]+\s*(?=[^\d\s_.-])/g;

export const docusaurus: Generator = {
  name: "Docusaurus",
  recognises: (folder) => Boolean(folder.find(...CONFIGS)),
  read(folder) {
    const configFile = folder.find(...CONFIGS) ?? "";
    const root = posix.dirname(configFile);
    const config = folder.data(configFile);
    const at = (path: unknown): string => posix.join(root, String(path));
    const preset = recordOf([config.presets].flat(2).find((entry) => typeof entry === "object"));
    const plugin = [config.plugins]
      .flat()
      .find((entry) => Array.isArray(entry) && /content-docs/.test(String(entry[0]))) as
      | unknown[]
      | undefined;
    const options = recordOf(preset.docs || plugin?.[1]);
    const look = recordOf(config.themeConfig);
    if (!config.title || !(config.presets ?? plugin))
      folder.report.add("assumed", configFile, "the pages are in docs/, and their URLs start with /docs/");
    const [version] = listOf(folder.text(folder.find(at("versions.json"))).match(/[^"[\],\s]+/g));
    const isVersioned = version && options.lastVersion !== "current";
    const docs = at(
      isVersioned ? `versioned_docs/version-${options.lastVersion ?? version}` : (options.path ?? "docs"),
    );
    const styles = listOf([recordOf(preset.theme).customCss]).map((path) =>
      folder.text(folder.find(at(path))),
    );
    const site = docsSite(
      {
        title: config.title,
        description: config.tagline,
        url: config.url && String(config.url).replace(/\/$/, "") + (config.baseUrl ?? ""),
        language: recordOf(config.i18n).defaultLocale,
      },
      {
        accent: /--ifm-color-primary:\s*(#\w+)/.exec(styles.join())?.[1],
        editUrl:
          typeof options.editUrl === "string"
            ? new URL(`${posix.relative(root, docs)}/`, options.editUrl.replace(/\/?$/, "/")).href
            : undefined,
        footer: recordOf(look.footer).copyright,
      },
    );
    for (const name of listOf(config.staticDirectories ?? "static"))
      for (const [from, path] of folder.under(at(name))) site.files.set(`public/${path}`, from);

    const roots = { "@site/": root };
    const pagesIn = (
      place: string,
      { include, exclude }: Data,
      make: (file: OldFile, path: string) => OldPage,
    ): void => {
      const isIncluded = picomatch(listOf(include ?? "**/*.{md,mdx}", /\n/), {
        ignore: listOf(exclude, /\n/),
      });
      for (const [from, path] of folder.under(place)) {
        const file = isIncluded(path) && !/(^|\/)_/.test(path) ? folder.page(from) : undefined;
        if (file) site.pages.push({ ...make(file, path), body: readMdx(folder, file, roots) });
      }
    };
    const byId = new Map<string, string>();
    pagesIn(docs, options, (file, path) => {
      const { id, slug, sidebar_label: navTitle, hide_table_of_contents: hidesContents } = file.data;
      const { dir, name } = posix.parse(path.replace(NUMBER, ""));
      const isIndex =
        /^(index|readme)$/i.test(name) || name.toLowerCase() === posix.basename(dir).toLowerCase();
      byId.set(posix.join(dir, String(id ?? name)), file.from);
      const route = posix.resolve(`/${dir}`, String(slug ?? (isIndex ? "." : (id ?? name))));
      return docsPage(file, path, tidyUrl(`${options.routeBasePath ?? "docs"}/${route}/`), {
        navTitle,
        toc: hidesContents ? false : undefined,
      });
    });
    const docPages = [...site.pages];
    const outside = { nav: false, editUrl: false };
    pagesIn(at("src/pages"), recordOf(preset.pages), (file, path) =>
      docsPage(
        file,
        `pages/${path}`,
        tidyUrl(`${file.data.slug ?? path.replace(/(\bindex)?\.\w+$/, "")}/`),
        outside,
      ),
    );
    const blog = recordOf(preset.blog);
    const blogUrl = tidyUrl(`${blog.routeBasePath ?? "blog"}/`);
    if (preset.blog !== false)
      pagesIn(at(blog.path ?? "blog"), blog, (file, path) => {
        const [, day, name = ""] =
          /^(?:(\d{4}[-/]\d\d[-/]\d\d)[-/])?(.*?)(?:\/index)?\.\w+$/.exec(path) ?? [];
        const url = tidyUrl(`${blogUrl}${file.data.slug ?? `${day?.replaceAll("-", "/") ?? ""}/${name}`}/`);
        return {
          ...docsPage(file, `blog/${path}`, url, { editUrl: false }),
          date: dateText(readDate(folder, file, file.data.date ?? day)),
        };
      });
    for (const [from] of folder.under(at("src/pages")).filter(([from]) => /\.[jt]sx?$/.test(from)))
      folder.report.add("lost", from, "a page that is written in React is not converted");
    relink(site, folder, roots, config.trailingSlash === true);

    const moves = [config.plugins]
      .flat()
      .find((entry) => Array.isArray(entry) && /client-redirects/.test(String(entry[0])));
    const { redirects, ...computed } = recordOf([moves].flat()[1]);
    for (const key of Object.keys(computed))
      folder.report.add("assumed", configFile, `${key} of the redirects plugin gives no redirects`);
    for (const { from, to } of [redirects ?? []].flat().map(recordOf))
      if (!site.pages.find(({ url }) => url === tidyUrl(`${to}/`))?.aliases.push(...listOf([from])))
        folder.report.add("url", String(from), `it led to ${to}`);

    const pageOf = (id: unknown): OldPage | undefined =>
      docPages.find(({ from }) => from === byId.get(String(id).replace(/^version-[^/]+\//, ""))) ??
      folder.report.add("link", configFile, `the sidebar's ${id}`) ??
      undefined;
    const categoryOf = (path: string): Data =>
      folder.data(
        folder.find(
          ...["json", "yml", "yaml"].map((ending) => posix.join(docs, path, `_category_.${ending}`)),
        ),
      );
    /** The page that Docusaurus makes for a category. With no text, ours shows the pages below it too. */
    const indexOf = (label: unknown, link: unknown): OldPage | undefined => {
      const { type, id, slug, title = label, description } = recordOf(link);
      if (type !== "generated-index") return id ? pageOf(id) : undefined;
      const route = String(slug ?? `category/${idFor(String(label))}`).replace(/^\/+|\/+$/g, "");
      const url = tidyUrl(`${options.routeBasePath ?? "docs"}/${route}/`);
      const page = {
        ...madePage(`${route || "index"}.md`, url, { title, description }, undefined),
        front: { editUrl: false },
      };
      site.pages.push(page);
      return page;
    };
    const generated = (place: string): SidebarEntry[] =>
      sidebarOfFolder(docPages, place.replace(/^\.$/, ""), {
        rankOf: (entry) =>
          (typeof entry === "string" ? categoryOf(entry).position : entry.data.sidebar_position) ??
          /(\d+)[-_. ][^/]*\/?$/.exec(typeof entry === "string" ? entry : entry.to)?.[1],
        labelOf: (path) => categoryOf(path).label,
        pageOf: (path) =>
          indexOf(categoryOf(path).label ?? posix.basename(path).replace(NUMBER, ""), categoryOf(path).link),
      });
    const entriesOf = (items: unknown): SidebarEntry[] =>
      [items ?? []].flat().flatMap((item): SidebarEntry[] => {
        const { type, label, id, href, link, dirName, items: inner } = recordOf(item);
        if (typeof item === "string" || id) return [{ label, url: pageOf(id ?? item) }];
        if (type === "autogenerated") return generated(String(dirName));
        if (type === "link") return [{ label, url: String(href) }];
        if (type === "category")
          return [
            {
              label,
              url: indexOf(label, link),
              items: entriesOf(inner),
            },
          ];
        return type
          ? []
          : Object.entries(recordOf(item)).map(([label, inner]) => ({ label, items: entriesOf(inner) }));
      });
    const sidebarFiles = [
      isVersioned ? `versioned_sidebars/version-${version}-sidebars.json` : options.sidebarPath,
      "sidebars.js",
      "sidebars.ts",
      "sidebars.json",
    ];
    const sidebars = Object.entries(folder.data(folder.find(...sidebarFiles.map(at)))).map(
      ([name, items]) => [name, entriesOf(items)] as const,
    );
    site.sidebar = sidebars.flatMap(([, items]) => items);
    if (!site.sidebar.length) site.sidebar = generated("");
    const posts = site.pages.filter(({ date }) => date).reverse();
    if (posts.length) {
      const title = blog.blogTitle ?? "Blog";
      const list = { ...madePage("blog/index.md", blogUrl, { title }, undefined), front: { editUrl: false } };
      site.pages.push(list);
      site.sidebar.push({ label: title, url: list, items: posts });
      site.feeds.push(`${blogUrl}rss.xml`, `${blogUrl}atom.xml`);
    }

    const { logo, items } = recordOf(look.navbar);
    const menu = [items ?? []]
      .flat()
      .map(recordOf)
      .flatMap(({ label, to, href, docId }) => {
        const url = href ?? (docId ? pageOf(docId)?.url : to && tidyUrl(String(to)));
        return label && url ? { label, url } : [];
      });
    const named = (path: unknown): string | undefined => addNamedFile(site, folder, at(`static/${path}`));
    Object.assign(site.settings ?? {}, {
      menu,
      logo: named(recordOf(logo).src),
      favicon: named(config.favicon),
      image: named(look.image),
    });
    return site;
  },
};
