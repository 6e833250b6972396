// The data, URL and date that Eleventy gives one template.
import { posix } from "node:path";
import type { Data, SiteDate } from "../../../lib/internal.ts";
import { dateInPath, dateText, inZone, partsOf, readDate } from "../dates.ts";
import type { Folder } from "../Folder.ts";
import { listOf, type OldFile, type OldPage, recordOf, tidyUrl } from "../OldSite.ts";
import { asciiSlug } from "./zola.ts";

const DATA_ENDINGS = [".json", ".11tydata.json", ".11tydata.cjs", ".11tydata.mjs", ".11tydata.js"];
export const TEMPLATE = /\.(md|njk|html|liquid)$/;
const POSTS = /^(posts?|blog|articles?)$/;

export const slugify = (text: unknown): string =>
  asciiSlug(
    String(text)
      .replaceAll("&", " and ")
      .replace(/(?<=\w)['’](?=[st]\b)/g, ""),
  );

/** The data files of each folder above a template, then its own, then its front matter. Tags add up. */
export function valuesOf(folder: Folder, file: OldFile, input: string, path: string): Data {
  const names = [posix.basename(input), ...path.split("/").slice(0, -1)];
  const stems = [
    ...names.map((name, depth) => posix.join(input, ...names.slice(1, depth + 1), name)),
    file.from.replace(/\.\w+$/, ""),
  ];
  const layers = [
    ...[...new Set(stems)].flatMap((stem) =>
      DATA_ENDINGS.map((ending) => folder.data(folder.find(stem + ending))),
    ),
    file.data,
  ];
  const computed = Object.entries(
    Object.assign({}, ...layers.map(({ eleventyComputed }) => eleventyComputed)),
  ).filter(([key]) => key === "permalink");
  return {
    ...Object.assign({}, ...layers),
    ...Object.fromEntries(computed),
    tags: layers.flatMap(({ tags }) => listOf([tags])),
  };
}

export function pageOf(folder: Folder, file: OldFile, values: Data, path: string): OldPage {
  const { dir, name } = posix.parse(path.replace(TEMPLATE, ".x"));
  const written = readDate(folder, file, values.date) ?? readDate(folder, file, dateInPath(path));
  const undated = (text: string): string => text.replace(/^.*?\d{4}-\d\d-\d\d-/, "");
  const page = {
    fileSlug: undated(undated(name) === "index" ? posix.basename(dir) : name),
    filePathStem: tidyUrl(`${dir}/${undated(name)}`),
    date: written && inZone(written, undefined),
    outputFileExtension: "html",
  };
  let url = tidyUrl(name === "index" || name === posix.basename(dir) ? `${dir}/` : `${dir}/${name}/`);
  if (values.permalink === false) url = "";
  else if ("permalink" in values) {
    const filled =
      typeof values.permalink === "string"
        ? fill(values.permalink, { ...values, page, date: page.date })
        : undefined;
    if (filled === undefined)
      folder.report.add("url", file.from, `its permalink is computed, and ${url} was assumed`);
    else url = tidyUrl(filled);
  }
  const tags = listOf(values.tags);
  const isPost =
    !values.eleventyExcludeFromCollections &&
    (tags.some((tag) => POSTS.test(tag)) ||
      Boolean(written && dir.split("/").some((part) => POSTS.test(part))));
  return {
    ...file,
    to: path.replace(/\.(njk|liquid)$/, ".html"),
    url,
    values,
    date: dateText(written),
    tags: tags.filter((tag) => !POSTS.test(tag)),
    aliases: listOf([values.aliases, values.redirect_from, values.redirectFrom]),
    draft: values.draft === true,
    isPost,
  };
}

/** Fills in a permalink's variables and usual filters. Nothing if it needs more. */
function fill(pattern: string, data: Data): string | undefined {
  let known = true;
  // What depends on the number of a list's page is left out, as on the first.
  const filled = pattern
    .replace(/\{%-? *if pagination[\s\S]*?endif *-?%\}/g, "")
    .replace(/\{\{-?(.*?)-?\}\}/g, (_, expression: string) => {
      const [name = "", ...filters] = expression.split("|").map((piece) => piece.trim());
      let value = name.split(".").reduce<unknown>((parent, key) => recordOf(parent)[key], data);
      for (const filter of filters) {
        const format = /^date\s*[:(]\s*["'](.*)["']/.exec(filter)?.[1];
        if (value === undefined) break;
        if (/^slug(ify)?$/.test(filter)) value = slugify(value);
        else if (/^(lower|downcase)$/.test(filter)) value = String(value).toLowerCase();
        else
          value =
            format?.includes("%") && value instanceof Date
              ? format.replace(/%(-?\w)/g, (all, letter) => partsOf(value as SiteDate)[letter] ?? all)
              : undefined;
      }
      known &&= value !== undefined;
      return String(value);
    });
  return known && !filled.includes("{%") ? filled : undefined;
}
