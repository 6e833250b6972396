import { isUtf8 } from "node:buffer";
import type { AtRule, Root } from "postcss";
import {
  type Asset,
  BuildError,
  encodePath,
  lazy,
  resolveLink,
  rewriteCssUrls,
} from "../../../lib/internal.ts";

const postcss = lazy<typeof import("postcss").default>("postcss", import.meta.url);

const IMPORT =
  /^(?:url\(\s*(["']?)(.*?)\1\s*\)|(["'])(.*?)\3)\s*(layer\b(?:\(([^)]*)\))?)?\s*(?:supports(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)))?\s*(.*)$/is;

/** A stylesheet with the site's own sheets in place of its `@import`s. `used` gathers those that went into it. */
export function bundleImports(sheet: Asset, sheets: Map<string, Asset>, used: Set<Asset>): string {
  return expand(sheet, sheets, used, []).toString();
}

function expand(sheet: Asset, sheets: Map<string, Asset>, used: Set<Asset>, chain: Asset[]): Root {
  const root = parse(sheet);
  const imports = root.nodes.filter(
    (node): node is AtRule => node.type === "atrule" && /^import$/i.test(node.name),
  );
  const hasNamespace = root.some((node) => node.type === "atrule" && node.name === "namespace");
  // From the last, since an @import that must stay is ignored by browsers if any rule stands before it.
  for (const rule of hasNamespace ? [] : imports.reverse()) {
    const [, , inUrl, , inQuotes, layer, layerName = "", supports, media] = IMPORT.exec(rule.params) ?? [];
    const imported = sheets.get(resolveLink(inUrl ?? inQuotes ?? "", sheet.url)?.path ?? "");
    if (!imported || !isUtf8(imported.bytes) || (imported.private && !sheet.private)) break;
    if ([...chain, sheet].includes(imported)) {
      throw new BuildError({
        file: sheet.filePath,
        line: rule.source?.start?.line,
        message: `this @import of ${imported.url} goes in a circle`,
        hint: "Remove it.",
      });
    }
    const within = new Set<Asset>();
    const inner = expand(imported, sheets, within, [...chain, sheet]);
    if (inner.some((node) => node.type === "atrule" && /^(import|namespace)$/i.test(node.name))) break;
    inner.walkAtRules("charset", (charset) => void charset.remove());

    let css = rebased(inner.toString(), imported.url, sheet.url);
    if (layer) css = `@layer ${layerName} {\n${css}\n}`;
    if (supports) css = `@supports ${supports} {\n${css}\n}`;
    if (media) css = `@media ${media} {\n${css}\n}`;
    rule.replaceWith(postcss().parse(`${css}\n`, { map: false }));
    for (const asset of [imported, ...within]) used.add(asset);
  }
  return root;
}

function parse({ bytes, filePath }: Asset): Root {
  try {
    return postcss().parse(new TextDecoder().decode(bytes), { map: false });
  } catch (error) {
    const { reason, line } = error as { reason: string; line: number };
    throw new BuildError({
      file: filePath,
      line,
      message: `invalid CSS: ${reason}`,
      hint: "Close every bracket, quote and comment.",
    });
  }
}

/** Keeps relative URLs pointing where they did. */
function rebased(css: string, from: string, to: string): string {
  if (from.replace(/[^/]*$/, "") === to.replace(/[^/]*$/, "")) return css;
  return rewriteCssUrls(css, (url) => {
    const target = /^[^/#]/.test(url) && resolveLink(url, from);
    return target ? encodePath(target.path) + url.replace(/^[^?#]*/, "") : undefined;
  });
}
