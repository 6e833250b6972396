import { BuildError, type BuildOptions } from "../lib/index.ts";
import { didYouMean, suggest } from "../lib/suggest.ts";
import type * as plugins from "../plugins/index.ts";

interface BundledOptions {
  /** The policy, the deploy, logins and edge rules. */
  ngrok?: plugins.NgrokOptions;
  /** The output folder. */
  folder?: plugins.FolderOptions;
  /** The cache between runs. */
  cache?: plugins.CacheOptions;
  /** Lists spread over pages, and a page for each tag. */
  pagination?: plugins.PaginationOptions;
  /** Previous and next. */
  neighbours?: plugins.NeighboursOptions;
  /** Dates, slugs, excerpts and full URLs. */
  helpers?: plugins.HelpersOptions;
  /** Anchors and the table of contents. */
  headings?: plugins.HeadingsOptions;
  /** Syntax highlighting. */
  highlight?: plugins.HighlightOptions;
  /** The Atom feed. */
  feed?: plugins.FeedOptions;
  /** `sitemap.xml` and `robots.txt`. */
  sitemap?: plugins.SitemapOptions;
  /** Broken links. */
  linkCheck?: plugins.LinkCheckOptions;
}

/** The shape of `config.ts`. `Own` adds the options of your own plugins. */
export interface Config<Own extends object = object> {
  build: BuildOptions;
  plugins: BundledOptions & Own;
}

const SECTIONS = ["build", "plugins"];
const BUNDLED: (keyof BundledOptions)[] = [
  "ngrok",
  "folder",
  "cache",
  "pagination",
  "neighbours",
  "helpers",
  "headings",
  "highlight",
  "feed",
  "sitemap",
  "linkCheck",
];

/** Catches sections that nothing would read. The builder and each plugin check their own. */
export function checkConfig(config: Partial<Config>): void {
  const problems = [
    ...Object.keys(config)
      .filter((key) => !SECTIONS.includes(key))
      .map((key) => ({ message: `config.ts: unknown setting "${key}"`, hint: didYouMean(key, SECTIONS) })),
    // A name far from all of ours is taken to be for a plugin of the user's own.
    ...Object.keys(config.plugins ?? {})
      .filter((key) => ![undefined, key].includes(suggest(key, BUNDLED)))
      .map((key) => ({
        message: `config.ts: unknown setting "plugins.${key}"`,
        hint: didYouMean(key, BUNDLED),
      })),
  ];
  if (problems.length) throw new BuildError(problems);
}
