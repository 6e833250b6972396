import { posix } from "node:path";
import picomatch from "picomatch";
import type { Data } from "../../../lib/util/values.ts";
import type { Folder } from "../Folder.ts";
import { constantsIn, literalOf, nodesOf } from "../literals.ts";
import { type Generator, listOf, type OldSite, recordOf, tidyUrl } from "../OldSite.ts";
import { pageOf, slugify, TEMPLATE, valuesOf } from "./eleventyPages.ts";

const CONFIGS = [
  ".eleventy.js",
  ".eleventy.cjs",
  "eleventy.config.js",
  "eleventy.config.mjs",
  "eleventy.config.cjs",
  "eleventy.config.ts",
  "eleventy.config.mts",
  "eleventy.config.cts",
  ".eleventy.ts",
];
/** A configuration that names `dir`, spreads an object or imports a local file may set its folders in code. */
const MAY_SET_FOLDERS = /\bdir\b|Directory|\.\.\.|require\(["']\.|from ["']\./;
const MEDIA = /\.(png|jpe?g|gif|webp|avif|svg|pdf|mp[34]|webm)$/i;

const clean = (path: unknown): string => posix.normalize(String(path)).replace(/^\.?\/+|\/+$|^\.$/g, "");

/** Every setting and call in the configuration that is written out as plain values. */
function configOf(folder: Folder): { settings: Data; calls(name: string): unknown[][]; text: string } {
  const path = folder.find(...CONFIGS);
  const text = folder.attempt(path ?? "", () => folder.script(path)) ?? "";
  const nodes = folder.attempt(path ?? "", () => nodesOf(text)) ?? [];
  const names = constantsIn(nodes);
  const objects = nodes
    .filter(({ type }) => type === "ObjectExpression")
    .map((node) => recordOf(literalOf(node, names)));
  // A list that is looped over stands for each of its items.
  const looped = new Map(
    nodes.flatMap((node) =>
      node.type === "CallExpression" &&
      node.callee.type === "MemberExpression" &&
      node.callee.object.type === "ArrayExpression"
        ? [[text.slice(node.start, node.end), literalOf(node.callee.object) as unknown[]] as const]
        : [],
    ),
  );
  const calls = (name: string): unknown[][] => [
    ...nodes.flatMap((node) =>
      node.type === "CallExpression" && text.slice(node.callee.start, node.callee.end).endsWith(name)
        ? [node.arguments.map((arg) => literalOf(arg, names))]
        : [],
    ),
    ...[...looped].flatMap(([code, items]) => (code.includes(name) ? items.map((item) => [item]) : [])),
  ];
  return { settings: Object.assign({}, ...objects.reverse()), calls, text };
}

export const eleventy: Generator = {
  name: "Eleventy",
  recognises: (folder) =>
    Boolean(folder.find(...CONFIGS)) || folder.text(folder.find("package.json")).includes('"@11ty/eleventy"'),
  read(folder) {
    const { settings, calls, text } = configOf(folder);
    const dir = (key: string, method: string, usual: string): string =>
      String(recordOf(settings.dir)[key] ?? calls(`set${method}Directory`)[0]?.[0] ?? usual);
    // Where the configuration computes it, the folder that holds the layouts or the data is the likeliest.
    const likely = folder.paths
      .map((path) => /^((?:[^/_.][^/]*\/){0,2})_(?:includes|data|layouts)\//.exec(path)?.[1])
      .find((path) => path !== undefined);
    const given = dir(
      "input",
      "Input",
      /--input[= ]([\w./-]+)/.exec(folder.text(folder.find("package.json")))?.[1] ?? "",
    );
    const isComputed = !given && MAY_SET_FOLDERS.test(text);
    const input = clean(given || (isComputed && (likely ?? (folder.under("src").length && "src"))) || ".");
    if (isComputed)
      folder.report.add("assumed", folder.find(...CONFIGS) ?? "", `dir.input is "${input || "."}"`);
    const [includes, layouts, dataFolder] = [
      dir("includes", "Includes", "_includes"),
      dir("layouts", "Layouts", "_includes"),
      dir("data", "Data", "_data"),
    ].map((name) => clean(posix.join(input, name)));
    const site: OldSite = {
      facts: {},
      pages: [],
      files: new Map(),
      data: new Map(),
      feeds: listOf([settings.outputPath]),
      tagUrls: [],
      dialect: "liquid",
      hasHashComments: settings.markdownTemplateEngine === "njk",
      linksToSources: text.includes("InputPathToUrl"),
    };
    if (text.includes("IdAttributePlugin")) site.headingId = slugify;
    else if (text.includes("markdown-it-anchor"))
      site.headingId = (title) =>
        /slugify\s*[:,]/.test(text) ? slugify(title) : title.trim().toLowerCase().replace(/\s+/g, "-");

    const globals: Data = {};
    for (const [from, path] of folder.under(dataFolder ?? "")) {
      const name = path.replace(/\.\w+$/, "");
      if (/\.(json|[cm]?js)$/.test(path))
        globals[name] = /^\s*\[/.test(folder.text(from)) ? [] : folder.data(from);
      if (!/\.[cm]?js$/.test(path)) site.files.set(`data/${path}`, from);
      else if (JSON.stringify(globals[name]) !== "{}") site.data?.set(`data/${name}.yaml`, globals[name]);
      if (/\.[cm]?js$/.test(path))
        folder.report.add("logic", from, "only values that are written out were read");
    }
    const about = Object.assign(
      {},
      settings.metadata,
      ...["meta", "metadata", "site"].map((name) => recordOf(globals[name])),
    );
    const prefix = clean(settings.pathPrefix ?? "");
    const url = about.url ?? about.base;
    site.facts = {
      title: about.title ?? about.siteName ?? about.name,
      description: about.description ?? about.siteDescription,
      author: about.author,
      language: about.language ?? about.lang ?? about.locale,
      url: url && prefix && !url.includes(prefix) ? `${url.replace(/\/$/, "")}/${prefix}` : url,
    };

    for (const [copied] of calls("addPassthroughCopy")) {
      for (const [source, target] of typeof copied === "string"
        ? [[copied, undefined] as const]
        : Object.entries(recordOf(copied))) {
        const { base, isGlob } = picomatch.scan(clean(source));
        const matches = picomatch([clean(source) || ".", `${clean(source)}/**`], { dot: true });
        for (const from of folder.paths.filter((path) => matches(path))) {
          const below = isGlob ? posix.basename(from) : from.slice(base.length);
          site.files.set(
            posix.join(
              "public",
              tidyUrl(
                typeof target === "string"
                  ? `${target}/${below}`.replace(/\/+$/, "")
                  : from.replace(input && `${input}/`, ""),
              ).replace(/\/$/, "/index.html"),
            ),
            from,
          );
        }
      }
    }

    const lines = [".eleventyignore", ".gitignore", `${input}/.eleventyignore`].flatMap((name) =>
      folder.text(folder.find(name)).split("\n"),
    );
    const ignored = [
      ...lines.filter((line) => /^[^#!\s]/.test(line)),
      ...listOf(calls("ignores.add")),
      includes,
      layouts,
      dataFolder,
      dir("output", "Output", "_site"),
    ];
    const isIgnored = picomatch(
      ignored
        .map((line) => clean(line?.trim().replaceAll("\\", "")))
        .filter(Boolean)
        .flatMap((glob) => [glob, `${glob}/**`]),
      { dot: true },
    );
    const formats = listOf(
      settings.templateFormats ?? calls("setTemplateFormats")[0]?.[0] ?? "md,njk,html,liquid",
    );
    const copied = new Set(site.files.values());
    const tagPatterns: string[] = [];
    for (const [from, path] of folder
      .under(input)
      .filter(([from, path]) => !isIgnored(from) && !/(^|\/)\./.test(path))) {
      const isListed = formats.includes(posix.extname(path).slice(1));
      const file = TEMPLATE.test(path) && isListed ? folder.page(from) : undefined;
      const values = file && valuesOf(folder, file, input, path);
      const pagination = recordOf(values?.pagination);
      if (file && values && pagination.alias && pagination.size === 1) {
        const ofTags = /^collections(\.tag\w*)?$/i.test(String(pagination.data));
        if (ofTags)
          tagPatterns.push(
            typeof values.permalink === "string" ? values.permalink : "/tags/{{ tag | slugify }}/",
          );
        site.files.set(`unconverted/${from}`, from);
        folder.report.add(
          "template",
          from,
          ofTags ? "tag pages are now the theme's" : "it makes a page for each item: see each in the manual",
        );
      } else if (file && values) site.pages.push(pageOf(folder, file, values, path));
      else if (!copied.has(from) && (isListed || (input && MEDIA.test(path))))
        site.files.set(`site/${path}`, from);
    }
    const menu = site.pages.flatMap(({ url, values }) => {
      const { key, title = key, order = 0, parent } = recordOf(values.eleventyNavigation);
      return title && url && !parent ? { label: title, url, order: Number(order) } : [];
    });
    site.settings = {
      menu: menu.sort((a, b) => a.order - b.order).map(({ label, url }) => ({ label, url })),
    };
    for (const name of new Set(site.pages.flatMap(({ tags, draft }) => (draft ? [] : tags))))
      for (const pattern of tagPatterns)
        site.tagUrls.push([
          tidyUrl(pattern.replace(/\{\{.*?\}\}/, (tag) => (tag.includes("slug") ? slugify(name) : name))),
          name,
        ]);
    return site;
  },
};
