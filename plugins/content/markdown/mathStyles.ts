// A browser draws MathML by itself, but for what Temml marks with a class: lines, strokes, alignment and script letters.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Page, SiteBuilder } from "../../../lib/internal.ts";

const FOLDER = "/temml";
/** Any class in a formula, but for those that only add a hair of space. */
const NEEDS_STYLES = /<m(?:ath|[a-z]{1,9}) [^>]*class="(?!tml-\w+-pad")/;
const NEEDS_FONT = /class="[^"]*\b(?:mathscr|tml-prime)\b/;

/** Brackets and big operators grow only in a font made for formulas. These are the ones that systems come with. */
const FONTS =
  'math{font-family:"Cambria Math","STIX Two Math","Latin Modern Math","DejaVu Math TeX Gyre","Noto Sans Math",math;font-size:1.1em}';

const packaged = (name: string): Buffer =>
  readFileSync(join(dirname(createRequire(import.meta.url).resolve("temml")), name));

function styles(withFont: boolean): string {
  const css = String(packaged("Temml-Local.css"))
    .replace(/\/\*[\s\S]*?\*\//g, "")
    .replace(/\s+/g, " ");
  return `/*! Temml, MIT licence */${withFont ? css : css.replace(/@font-face ?\{.*?\}/, "")}${FONTS}`;
}

export function linkMathStyles(page: Page, builder: SiteBuilder): void {
  if (!page.isHtml || !NEEDS_STYLES.test(page.output)) return;
  const [place] = page.html.find("link[rel=stylesheet], style, head, body");
  if (!place || page.html.find("link[href]").some((link) => /temml/i.test(link.get("href") ?? ""))) return;
  const withFont = NEEDS_FONT.test(page.output);
  const url = `${FOLDER}/${withFont ? "math-script" : "math"}.css`;
  if (!builder.assets.some((asset) => asset.url === url)) {
    builder.addAsset(url, styles(withFont));
    if (withFont) builder.addAsset(`${FOLDER}/Temml.woff2`, packaged("Temml.woff2"));
  }
  const link = { html: `<link rel="stylesheet" href="${url}">` };
  place.name === "head"
    ? place.append(link)
    : place.name === "body"
      ? place.prepend(link)
      : place.before(link);
}
