// The URL, date and draft status that Hugo gives one content file.
import { posix } from "node:path";
import { type Data, isRecord } from "../../../lib/util/values.ts";
import { dateText, partsOf, readDate } from "../dates.ts";
import type { Folder } from "../Folder.ts";
import { listOf, type OldFile, type OldPage, recordOf, tidyUrl, withMdEnding } from "../OldSite.ts";

const DATE_PARTS: Record<string, string> = {
  year: "Y",
  month: "m",
  monthname: "B",
  day: "d",
  weekday: "w",
  weekdayname: "A",
  yearday: "j",
  2006: "Y",
  "06": "y",
  "01": "m",
  "02": "d",
  1: "-m",
  2: "-d",
  Jan: "b",
  January: "B",
};
const DATE_KEYS = ["date", "publishdate", "pubdate", "published", "lastmod", "modified"];

/** `uglyURLs` is for the whole site, or by section. */
export function isUgly({ uglyurls }: Data, section: string): boolean {
  return uglyurls === true || recordOf(uglyurls)[section.toLowerCase()] === true;
}

/** A text as Hugo puts it in a URL: `My Post` gives `my-post`. */
export function urlize(text: unknown, config: Data): string {
  const plain = config.removepathaccents
    ? String(text).normalize("NFD").replace(/\p{M}/gu, "")
    : String(text);
  const kept = plain
    .trim()
    .replace(/[^\p{L}\p{N}\p{M}\s./\\_#+~@-]/gu, "")
    .replace(/\s*-\s*|\s+/g, "-");
  return config.disablepathtolower ? kept : kept.toLowerCase();
}

export function pageOf(
  folder: Folder,
  file: OldFile,
  values: Data,
  path: string,
  config: Data,
  home: string,
): OldPage {
  const stem = path.replace(/\.\w+$/, "");
  const isList = /(^|\/)_index$/.test(stem) || stem === "index";
  const { dir, base: name } = posix.parse(stem.replace(/(^|\/)_?index$/, ""));
  const dateKeys = listOf(recordOf(config.frontmatter).date ?? DATE_KEYS).flatMap((key) =>
    key === ":default" ? DATE_KEYS : key.toLowerCase(),
  );
  const [, named, rest] = (dateKeys.includes(":filename") && /^(\d{4}-\d\d-\d\d)[-_ ]*(.*)/.exec(name)) || [];
  const date = readDate(
    folder,
    file,
    dateKeys
      .map((key) => (key === ":filename" ? named : values[key]))
      .find((value) => value && value !== true),
    config.timezone,
  );
  const slug = values.slug || rest || undefined;

  const [section = name] = dir.split("/").filter(Boolean);
  const permalinks = recordOf(config.permalinks);
  const patterns = recordOf(
    isList ? permalinks.section : isRecord(permalinks.page) ? permalinks.page : permalinks,
  );
  const pattern = patterns[dir || isList ? section.toLowerCase() : "/"];
  const parts = date ? partsOf(date) : {};
  const tokens: Data = {
    section: dir || isList ? section : "",
    sections: dir,
    title: values.title,
    slug: slug ?? values.title,
    filename: name,
    contentbasename: name,
    slugorfilename: slug ?? name,
    slugorcontentbasename: slug ?? name,
  };
  const fill = (all: string, key: string): string => {
    const value = tokens[key] ?? parts[DATE_PARTS[key] ?? ""]?.replace(key === "yearday" ? /^0+/ : /^/, "");
    if (value === undefined) folder.report.add("url", file.from, `the permalink's ${all} has no value`);
    return String(value ?? "");
  };
  let url = tidyUrl(
    home +
      urlize(
        typeof pattern === "string"
          ? pattern.replace(/:(\w+)/g, fill)
          : `${dir}/${(!isList && slug) || name}/`,
        config,
      ),
  );
  if (values.url) url = tidyUrl((String(values.url).startsWith("/") ? "" : home) + values.url);
  else if (isUgly(config, String(tokens.section)) && url !== `/${home}`)
    url = url.replace(/\/?(?<!\.html)$/, ".html").replace("/.html", ".html");
  if (!/\/$|\.(html?|xml|json|txt|php)$/.test(url)) url += "/";

  const isUnbuilt =
    values.headless || /^(never|link|false)$/.test(String(recordOf(values.build ?? values._build).render));
  const expiry = readDate(folder, file, values.expirydate ?? values.unpublishdate);
  const start = readDate(folder, file, values.publishdate ?? values.pubdate);
  // A page whose own date has not come is held back here too, and then needs no more.
  const isEarly = Number(start) > Date.now() && Number(start) !== Number(date) && !config.buildfuture;
  return {
    ...file,
    to: home + withMdEnding(path),
    url: isUnbuilt ? "" : url,
    values,
    date: dateText(date),
    tags: [],
    aliases: listOf([values.aliases]).map((alias) =>
      alias.startsWith("/") ? alias : posix.join(url, "..", alias),
    ),
    draft: String(values.draft) === "true" || isEarly || Number(expiry) < Date.now(),
    lists: isList ? "folder" : undefined,
  };
}
