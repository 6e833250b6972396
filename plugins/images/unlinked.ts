import { isUtf8 } from "node:buffer";
import { type Asset, decodePath, type Page, type SiteBuilder } from "../../lib/index.ts";

export const PICTURE = /\.(?:jpe?g|png|gif|webp|avif|tiff?)\b/gi;

/** Those of `originals` that nothing links to, and that no script, feed or `<meta>` names either. */
export function unlinked(originals: Set<Asset>, pages: Page[], builder: SiteBuilder): Set<Asset> {
  const left = new Map([...originals].map((asset) => [asset.url, asset]));
  const named = new Set<string>();
  for (const output of left.size ? [...pages, ...builder.assets] : []) {
    const text =
      "output" in output ? output.output : isUtf8(output.bytes) ? new TextDecoder().decode(output.bytes) : "";
    const endings = [...text.matchAll(PICTURE)];
    for (const { path } of endings.length ? builder.linksIn(output) : []) left.delete(path);
    for (const { 0: ending, index } of endings) {
      const written =
        text
          .slice(Math.max(0, index - 500), index)
          .split(/[\s"'`()<>=,;]/)
          .at(-1) + ending;
      named.add(decodePath(written).replace(/^(\.*\/)+/, ""));
    }
  }
  const endings = new Set([...named].flatMap(tailsOf));
  // Either may be the longer: a full URL ends in the path, and the path ends in a relative link.
  const isNamed = (url: string): boolean =>
    endings.has(url.slice(1)) || tailsOf(url).some((tail) => named.has(tail));
  return new Set([...left.values()].filter(({ url }) => !isNamed(url)));
}

/** `a/b/c`, `b/c` and `c`. */
function tailsOf(path: string): string[] {
  return path.split("/").map((_, index, parts) => parts.slice(index).join("/"));
}
