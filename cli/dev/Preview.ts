import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import {
  contentOf,
  countOf,
  decodePath,
  digest,
  encodePath,
  type Page,
  type SiteBuilder,
  sourcesOf,
} from "../../lib/internal.ts";
import { problemsOf } from "../../lib/util/problems.ts";
import {
  type EdgeRequest,
  type EdgeResponse,
  previewer,
  type Visitors,
} from "../../plugins/ngrok/commands.ts";
import { withSourcePlaces } from "../launcher/sourcePlaces.ts";
import type { Terminal } from "../terminal.ts";
import { errorPage, type News } from "./browser.ts";

/** How long the files must be quiet: enough for an editor to finish its save, or another generator its folder. */
const SETTLE_MS = { sources: 4, folder: 150 };
const LONGEST_WAIT_MS = 2000;
/** After a page was shown ahead, the full build waits this long, so that the browser gets that page first. */
const HEAD_START_MS = 150;
const MOST_PAGES_AHEAD = 8;

/**
 * The site as the local edge serves it. An edited page is rendered alone, against the last build, and served at once.
 * The full build runs behind it, and gives way to the next edit. Any other change makes requests wait for that build.
 */
export class Preview {
  news: News = { id: "", after: "", changed: [] };
  /** Resolves when requests can be answered. */
  ready: Promise<void> = Promise.resolve();
  onNews: () => void = () => {};
  /** The latest build's edge. */
  visitors: Visitors | undefined;
  readonly #builder: SiteBuilder;
  readonly #edgeForBuild: ReturnType<typeof previewer>;
  readonly #terminal: Terminal;
  #answer: (request: EdgeRequest, who?: string) => EdgeResponse = () => errorPage([]);
  /** What has changed since the last full build began. An empty path stands for something unknown. */
  #changed = new Set<string>();
  #changes = 0;
  #due = false;
  #behind: { stop: AbortController; done: Promise<void> } | undefined;
  /** Edited pages, by their full paths. */
  #ahead = new Map<string, Page>();
  /** Each asset's digest, by its URL, and every source's path. Undefined unless the last build worked. */
  #built: { assets: Map<string, string>; sources: Set<string> } | undefined;

  constructor(builder: SiteBuilder, terminal: Terminal, who?: string) {
    this.#builder = builder;
    this.#terminal = terminal;
    this.#edgeForBuild = previewer(builder, who);
  }

  answer(request: EdgeRequest, who?: string): EdgeResponse {
    const page = this.#ahead.get(decodePath(request.target.replace(/\?.*/, "")));
    if (!page) return this.#answer(request, who);
    // The edge still decides who gets it, and with which headers.
    const { "if-none-match": _etag, "accept-encoding": _encodings, ...headers } = request.headers;
    const old = this.#answer({ ...request, headers }, who);
    if (old.status !== 200 || !old.body.length) return old;
    const { etag: _, "content-length": _length, ...kept } = old.headers;
    return { ...old, headers: kept, body: page.outputBytes };
  }

  /** Changes that arrive during a build get one more build between them. */
  onChange(path = ""): void {
    this.#changes++;
    this.#changed.add(path);
    this.#behind?.stop.abort();
    if (this.#due) return;
    this.#due = true;
    this.ready = this.ready.then(async () => {
      await Promise.all([this.#quiet(), this.#behind?.done]);
      this.#due = false;
      if (!(await this.#showAhead())) return this.#build();
      const stop = new AbortController();
      if (this.#due) stop.abort();
      const { signal } = stop;
      this.#behind = {
        stop,
        done: sleep(HEAD_START_MS, undefined, { signal }).then(
          () => this.#build(signal),
          () => {},
        ),
      };
    });
  }

  /** Resolves when no build is due or running. */
  async idle(): Promise<void> {
    await this.ready;
    await this.#behind?.done;
  }

  async #quiet(): Promise<void> {
    if (!sourcesOf(this.#builder).top.isPrebuilt) return sleep(SETTLE_MS.sources);
    const deadline = performance.now() + LONGEST_WAIT_MS;
    for (let seen = -1; seen !== this.#changes && performance.now() < deadline; await sleep(SETTLE_MS.folder))
      seen = this.#changes;
  }

  /** False unless all that changed is the text of a few pages. */
  async #showAhead(): Promise<boolean> {
    const builder = this.#builder;
    const sources = this.#built?.sources;
    const { top } = sourcesOf(builder);
    if (!sources || top.isPrebuilt || this.#changed.has("")) return false;
    const edited = [...this.#changed].flatMap((path) => {
      const filePath = top.filePathAt(path);
      const stats = statSync(path, { throwIfNoEntry: false });
      // An editor's own files come and go beside the one that it saves.
      const isScratch =
        /(~|\.sw[a-p])$/.test(path) ||
        (!stats && !sources.has(filePath) && /^site\/.*(\/\d+|\.te?mp[\w.]*|___)$/.test(`${filePath}`));
      return isScratch || stats?.isDirectory() ? [] : filePath;
    });
    if (!edited.length || edited.length > MOST_PAGES_AHEAD) return false;
    const ahead = new Map<string, Page>();
    for (const filePath of edited) {
      const page = await builder.previewPage(filePath);
      if (!page) return false;
      ahead.set(builder.basePath + page.url, page);
    }
    this.#ahead = ahead;
    this.#announce([]);
    return true;
  }

  async #build(signal?: AbortSignal): Promise<void> {
    const builder = this.#builder;
    const terminal = this.#terminal;
    const start = performance.now();
    const covered = this.#changed;
    const before = this.#built?.assets;
    this.#changed = new Set();
    try {
      const pages = await builder.build({ signal }).finally(() => signal?.aborted || terminal.endBuild());
      const said = new Set<string>();
      const edge = this.#edgeForBuild(
        (line) => said.size < said.add(line).size && terminal.warnNow({ message: line }),
      );
      this.visitors = edge;
      this.#answer = (request, who) => edge.handle(request, who);
      const { assets, rendered, basePath } = builder;
      this.#built = {
        assets: new Map(assets.map((asset) => [encodePath(basePath + asset.url), digest(contentOf(asset))])),
        sources: new Set([...pages, ...assets].map(({ filePath }) => filePath)),
      };
      const what = !sourcesOf(builder).top.isPrebuilt
        ? `Built ${countOf(pages.length, "page")} (${rendered} rendered)`
        : `Took ${countOf(assets.length, "file")}`;
      terminal.info(`${what} in ${Math.round(performance.now() - start)} ms`);
    } catch (thrown) {
      for (const path of covered) this.#changed.add(path);
      if (signal?.aborted) return;
      const error = await withSourcePlaces(thrown);
      terminal.error(error);
      this.#answer = () => errorPage(problemsOf(error).map((problem) => terminal.describe(problem)));
      this.#built = undefined;
    }
    this.#ahead = new Map();
    const now = this.#built?.assets;
    this.#announce(
      [...new Set([...(before?.keys() ?? []), ...(now?.keys() ?? [])])].filter(
        (url) => before?.get(url) !== now?.get(url),
      ),
    );
  }

  #announce(changed: string[]): void {
    this.news = {
      id: randomUUID(),
      after: this.news.id,
      changed: changed.length > 200 ? undefined : changed,
    };
    this.onNews();
  }
}
