// Draws with beautiful-mermaid, for projects that have no Mermaid. It skips what it can't parse, so a picture may be wrong.
import { escapeHtml } from "../../../../lib/internal.ts";
import type { Drawing } from "./mermaid.ts";

const KINDS = "Run npm install -D mermaid@13, which draws every kind.";
const ABOUT = /^\s*---\n[\s\S]*?\n---|^\s*(?:accTitle|accDescr)\s*:.*$|^\s*%%.*$/gm;

export function drawRoughly(
  library: typeof import("beautiful-mermaid"),
  source: string,
  id: string,
): Drawing {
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
    if (!label) return { fault: { message: "nothing in it can be drawn" } };
    const scoped = tidy(svg).replace(/( id="|url\(#)/g, `$1${id}-`);
    return {
      svg: scoped.replace("<svg ", () => `<svg id="${id}" role="img" aria-label="${label}" `),
      notes: [],
    };
  } catch (error) {
    const kind = /^Invalid mermaid header/.test((error as Error).message) && bare.split(/\s/)[0];
    return kind
      ? { fault: { message: `its kind, ${kind}, can't be drawn`, hint: KINDS } }
      : { fault: { message: (error as Error).message } };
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
