import { isUtf8 } from "node:buffer";
import type { Asset, Plugin, Problem, SiteBuilder } from "../../../lib/internal.ts";
import { strict, z } from "../../../lib/options.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { compileCss, minifyCss } from "./minify.ts";

const version = z.number().min(1).max(255).optional();
const schema = strict({
  /**
   * The oldest version of each browser to support, such as `{ chrome: 100, safari: 15.4 }`. lightningcss then lowers
   * nesting, adds prefixes and merges rules. Default: none, and only comments and spaces go.
   */
  targets: strict({
    chrome: version,
    edge: version,
    firefox: version,
    safari: version,
    ios_saf: version,
    opera: version,
    samsung: version,
    android: version,
    ie: version,
  }).optional(),
});
export type MinifyCssOptions = z.input<typeof schema>;

/** Minifies stylesheets. One that can't be parsed ships as written, with a warning. */
export class MinifyCssPlugin extends withOptions("minifyCss", schema) implements Plugin {
  onAssetsLoaded(assets: Asset[], builder: SiteBuilder): void {
    for (const asset of assets.filter(({ url }) => /\.css$/i.test(url))) {
      const result = builder.remember(["minified", asset.bytes, this.settings], () =>
        minify(asset, this.settings),
      );
      if (result instanceof Uint8Array) asset.bytes = result;
      else builder.warn({ file: asset.filePath, ...result });
    }
  }
}

function minify({ bytes, filePath }: Asset, { targets }: MinifyCssOptions): Uint8Array | Problem {
  try {
    if (!isUtf8(bytes)) throw new Error("it is not UTF-8");
    // The decoder drops a byte-order mark, which the parser would take for part of the first selector.
    const css = new TextDecoder().decode(bytes);
    return Buffer.from(targets ? compileCss(css, filePath, targets) : minifyCss(css, filePath));
  } catch (error) {
    const { message, reason, loc, line } = error as Error & {
      reason?: string;
      line?: number;
      loc?: { line: number };
    };
    return {
      line: loc?.line ?? line,
      message: `this stylesheet ships unminified: ${reason ?? message}`,
      hint: "It works as before. To have it minified, remove old hacks such as *zoom.",
    };
  }
}
