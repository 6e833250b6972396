import { type Plugin, refuse } from "../lib/internal.ts";
import { BundlePlugin } from "./assets/bundle/BundlePlugin.ts";
import { ImagesPlugin } from "./assets/images/ImagesPlugin.ts";
import { MinifyCssPlugin } from "./assets/minifyCss/MinifyCssPlugin.ts";
import { LeftoversPlugin } from "./checks/LeftoversPlugin.ts";
import { LinkCheckPlugin } from "./checks/linkCheck/LinkCheckPlugin.ts";
import { FootnotesPlugin } from "./content/footnotes/FootnotesPlugin.ts";
import { HeadingsPlugin } from "./content/headings/HeadingsPlugin.ts";
import { HighlightPlugin } from "./content/highlight/HighlightPlugin.ts";
import { MarkdownPlugin } from "./content/markdown/MarkdownPlugin.ts";
import { ObsidianPlugin } from "./content/obsidian/ObsidianPlugin.ts";
import { RelativeLinksPlugin } from "./content/RelativeLinksPlugin.ts";
import { TitlesPlugin } from "./content/TitlesPlugin.ts";
import { FeedPlugin } from "./generated/FeedPlugin.ts";
import { SitemapPlugin } from "./generated/SitemapPlugin.ts";
import { SearchPlugin } from "./generated/search/SearchPlugin.ts";
import { TwinsPlugin } from "./generated/twins/TwinsPlugin.ts";
import { CachePlugin } from "./output/cache/CachePlugin.ts";
import { BasePathPlugin } from "./structure/BasePathPlugin.ts";
import { GitDatesPlugin } from "./structure/GitDatesPlugin.ts";
import { LanguagesPlugin } from "./structure/languages/LanguagesPlugin.ts";
import { NeighboursPlugin } from "./structure/NeighboursPlugin.ts";
import { NavigationPlugin } from "./structure/navigation/NavigationPlugin.ts";
import { PaginationPlugin } from "./structure/PaginationPlugin.ts";
import { PostsPlugin } from "./structure/PostsPlugin.ts";
import { RedirectsPlugin } from "./structure/RedirectsPlugin.ts";
import { HelpersPlugin } from "./theme/helpers/HelpersPlugin.ts";

/** Each plugin under its key in config.ts, in the order that they run. */
export const STANDARD = {
  cache: CachePlugin,
  // Styles and scripts
  bundle: BundlePlugin,
  minifyCss: MinifyCssPlugin,
  // Markdown
  obsidian: ObsidianPlugin,
  markdown: MarkdownPlugin,
  headings: HeadingsPlugin,
  footnotes: FootnotesPlugin,
  highlight: HighlightPlugin,
  relativeLinks: RelativeLinksPlugin,
  images: ImagesPlugin,
  // The site's shape
  helpers: HelpersPlugin,
  titles: TitlesPlugin,
  posts: PostsPlugin,
  gitDates: GitDatesPlugin,
  languages: LanguagesPlugin,
  pagination: PaginationPlugin,
  redirects: RedirectsPlugin,
  neighbours: NeighboursPlugin,
  navigation: NavigationPlugin,
  search: SearchPlugin,
  feed: FeedPlugin,
  sitemap: SitemapPlugin,
  basePath: BasePathPlugin,
  twins: TwinsPlugin,
  // Checks
  leftovers: LeftoversPlugin,
  linkCheck: LinkCheckPlugin,
};

type Standard = typeof STANDARD;

/** Each standard plugin's options, or `false` to leave it out. `obsidian` is left out unless it is named. */
export type StandardSettings = {
  [Key in keyof Standard]?: ConstructorParameters<Standard[Key]>[0] | boolean;
};

/** Where the set differs from a plugin that is added by hand. */
const DEFAULTS: Record<string, object> = {
  relativeLinks: { moveFiles: true },
  markdown: { definitionLists: true },
};

/**
 * All that a site needs but its outputs. Later releases add to the set, so a site that uses it gets what is new.
 * @example builder.use(plugins.standard({ search: false, feed: { limit: 50 } }))
 */
export function standard(settings: StandardSettings = {}): Plugin[] {
  return Object.entries(STANDARD).flatMap(([key, Class]) => {
    const given = settings[key as keyof Standard] ?? key !== "obsidian";
    if (given === false) return [];
    const options =
      given === true || typeof given === "object" ? { ...DEFAULTS[key], ...(given as object) } : given;
    const plugin: Plugin = new (Class as new (options: unknown) => Plugin)(options);
    if ("options" in plugin || (typeof options === "object" && !Object.keys(options).length)) return plugin;
    return {
      version: 1,
      initialize: () => refuse(`plugins.${key} has no settings`, "Write false to turn it off."),
    };
  });
}
