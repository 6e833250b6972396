import type { Data } from "../../lib/util/values.ts";

import type { Folder, OldFile } from "./Folder.ts";

export type { OldFile } from "./Folder.ts";
export { recordOf } from "./Folder.ts";

/** How to tell one generator's project, and how to read it. */
export interface Generator {
  name: string;
  recognises(folder: Folder): boolean;
  read(folder: Folder): OldSite;
}

export interface SidebarGroup {
  label?: unknown;
  url?: OldPage | string;
  items?: SidebarEntry[];
}
export type SidebarEntry = OldPage | SidebarGroup;

/** One page of the old site. */
export interface OldPage extends OldFile {
  /** Its new file, under `site/`. */
  to: string;
  /** Not percent-encoded, and without the site's base path. Empty for a page with no output. */
  url: string;
  /** Its front matter with all that it inherits. */
  values: Data;
  /** In a spelling that a build reads, with the zone that it was meant in. */
  date?: string;
  tags: string[];
  aliases: string[];
  draft?: boolean;
  isPost?: boolean;
  /** Set on a page that only lists others: all posts, or the pages of its folder. */
  lists?: "posts" | "folder";
  feedId?: string;
  /** Front matter of ours that it gets. */
  front?: Data;
}

/** What a generator's rules make of a project. */
export interface OldSite {
  facts: {
    title?: unknown;
    description?: unknown;
    url?: unknown;
    language?: unknown;
    author?: unknown;
    languages?: string[];
  };
  /** Default: `blog`. */
  theme?: "blog" | "docs";
  /** More for `data/site.yaml`, such as `logo` and `menu`. */
  settings?: Data;
  sidebar?: SidebarEntry[];
  pages: OldPage[];
  /** Whether it served the files beside its pages even if nothing linked to them. */
  publishesAllFiles?: boolean;
  /** Whether its Markdown has attribute lists, such as `{: .note }`. With `inline`, also `[a](b){ .button }`. */
  hasAttributes?: boolean | "inline";
  /** Whether `{# … #}` is a comment in its Markdown, as in Nunjucks. */
  hasHashComments?: boolean;
  /** Files that are copied as they are, by their new paths. */
  files: Map<string, string>;
  /** Data that had to be read out of code or a configuration, by its new path. */
  data?: Map<string, unknown>;
  feeds: string[];
  /** Each old URL of a tag's or a category's page, with its name. */
  tagUrls: [url: string, name: string][];
  /** Old lists of all tags or categories. */
  tagLists?: string[];
  pageSize?: number;
  /** What the old site's own tags look like. */
  dialect?: "liquid" | "hugo" | "zola";
  /** Whether a plain link may name a page's source file. */
  linksToSources?: boolean;
  /** The id that it gave a heading, where that is not GitHub's. */
  headingId?(text: string): string;
}

export const MARKDOWN = /\.(md|markdown|mkd|mkdn|mdown)$/i;

/** A value as a list of texts. A single text is split at `separator`. */
export function listOf(value: unknown, separator: RegExp = /,/): string[] {
  const items = typeof value === "string" ? value.split(separator) : [value ?? []].flat(2);
  return items.flatMap((item) =>
    typeof item === "object" || item === undefined ? [] : String(item).trim() || [],
  );
}

/** With one slash at the start, none doubled, and no `index.html`. */
export function tidyUrl(path: string): string {
  return `/${path}`.replace(/\/(\.?\/)+/g, "/").replace(/\/index\.html$/, "/");
}

export const withMdEnding = (path: string): string => path.replace(MARKDOWN, ".md");

/** Where a file that is not a page goes: under `site/`, unless a build would take it for a page there. */
export const placeOfFile = (path: string): string =>
  `${/\.(html|eta)$/.test(path) ? "public" : "site"}/${path}`;

/** A page that has no file in the old site, such as a list that its generator made. */
export function madePage(to: string, url: string, values: Data, lists: OldPage["lists"]): OldPage {
  return { from: "", head: "", data: {}, body: "", to, url, values, tags: [], aliases: [], lists };
}
