import type { Asset, Page } from "./Page.ts";
import type { SiteBuilder } from "./SiteBuilder.ts";

/** Writes or deploys what `prepareOutput` made ready. */
export type Publish = () => unknown;

/**
 * Any hook may be async. Hooks are awaited in the order of `use`.
 *
 * For a cached page, the four render hooks are skipped if they only looked last time: they changed
 * nothing, and read neither the rest of the site, the clock nor the environment. All others always run.
 */
export interface Plugin {
  /** Shown in errors. Defaults to the class's name. */
  name?: string;
  version: string | number;
  /** Once, before the first build. Add helpers, markdown-it plugins and front matter rules here. */
  initialize?(builder: SiteBuilder): unknown;
  /** Assets are in memory, as bytes. */
  onAssetsLoaded?(assets: Asset[], builder: SiteBuilder): unknown;
  /** All is loaded. Add or change data, pages and assets here. */
  beforeBuild?(builder: SiteBuilder): unknown;
  /** Runs for all pages before any is rendered. A page's URL, aliases, tags and date follow from the front matter that it leaves. */
  beforeBuildPage?(page: Page, builder: SiteBuilder): unknown;
  /** Every page's facts are settled. Make pages from other pages here; each then gets `beforeBuildPage` too. */
  derivePages?(builder: SiteBuilder): unknown;
  /** `page.content` is about to go through Eta and Markdown. */
  beforeRenderContent?(page: Page, builder: SiteBuilder): unknown;
  /** `page.output` is the rendered body, as layouts and collections will get it. */
  afterRenderContent?(page: Page, builder: SiteBuilder): unknown;
  /** `page.output` is about to go into its layouts. */
  beforeRenderLayout?(page: Page, builder: SiteBuilder): unknown;
  /** `page.output` is the whole page. */
  afterRenderLayout?(page: Page, builder: SiteBuilder): unknown;
  /** The page is finished, whether rendered or taken from the cache. */
  afterBuildPage?(page: Page, builder: SiteBuilder): unknown;
  /** Every page is built. Warn, or throw to stop the build before any `afterBuild`. */
  checkSite?(pages: Page[], builder: SiteBuilder): unknown;
  /** The site is complete and free of errors. */
  afterBuild?(pages: Page[], builder: SiteBuilder): unknown;
  /**
   * Runs after every `afterBuild`. Do all that can fail without changing anything, and return a function
   * that writes or deploys. Those functions run only if every plugin got this far, and never under `dev`.
   */
  prepareOutput?(pages: Page[], builder: SiteBuilder): Publish | undefined | Promise<Publish | undefined>;
}
