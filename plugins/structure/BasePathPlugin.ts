import { isUtf8 } from "node:buffer";
import {
  decodePath,
  digest,
  encodePath,
  type Page,
  type Plugin,
  readHtml,
  resolveLink,
  rewriteCssUrls,
  type SiteBuilder,
} from "../../lib/internal.ts";
import { HOST } from "../shared/host.ts";
import { homeOf } from "../shared/siteData.ts";

/** Puts the path of `url` in `data/site.yaml` before every link that starts with `/`, for a site that lives under one. */
export class BasePathPlugin implements Plugin {
  readonly version = "1.0.0";
  #prefix: ((link: string) => string | undefined) | undefined;
  /** Changes with all that `#prefix` goes by. */
  #version: string | undefined;
  /** What each page became, by its URL, so that a rebuild reads only the pages that changed. */
  readonly #done = new Map<string, { version: string; bytes: Buffer }>();

  derivePages(builder: SiteBuilder): void {
    builder.basePath = decodePath(homeOf(builder.data).pathname);
    const base = builder.basePath;
    this.#prefix = undefined;
    this.#version = undefined;
    if (!base) return;
    let own: Set<string> | undefined;
    const prefix = (link: string): string | undefined => {
      if (!/^\/(?![/\\])/.test(link) || HOST.of(builder)?.ownPaths.some((prefix) => link.startsWith(prefix)))
        return undefined;
      own ??= new Set([...builder.pages, ...builder.assets].map(({ url }) => url));
      // The author may have written the path in already.
      const hasIt = resolveLink(link, "/", base) && !own.has(resolveLink(link, "/")?.path ?? "");
      return hasIt ? undefined : encodePath(base) + link;
    };
    for (const asset of builder.assets.filter(
      (asset) => /\.(css|html?)$/i.test(asset.url) && isUtf8(asset.bytes),
    )) {
      const text = Buffer.from(asset.bytes).toString();
      asset.bytes = Buffer.from(
        /css$/i.test(asset.url) ? rewriteCssUrls(text, prefix) : String(readHtml(text).rewriteUrls(prefix)),
      );
    }
    // Later plugins may still add pages.
    own = undefined;
    this.#prefix = prefix;
  }

  afterBuildPage(page: Page, builder: SiteBuilder): void {
    if (!this.#prefix) return;
    this.#version ??= digest(
      [builder.basePath, ...[...builder.pages, ...builder.assets].map(({ url }) => url)].join("\n"),
    );
    if (!page.isHtml && !/\.css$/i.test(page.url)) return;
    const version = this.#version + page.outputDigest;
    const known = this.#done.get(page.url);
    if (known?.version === version) page.outputBytes = known.bytes;
    else {
      if (page.isHtml) page.html.rewriteUrls(this.#prefix);
      else page.output = rewriteCssUrls(page.output, this.#prefix);
      this.#done.set(page.url, { version, bytes: page.outputBytes });
    }
  }
}
