import { isUtf8 } from "node:buffer";
import type { Asset, Plugin, Problem, SiteBuilder } from "../lib/index.ts";

interface Minified {
  bytes: Uint8Array;
  fault?: Omit<Problem, "file">;
}

/** Minifies stylesheets. One that can't be parsed ships as written, with a warning. */
export class MinifyCssPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly #done = new WeakMap<Uint8Array, Minified>();

  async onAssetsLoaded(assets: Asset[], builder: SiteBuilder): Promise<void> {
    for (const asset of assets.filter(({ url }) => /\.css$/i.test(url))) {
      const result = this.#done.get(asset.bytes) ?? (await minify(asset));
      this.#done.set(asset.bytes, result);
      asset.bytes = result.bytes;
      if (result.fault) builder.warn({ file: asset.filePath, ...result.fault });
    }
  }
}

async function minify({ bytes, filePath }: Asset): Promise<Minified> {
  const { transform, Features } = await import("lightningcss");
  try {
    if (!isUtf8(bytes)) throw new Error("it is not UTF-8");
    // The parser takes a byte-order mark for part of the first selector.
    const code = Buffer.from(new TextDecoder().decode(bytes));
    // Left alone, it rewrites `min-width` queries in a syntax that older browsers drop.
    return {
      bytes: transform({ filename: filePath, code, minify: true, include: Features.MediaQueries }).code,
    };
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number } };
    const hint = "It works as before. To have it minified, remove old hacks such as *zoom.";
    return {
      bytes,
      fault: { line: loc?.line, message: `this stylesheet ships unminified: ${message}`, hint },
    };
  }
}
