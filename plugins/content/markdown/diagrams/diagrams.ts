// Draws `mermaid` fences as SVG, with whichever library the project has installed.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { digest, type HtmlElement, type Page, type SiteBuilder } from "../../../../lib/internal.ts";

import { lineOfBlock } from "../../../shared/sourceLine.ts";
import { drawRoughly } from "./beautifulMermaid.ts";
import { type Drawing, draw } from "./mermaid.ts";

export const DIAGRAM = '<pre class="mermaid">';
const INSTALL = "Run npm install -D mermaid@13.";

interface Package {
  version: string;
  url: string;
}

export const sourceOfDiagram = (block: HtmlElement): string =>
  block.innerHtml
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&quot;", '"')
    .replaceAll("&amp;", "&");

/** How a drawn diagram's id starts. Its number on the page follows. */
export const idOfDiagram = (source: string): string => `D${digest(source).slice(0, 6)}`;

export async function drawDiagrams(page: Page, builder: SiteBuilder): Promise<void> {
  const mermaid = find("mermaid", /^13\.\d+\.\d+$/);
  const older = mermaid ? undefined : find("beautiful-mermaid", /^1\./);
  if (older)
    builder.warn({
      message:
        "diagrams are drawn with beautiful-mermaid, which leaves out what it can't read, such as the arrow in A-->B",
      hint: `${INSTALL} Then remove beautiful-mermaid.`,
    });
  const drawWithEither = async (source: string, id: string): Promise<Drawing> => {
    if (mermaid) return draw((await import(mermaid.url)).createMermaid(), source, id);
    if (older) return drawRoughly(await import(older.url), source, id);
    return { fault: { message: "Mermaid 13 is not installed", hint: INSTALL } };
  };

  for (const [index, block] of page.html.find("pre.mermaid").entries()) {
    const source = sourceOfDiagram(block);
    const id = idOfDiagram(source) + index;
    const drawing = await builder.remember(["diagram", source, id, mermaid?.version, older?.version], () =>
      drawWithEither(source, id),
    );
    const isDrawn = "svg" in drawing;
    if (isDrawn) block.replace({ html: `<div class="scroll diagram" tabindex="0">${drawing.svg}</div>` });
    for (const { message, hint, line = 1 } of isDrawn ? drawing.notes : [drawing.fault])
      builder.warn({
        file: page.filePath,
        line: lineOfBlock(page, source, line),
        message: `${isDrawn ? "in this diagram" : "this diagram shows as text"}: ${message}`,
        hint,
      });
  }
}

/** These are optional, and `require` can't load them. So they are looked for by hand: in the project, and then beside this package. */
function find(name: string, versions: RegExp): Package | undefined {
  return [resolve("index.js"), import.meta.url]
    .flatMap((from) => createRequire(from).resolve.paths(name) ?? [])
    .map((folder) => join(folder, name))
    .filter((folder) => existsSync(join(folder, "dist/index.js")))
    .map((folder) => ({
      version: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).version,
      url: pathToFileURL(join(folder, "dist/index.js")).href,
    }))
    .find(({ version }) => versions.test(version));
}
