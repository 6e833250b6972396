import type { Asset, Page } from "../model/Page.ts";

/** Writes or deploys what `prepareOutput` made ready. */
export type Publish = () => unknown;

export type AnyPlugin = PluginOf<never>;

/** Any hook may be async. Hooks are awaited in the order of `use`. `Builder` is always `SiteBuilder`. */
export interface PluginOf<Builder> {
  /** Shown in errors. Defaults to the class's name. */
  name?: string;
  version: string | number;
  /**
   * Promises that the four render hooks read nothing but the page and the builder: no clock, file or counter.
   * A cached page then skips them, if last time they changed nothing and did not use the builder.
   */
  pure?: boolean;
  /** Once, before the first build. Add helpers, markdown-it plugins and front matter rules here. */
  initialize?(builder: Builder): unknown;
  /** Assets are in memory, as bytes. */
  onAssetsLoaded?(assets: Asset[], builder: Builder): unknown;
  /** All is loaded. Add or change data, pages and assets here. */
  beforeBuild?(builder: Builder): unknown;
  /** Runs for all pages before any is rendered. A page's URL, aliases, tags and date follow from the front matter that it leaves. */
  beforeBuildPage?(page: Page, builder: Builder): unknown;
  /** Every page has its URL, tags and date. Make pages from other pages here; each then gets `beforeBuildPage` too. */
  derivePages?(builder: Builder): unknown;
  /** `page.content` is about to go through Eta and Markdown. */
  beforeRenderContent?(page: Page, builder: Builder): unknown;
  /** `page.output` is the rendered body, as layouts and collections will get it. */
  afterRenderContent?(page: Page, builder: Builder): unknown;
  /** `page.output` is about to go into its layouts. */
  beforeRenderLayout?(page: Page, builder: Builder): unknown;
  /** `page.output` is the whole page. */
  afterRenderLayout?(page: Page, builder: Builder): unknown;
  /** The page is finished, whether rendered or taken from the cache. */
  afterBuildPage?(page: Page, builder: Builder): unknown;
  /** Every page is built. Warn, or throw to stop the build before any `afterBuild`. */
  checkSite?(pages: Page[], builder: Builder): unknown;
  /** The site is complete and free of errors. */
  afterBuild?(pages: Page[], builder: Builder): unknown;
  /**
   * Runs after every `afterBuild`. Do all that can fail without changing anything, and return a function
   * that writes or deploys. Those functions run only if every plugin got this far, and never under `dev`.
   */
  prepareOutput?(pages: Page[], builder: Builder): Publish | undefined | Promise<Publish | undefined>;
}
