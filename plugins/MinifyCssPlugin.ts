import { isUtf8 } from "node:buffer";
import type { Asset, Plugin, Problem, SiteBuilder } from "../lib/index.ts";
import { minifyCss } from "./styles/minify.ts";

/** Minifies stylesheets. One that can't be parsed ships as written, with a warning. */
export class MinifyCssPlugin implements Plugin {
  readonly version = "1.0.0";

  onAssetsLoaded(assets: Asset[], builder: SiteBuilder): void {
    for (const asset of assets.filter(({ url }) => /\.css$/i.test(url))) {
      const result = builder.remember(["minified", asset.bytes], () => minify(asset));
      if (result instanceof Uint8Array) asset.bytes = result;
      else builder.warn({ file: asset.filePath, ...result });
    }
  }
}

function minify({ bytes, filePath }: Asset): Uint8Array | Problem {
  try {
    if (!isUtf8(bytes)) throw new Error("it is not UTF-8");
    // The decoder drops a byte-order mark, which the parser would take for part of the first selector.
    return Buffer.from(minifyCss(new TextDecoder().decode(bytes), filePath));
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
