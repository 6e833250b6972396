import { type Asset, decodeText, type Plugin, SiteBuilder } from "../lib/internal.ts";
import { NgrokPlugin } from "../plugins/index.ts";
import type { Config } from "./config.ts";

/** The builder for `--dir`. It has no plugin that could change a file, or write a folder. */
export function builderForFolder({ build, plugins }: Partial<Config>): SiteBuilder {
  const appHint: Plugin = {
    version: 1,
    checkSite(_pages, { assets, reporter }) {
      if (isAppWithoutFallback(assets))
        reporter.info?.(
          "Unknown URLs get a 404. If index.html should answer them, as on Cloudflare with no 404.html, add this line to _redirects: /* /index.html 200",
        );
    },
  };
  return new SiteBuilder({ publish: build?.publish, mayQuote: build?.mayQuote }).use([
    appHint,
    new NgrokPlugin(plugins?.ngrok),
  ]);
}

/** Whether the folder looks like a single-page app, and says nothing about other URLs. */
function isAppWithoutFallback(assets: Asset[]): boolean {
  const textAt = (url: string): string =>
    decodeText(assets.find((asset) => asset.url === url)?.bytes ?? Buffer.of(), () => {});
  const pages = assets.filter(({ url }) => url.endsWith(".html"));
  return (
    pages.length <= 3 &&
    !pages.some(({ url }) => url === "/404.html") &&
    /<script/i.test(textAt("/index.html")) &&
    !/^\s*\/\*\s/m.test(textAt("/_redirects"))
  );
}
