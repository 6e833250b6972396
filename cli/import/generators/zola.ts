import { posix } from "node:path";
import anyAscii from "any-ascii";
import picomatch from "picomatch";
import { dateInPath, dateText, readDate } from "../dates.ts";
import { type Generator, listOf, type OldPage, type OldSite, recordOf, tidyUrl } from "../OldSite.ts";
import { addBundledFile, addSections } from "./sections.ts";

const CONFIGS = ["zola.toml", "config.toml"];
const DATED_NAME = /^(\d{4}-\d\d-\d\d(?:T[\d:.]+(?:Z|[-+][\d:]+))?)\s*[-_]\s*(.+)$/;

export const asciiSlug = (text: string): string =>
  anyAscii(text)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");

function slugifier(mode: unknown, isAnchor = false): (text: string) => string {
  if (mode !== "safe" && mode !== "off") return asciiSlug;
  if (isAnchor) return (text) => text.replaceAll(" ", "_");
  return (text) => (mode === "off" ? text : text.replace(/[<>:"/\\|?*]|[ .]+$/g, ""));
}

export const zola: Generator = {
  name: "Zola",
  recognises: (folder) => "base_url" in folder.data(folder.find(...CONFIGS)),
  read(folder) {
    const config = folder.data(folder.find(...CONFIGS));
    const modes = recordOf(config.slugify);
    const first = String(config.default_language ?? "en");
    const others = Object.keys(recordOf(config.languages)).filter((code) => code !== first);
    const feedNames = listOf(config.feed_filenames ?? config.feed_filename ?? "atom.xml").filter((name) =>
      name.endsWith(".xml"),
    );
    const site: OldSite = {
      facts: {
        ...config,
        url: /^http/.test(String(config.base_url)) ? config.base_url : undefined,
        language: first,
        languages: others.length ? [first, ...others] : undefined,
      },
      pages: [],
      files: new Map(folder.under("static").map(([from, path]) => [`public/${path}`, from])),
      feeds: config.generate_feeds || config.generate_feed ? feedNames.map((name) => `/${name}`) : [],
      tagUrls: [],
      tagLists: [],
      dialect: "zola",
      headingId: slugifier(modes.anchors, true),
    };
    const isIgnored = picomatch(
      listOf([config.ignored_content]).flatMap((glob) => [glob, `**/${glob}`]),
      { dot: true },
    );
    const entries = folder.under("content").filter(([, path]) => !isIgnored(path) && !/(^|\/)\./.test(path));

    for (const [from, below] of entries) {
      const file = below.endsWith(".md") ? folder.page(from) : undefined;
      if (!file) continue;
      const values = file.data;
      const language = others.find((code) => below.endsWith(`.${code}.md`));
      const path = language ? `${language}/${below.replace(`.${language}.md`, ".md")}` : below;
      const isSection = posix.basename(path) === "_index.md";
      const { dir, base } = posix.parse(path.replace(/((^|\/)_?index)?\.md$/, ""));
      const [, named, rest = base] = DATED_NAME.exec(base) ?? [];
      const name = isSection
        ? base
        : slugifier(modes.paths)(String(values.slug ?? (modes.paths_keep_dates ? base : rest)));
      const url = values.render === false ? "" : tidyUrl(`${values.path ?? `${dir}/${name}`}/`);
      const date = isSection ? undefined : readDate(folder, file, values.date ?? named ?? dateInPath(url));
      const terms = Object.entries(recordOf(values.taxonomies)).flatMap(([taxonomy, names]) =>
        listOf([names]).map((term) => [taxonomy, term] as const),
      );
      for (const [taxonomy, term] of values.draft ? [] : terms) {
        const list = tidyUrl(
          `${language ?? ""}/${config.taxonomy_root ?? ""}/${slugifier(modes.taxonomies)(taxonomy)}/`,
        );
        const page = `${list}${slugifier(modes.taxonomies)(term)}/`;
        site.tagLists?.push(list);
        site.tagUrls.push([page, term]);
        if (
          [config.taxonomies]
            .flat()
            .some((entry) => recordOf(entry).name === taxonomy && recordOf(entry).feed)
        )
          site.feeds.push(...feedNames.map((feed) => page + feed));
      }
      if (values.generate_feeds || values.generate_feed)
        site.feeds.push(...feedNames.map((feed) => url + feed));
      site.pageSize ??= Number(values.paginate_by) || undefined;
      site.pages.push({
        ...file,
        to: path,
        url,
        values,
        date: dateText(date),
        tags: terms.map(([, term]) => term),
        aliases: listOf([values.aliases]),
        draft: values.draft === true,
        isPost: Boolean(date && url),
        lists: isSection ? "folder" : undefined,
      } satisfies OldPage);
    }
    const front = site.pages.find(({ to }) => to === "_index.md")?.values;
    site.facts = {
      ...site.facts,
      title: config.title ?? front?.title,
      description: config.description ?? front?.description,
    };
    // A section's draft flag covers all in it.
    for (const { to } of site.pages.filter(({ lists, draft }) => lists && draft))
      for (const page of site.pages) page.draft ||= page.to.startsWith(to.replace("_index.md", ""));
    addSections(site.pages, "", () => "");
    for (const [from, path] of entries)
      if (!path.endsWith(".md")) addBundledFile(site, site.pages, from, path);
    return site;
  },
};
