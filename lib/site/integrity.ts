import { hash } from "node:crypto";
import { linksIn } from "../model/links.ts";
import type { Asset, NewAsset, Page } from "../model/Page.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import type { Site } from "./Site.ts";

/**
 * A browser refuses a stylesheet or script whose hash differs from the page's `integrity` attribute. Plugins
 * change files before any page is rendered, so this puts a pinned file's own bytes back afterwards.
 */
export function restorePinned(site: Site, warn: (problem: Problem) => void): void {
  const originalAt = (url: string): NewAsset | undefined => site.originals.find((asset) => asset.url === url);
  const servedAt = (url: string): Asset | undefined => site.assets.find((asset) => asset.url === url);
  /** The sheets that it imports may have been dropped, once they were bundled into it. */
  const restoreImports = (sheet: NewAsset): void => {
    for (const { path } of linksIn(sheet, site.basePath)) {
      const missing = /\.css$/i.test(path) && !servedAt(path) && originalAt(path);
      if (missing && site.assets.push({ ...missing })) restoreImports(missing);
    }
  };

  const checked = new Set<string>();
  for (const output of [...site.pages, ...site.assets].filter(mayPin)) {
    for (const { path, element } of linksIn(output, site.basePath)) {
      const pin = element?.get("integrity");
      if (!pin || checked.size === checked.add(`${path} ${pin}`).size) continue;
      const asset = servedAt(path);
      if (!asset) continue;
      asset.pinned = true;
      if (matches(asset.bytes, pin)) continue;
      asset.bytes = (
        site.originals.find(({ filePath }) => filePath === asset.filePath && isSameKind(filePath, path)) ??
        asset
      ).bytes;
      restoreImports(asset);
      if (!matches(asset.bytes, pin))
        warn({
          file: asset.filePath,
          message:
            "a page pins this file with an integrity hash that is not its own, so browsers will refuse it",
          hint: `Write integrity="sha384-${hash("sha384", asset.bytes, "base64")}".`,
        });
    }
  }
}

/** False for `a.scss` and `a.css`, where the source is not what a browser gets. */
const isSameKind = (a: string, b: string): boolean => a.split(".").at(-1) === b.split(".").at(-1);

function mayPin(output: Page | Asset): boolean {
  if (!isHtmlUrl(output.url)) return false;
  const { buffer, byteOffset, length } = "bytes" in output ? output.bytes : output.outputBytes;
  return Buffer.from(buffer, byteOffset, length).includes("integrity=");
}

function matches(bytes: Uint8Array, pin: string): boolean {
  return ["sha256", "sha384", "sha512"].some((name) =>
    pin.includes(`${name}-${hash(name, bytes, "base64")}`),
  );
}
