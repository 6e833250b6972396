import { isUtf8 } from "node:buffer";
import {
  decodePath,
  encodePath,
  type Page,
  type Plugin,
  readHtml,
  resolveLink,
  rewriteCssUrls,
  type SiteBuilder,
} from "../lib/index.ts";
import { homeOf } from "./support/site.ts";

/** Puts the path of `url` in `data/site.yaml` before every link that starts with `/`, for a site that lives under one. */
export class BasePathPlugin implements Plugin {
  readonly version = "1.0.0";
  #prefix: ((link: string) => string | undefined) | undefined;

  derivePages(builder: SiteBuilder): void {
    builder.basePath = decodePath(homeOf(builder.data).pathname);
    const base = builder.basePath;
    this.#prefix = undefined;
    if (!base) return;
    let own: Set<string> | undefined;
    const prefix = (link: string): string | undefined => {
      if (!/^\/(?![/\\])/.test(link)) return undefined;
      own ??= new Set([...builder.pages, ...builder.assets].map(({ url }) => url));
      // The author may have written the path in already.
      const hasIt = resolveLink(link, "/", base) && !own.has(resolveLink(link, "/")?.path ?? "");
      return hasIt ? undefined : encodePath(base) + link;
    };
    for (const asset of builder.assets.filter(
      ({ url, bytes }) => /\.(css|html?)$/i.test(url) && isUtf8(bytes),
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

  afterBuildPage(page: Page): void {
    if (!this.#prefix) return;
    if (page.isHtml) page.html.rewriteUrls(this.#prefix);
    else if (/\.css$/i.test(page.url)) page.output = rewriteCssUrls(page.output, this.#prefix);
  }
}
