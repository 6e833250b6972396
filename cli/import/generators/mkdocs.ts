import { posix } from "node:path";
import ignore from "ignore";
import type { Data } from "../../../lib/util/values.ts";
import { addNamedFile, docsPage, docsSite, sidebarOfFolder } from "../docsSites.ts";
import type { Folder } from "../Folder.ts";
import {
  type Generator,
  listOf,
  MARKDOWN,
  placeOfFile,
  recordOf,
  type SidebarEntry,
  tidyUrl,
} from "../OldSite.ts";
import { convertPythonMarkdown } from "../text/pythonMarkdown.ts";
import { addBlog } from "./mkdocsBlog.ts";
import { foldersOf } from "./sections.ts";

const CONFIGS = ["mkdocs.yml", "mkdocs.yaml"];
/** Material's names for colours that CSS has no name for, or another colour by. */
const COLOURS: Record<string, string> = {
  blue: "#2094f3",
  indigo: "#4051b5",
  green: "#4cae4f",
  amber: "#ffc105",
  "deep purple": "#7e56c2",
  "light blue": "#02a6f2",
  "light green": "#8bc34b",
  "deep orange": "#ff6e42",
  "blue grey": "#546d78",
  brown: "#795649",
  pink: "#e92063",
};

/** A list of plugins or extensions is written in two ways. This gives each one's options by its name. */
const allOf = (list: unknown): Data =>
  Object.assign(
    {},
    ...[list ?? []].flat().map((entry) => (typeof entry === "string" ? { [entry]: {} } : entry)),
  );

/** Undefined if it is not in use. */
function optionsOf(list: unknown, name: string): Data | undefined {
  const all = allOf(list);
  return name in all ? recordOf(all[name]) : undefined;
}

function configOf(folder: Folder, path: string | undefined, depth = 0): Data {
  const own = folder.data(path);
  const parent =
    depth < 5 && own.INHERIT && folder.find(posix.join(posix.dirname(path ?? ""), String(own.INHERIT)));
  return typeof parent === "string" ? { ...configOf(folder, parent, depth + 1), ...own } : own;
}

export const mkdocs: Generator = {
  name: "MkDocs",
  recognises: (folder) => Boolean(folder.find(...CONFIGS)),
  read(folder) {
    const config = configOf(folder, folder.find(...CONFIGS));
    const docs = posix.normalize(String(config.docs_dir ?? "docs")).replace(/\/$/, "");
    const theme = recordOf(config.theme);
    const repository = String(config.repo_url ?? "").replace(/\/$/, "");
    const editUri = String(
      config.edit_uri ?? (/github|gitlab/.test(repository) ? `edit/master/${docs}/` : ""),
    );
    const palettes = [theme.palette].flat().map(recordOf);
    const colour = listOf([
      palettes.map(({ primary }) => primary),
      palettes.map(({ accent }) => accent),
    ]).find((name) => !/^(black|white|custom|grey)$/.test(name));
    const site = docsSite(
      {
        title: config.site_name,
        description: config.site_description,
        url: config.site_url,
        author: config.site_author,
        language: theme.language ?? theme.locale,
      },
      {
        accent: colour && (COLOURS[colour.replace("-", " ")] ?? colour),
        editUrl: editUri && (editUri.includes("://") ? editUri : repository && `${repository}/${editUri}`),
        footer: config.copyright,
        social: [
          ...new Set(
            listOf([repository, [recordOf(config.extra).social].flat().map((entry) => recordOf(entry).link)]),
          ),
        ],
      },
    );
    site.hasAttributes = "inline";
    site.publishesAllFiles = true;
    const names = [config.markdown_extensions, config.plugins].flatMap((list) => Object.keys(allOf(list)));
    const uses = (name: RegExp): boolean => names.some((one) => name.test(one));
    const blog = optionsOf(config.plugins, "blog") ?? optionsOf(config.plugins, "material/blog");
    site.headingId = (title) =>
      title
        .normalize("NFKD")
        .replace(/[^\w\s-]/g, "")
        .trim()
        .toLowerCase()
        .replace(/[-\s]+/g, "-");

    const bases = listOf(optionsOf(config.markdown_extensions, "pymdownx.snippets")?.base_path);
    const matcherFor = (...lines: unknown[]): ((path: string) => boolean) => {
      const patterns = ignore().add(
        lines.flatMap((some) => listOf(some, /\n/)).map((line) => line.replace(/\s+#.*/, "")),
      );
      return (path) => patterns.ignores(path);
    };
    const isExcluded = matcherFor(
      "/templates/",
      config.exclude_docs,
      optionsOf(config.plugins, "exclude")?.glob,
    );
    const isDraft = matcherFor(config.draft_docs);
    const urlOf = (path: string): string => {
      const stem = path.replace(MARKDOWN, "").replace(/(^|\/)readme$/i, "$1index");
      return tidyUrl(
        config.use_directory_urls === false || /(^|\/)index$/.test(stem) ? `${stem}.html` : `${stem}/`,
      );
    };
    for (const [from, path] of folder.under(docs)) {
      if (/(^|\/)\./.test(path) || isExcluded(path) || from.startsWith(`${theme.custom_dir}/`)) continue;
      const file = MARKDOWN.test(path) ? folder.page(from) : undefined;
      if (!MARKDOWN.test(path) && !isDraft(path)) site.files.set(placeOfFile(path), from);
      if (!file) continue;
      const read = (snippet: string): string | undefined => {
        const found = folder.find(
          ...[...bases, ".", docs, posix.dirname(from)].map((base) => posix.join(base, snippet)),
        );
        return found && !/(^|\/)\.env/.test(found) ? folder.text(found) : undefined;
      };
      const hidden = listOf(file.data.hide);
      const page = docsPage(file, path, urlOf(path), hidden.includes("toc") ? { toc: false } : {});
      // Material's meta plugin gives a folder's pages the keys in its .meta.yml.
      const above = uses(/(^|\/)meta$/)
        ? foldersOf(from).map((name) => folder.data(folder.find(`${name}.meta.yml`)))
        : [];
      site.pages.push({
        ...page,
        values: Object.assign({}, ...above, file.data),
        draft: page.draft || isDraft(path),
        body: convertPythonMarkdown(file.body, read, uses, folder.report.noter(from)),
      });
      const macro = uses(/macros/) && /\{[{%].*?[%}]\}/.exec(site.pages.at(-1)?.body ?? "")?.[0];
      if (macro)
        folder.report.noter(from)("lost", `${macro} shows as written, as do the page's other macros`, macro);
    }
    if (blog) addBlog(site, folder, blog, urlOf);

    const byPath = new Map(site.pages.map((page) => [page.from.slice(docs.length + 1), page]));
    for (const [old, target] of Object.entries(
      recordOf(optionsOf(config.plugins, "redirects")?.redirect_maps),
    ))
      if (!byPath.get(String(target).replace(/#.*/, ""))?.aliases.push(urlOf(old)))
        folder.report.add("url", old, `it led to ${target}`);
    const entriesOf = (nav: unknown): SidebarEntry[] =>
      [nav].flat().flatMap((entry): SidebarEntry[] => {
        const [label, target] =
          typeof entry === "string" ? [undefined, entry] : (Object.entries(recordOf(entry))[0] ?? []);
        if (typeof target === "object") return [{ label, items: entriesOf(target) }];
        const page = byPath.get(posix.normalize(String(target)));
        // MkDocs puts the entry's label above a page that has no top heading.
        if (
          page &&
          label &&
          !page.data.title &&
          !/^# |^=+$|<h1/m.test(page.body.replace(/^```[\s\S]*?^```/gm, ""))
        )
          page.front = { ...page.front, title: label };
        if (page) return [label ? { label, url: page } : page];
        if (/^(\w+:|\/)/.test(String(target))) return [{ label: label ?? target, url: String(target) }];
        const items = sidebarOfFolder(site.pages, String(target), { rankOf: () => undefined });
        if (!items.length) folder.report.add("link", "mkdocs.yml", `nav names ${target}`);
        return items.length ? [{ label: label ?? target, items }] : [];
      });
    if (config.nav) site.sidebar = entriesOf(config.nav);
    for (const key of ["logo", "favicon"])
      Object.assign(site.settings ?? {}, {
        [key]: theme[key] && addNamedFile(site, folder, `${docs}/${theme[key]}`),
      });
    return site;
  },
};
