import { type Plugin, refuse } from "../lib/index.ts";
import { BasePathPlugin } from "./BasePathPlugin.ts";
import { BundlePlugin } from "./bundle/BundlePlugin.ts";
import { CachePlugin } from "./cache/CachePlugin.ts";
import { FeedPlugin } from "./FeedPlugin.ts";
import { FootnotesPlugin } from "./footnotes/FootnotesPlugin.ts";
import { GitDatesPlugin } from "./GitDatesPlugin.ts";
import { HeadingsPlugin } from "./headings/HeadingsPlugin.ts";
import { HelpersPlugin } from "./helpers/HelpersPlugin.ts";
import { HighlightPlugin } from "./highlight/HighlightPlugin.ts";
import { ImagesPlugin } from "./images/ImagesPlugin.ts";
import { LeftoversPlugin } from "./LeftoversPlugin.ts";
import { LanguagesPlugin } from "./languages/LanguagesPlugin.ts";
import { LinkCheckPlugin } from "./linkCheck/LinkCheckPlugin.ts";
import { MarkdownPlugin } from "./markdown/MarkdownPlugin.ts";
import { MinifyCssPlugin } from "./minifyCss/MinifyCssPlugin.ts";
import { NeighboursPlugin } from "./NeighboursPlugin.ts";
import { NavigationPlugin } from "./navigation/NavigationPlugin.ts";
import { ObsidianPlugin } from "./obsidian/ObsidianPlugin.ts";
import { PaginationPlugin } from "./PaginationPlugin.ts";
import { PostsPlugin } from "./PostsPlugin.ts";
import { RedirectsPlugin } from "./RedirectsPlugin.ts";
import { RelativeLinksPlugin } from "./RelativeLinksPlugin.ts";
import { SitemapPlugin } from "./SitemapPlugin.ts";
import { SearchPlugin } from "./search/SearchPlugin.ts";
import { TitlesPlugin } from "./TitlesPlugin.ts";
import { TwinsPlugin } from "./twins/TwinsPlugin.ts";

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
