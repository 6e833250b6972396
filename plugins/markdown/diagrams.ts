// Draws `mermaid` fences as SVG, in the page's own colours.

import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { escapeHtml, type Page, type SiteBuilder } from "../../lib/index.ts";
import { sourceLine } from "../sourceLine.ts";

export const DIAGRAM = '<pre class="mermaid">';

const LIBRARY = "beautiful-mermaid";
const KINDS =
  "Flowcharts, and sequence, state, class, ER and XY diagrams can be drawn. For another kind, add a picture.";
const ABOUT = /^\s*---\n[\s\S]*?\n---|^\s*(?:accTitle|accDescr)\s*:.*$|^\s*%%.*$/gm;

type Drawing = { svg: string } | { fault: string; hint: string };

export async function drawDiagrams(page: Page, builder: SiteBuilder): Promise<void> {
  for (const [index, block] of page.html.find("pre.mermaid").entries()) {
    const source = block.innerHtml
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&quot;", '"')
      .replaceAll("&amp;", "&");
    const drawing = await builder.remember(["diagram", source], () => draw(source));
    if ("svg" in drawing) {
      // Ids must differ from those of the page's other diagrams.
      block.replace({
        html: `<div class="scroll diagram" tabindex="0">${drawing.svg.replace(/( id="|url\(#)/g, `$1d${index}-`)}</div>`,
      });
      continue;
    }
    const line = sourceLine(page, page.content.indexOf(source.trim().split("\n")[0] ?? ""));
    builder.warn({
      file: page.filePath,
      line,
      message: `this diagram shows as text: ${drawing.fault}`,
      hint: drawing.hint,
    });
  }
}

/** It is large and optional, and `require` can't load it. So it is looked for by hand: in the project, and then beside this package. */
async function load(): Promise<typeof import("beautiful-mermaid") | undefined> {
  const folders = [resolve("index.js"), import.meta.url].flatMap(
    (from) => createRequire(from).resolve.paths(LIBRARY) ?? [],
  );
  const entry = folders.map((folder) => join(folder, LIBRARY, "dist/index.js")).find(existsSync);
  return entry && import(pathToFileURL(entry).href);
}

async function draw(source: string): Promise<Drawing> {
  const library = await load();
  if (!library) return { fault: `${LIBRARY} is not installed`, hint: `Run npm install -D ${LIBRARY}.` };
  // The library takes a title for a node, and wants the kind on a line of its own.
  const bare = source
    .replace(ABOUT, "")
    .trim()
    .replace(
      /^((?:graph|flowchart)(?: \w+)?);(.*)/,
      (_, kind, rest) => `${kind}\n${rest.replaceAll(";", "\n")}`,
    )
    .replace(/^(graph|flowchart)$/m, "$1 TD");
  try {
    const svg = library.renderMermaidSVG(bare, {
      bg: "var(--paper, Canvas)",
      fg: "var(--ink, CanvasText)",
      transparent: true,
      padding: 12,
    });
    const words = Array.from(svg.matchAll(/>([^<>]*\w[^<>]*)<\/(?:text|tspan)>/g), ([, text]) => text);
    const title = /^\s*(?:accDescr|accTitle|title)\s*:\s*(.+)$/m.exec(source)?.[1];
    const label = title ? escapeHtml(title) : [...new Set(words)].join(", ").replaceAll('"', "&quot;");
    if (!label) return { fault: "nothing in it can be drawn", hint: "Check its syntax." };
    return { svg: tidy(svg).replace("<svg ", () => `<svg role="img" aria-label="${label}" `) };
  } catch (error) {
    const kind = /^Invalid mermaid header/.test((error as Error).message) && bare.split(/\s/)[0];
    return kind
      ? { fault: `its kind, ${kind}, can't be drawn`, hint: KINDS }
      : { fault: (error as Error).message, hint: "Check its syntax." };
  }
}

/** Drops the web font, which another host would serve, and all that a browser does not need. Its styles are kept to itself. */
function tidy(svg: string): string {
  return svg
    .replace(/<style>[\s\S]*?<\/style>/g, (style) =>
      style
        .replace(/@import url\(.*\);|\/\*[\s\S]*?\*\/|'(Inter|JetBrains Mono)', /g, "")
        .replace(/^\s*(svg|text) \{/gm, ".diagram $1{")
        .replace(/\s+/g, " "),
    )
    .replace(/<[a-z][^<>]*>/g, (tag) =>
      tag
        .replace(/ data-[\w-]+="[^"]*"/g, "")
        .replace(/(\.\d)\d+/g, (all, tenth) => (/opacity/.test(tag) ? all : tenth)),
    )
    .replace(/>\s*\n\s*</g, "><");
}
