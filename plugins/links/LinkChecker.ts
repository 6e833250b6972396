import { type Asset, decodePath, type Page, type Problem } from "../../lib/index.ts";
import { scanHtml } from "../support/html.ts";
import { baseOf, cssLinkEdits, htmlLinkEdits, isHtml, maskedOutput, resolveLink } from "../support/links.ts";

interface Link {
  written: string;
  path: string;
  anchor: string;
}

interface Scan {
  content: string | Uint8Array;
  links: Link[];
  /** Absent where the file is not HTML. */
  anchors?: Set<string>;
}

/** Finds links that lead nowhere, parsing again only the files that changed. */
export class LinkChecker {
  #scans = new Map<string, Scan>();

  check(pages: Page[], assets: Asset[], ignored: string[]): Problem[] {
    const previous = this.#scans;
    const outputs = [...pages, ...assets];
    this.#scans = new Map(outputs.map((output) => [output.url, scan(output, previous.get(output.url))]));
    const targets = new Map<string, Scan | undefined>();
    for (const output of outputs) {
      for (const url of [output.url, ...("aliases" in output ? output.aliases : [])])
        targets.set(keyOf(url), this.#scans.get(output.url));
    }

    const problems = new Map<string, Problem>();
    for (const output of outputs) {
      for (const link of this.#scans.get(output.url)?.links ?? []) {
        const fault = faultOf(link, targets.get(link.path));
        if (!fault || ignored.some((prefix) => `${link.path}/`.startsWith(prefix))) continue;
        const line = lineOf(link, output);
        // A link that is not in the page's own source is a layout's, and is reported once.
        const shared = !line && "content" in output;
        const key = shared ? fault : `${output.filePath} ${fault}`;
        const hint = shared
          ? "It comes from a layout, a partial or data. Correct it there."
          : "Correct the link, or add what it points to.";
        if (!problems.has(key)) problems.set(key, { file: output.filePath, line, message: fault, hint });
      }
    }
    return [...problems.values()];
  }
}

/** `/a`, `/a/` and `/a/index.html` all arrive at one page. */
function keyOf(path: string): string {
  return path.replace(/\/(index\.html)?$/, "");
}

function faultOf({ written, anchor }: Link, target: Scan | undefined): string | undefined {
  if (!target) return `broken link: nothing is at ${written}`;
  const exists = !anchor || anchor === "top" || !target.anchors || target.anchors.has(anchor);
  return exists ? undefined : `broken link: the page has no anchor for ${written}`;
}

function scan(output: Page | Asset, known: Scan | undefined): Scan {
  const content = "bytes" in output ? output.bytes : output.output;
  if (known?.content === content) return known;
  const links: Link[] = [];
  const text = (): string =>
    "bytes" in output ? new TextDecoder().decode(output.bytes) : maskedOutput(output);
  const note = (written: string, base: string | undefined): undefined => {
    const link = base ? resolveLink(written, base) : undefined;
    if (link)
      links.push({
        written,
        path: keyOf(link.path),
        anchor: decodePath(link.hash.slice(1).replace(/:~:.*/, "")),
      });
    return undefined;
  };

  if (/\.css$/i.test(output.url)) cssLinkEdits(text(), (written) => note(written, output.url));
  if (!isHtml(output.url)) return { content, links };
  const html = text();
  const elements = scanHtml(html);
  const base = baseOf(elements, output.url);
  htmlLinkEdits(html, elements, (written, element) =>
    /^(form|base)$/.test(element?.name ?? "") ? undefined : note(written, base),
  );
  const anchors = elements.flatMap(({ name: tag, attributes }) =>
    attributes.filter(({ name }) => name === "id" || (name === "name" && tag === "a")),
  );
  return { content, links, anchors: new Set(anchors.map(({ value }) => value.normalize())) };
}

function lineOf({ written, anchor }: Link, output: Page | Asset): number | undefined {
  const [source, firstLine] =
    "bytes" in output ? [new TextDecoder().decode(output.bytes), 1] : [output.content, output.contentLine];
  const spellings = [written, decodePath(written), ...(anchor ? [`#${anchor}`] : [])];
  const offset = spellings.map((spelling) => source.indexOf(spelling)).find((at) => at !== -1);
  return offset === undefined ? undefined : firstLine + source.slice(0, offset).split("\n").length - 1;
}
