import {
  type Asset,
  decodePath,
  type Page,
  type Problem,
  readHtml,
  type SiteBuilder,
} from "../../lib/index.ts";

interface Link {
  written: string;
  path: string;
  anchor: string;
}

interface Summary {
  content: string | Uint8Array;
  links: Link[];
  /** Absent where the file is not HTML. */
  anchors?: Set<string>;
  repeated: string[];
}

const FROM_LAYOUT = "It comes from a layout, a partial or data. Correct it there.";

/** Finds links that lead nowhere, reading again only the files that changed. */
export class LinkChecker {
  #summaries = new Map<string, Summary>();
  #basePath = "";

  check(pages: Page[], builder: SiteBuilder, ignored: string[]): Record<"broken" | "repeated", Problem[]> {
    const previous = this.#basePath === builder.basePath ? this.#summaries : undefined;
    // Public ones first, so that a fault in a layout is not blamed on a private page.
    const outputs = [...pages, ...builder.assets].sort((a, b) => Number(a.private) - Number(b.private));
    this.#basePath = builder.basePath;
    this.#summaries = new Map();
    const targets = new Map<string, Summary>();
    for (const output of outputs) {
      const summary = summarize(output, previous?.get(output.url), builder);
      this.#summaries.set(output.url, summary);
      targets.set(keyOf(output.url), summary);
      for (const alias of "aliases" in output ? output.aliases : []) targets.set(keyOf(alias), summary);
    }

    const [broken, repeated] = [new Map<string, Problem>(), new Map<string, Problem>()];
    for (const output of outputs) {
      const summary = this.#summaries.get(output.url);
      for (const link of summary?.links ?? []) {
        const message = faultOf(link, targets.get(link.path));
        if (!message || ignored.some((prefix) => `${link.path}/`.startsWith(prefix))) continue;
        const line = lineOf(link, output);
        // A link that is not in the page's own source is a layout's, and is reported once.
        const shared = !line && "content" in output;
        const key = shared ? message : `${output.filePath} ${message}`;
        const hint = shared ? FROM_LAYOUT : "Correct the link, or add what it points to.";
        if (!broken.has(key))
          broken.set(key, { file: output.filePath, line, message, hint, kind: "broken link" });
      }
      for (const id of summary?.repeated ?? []) {
        repeated.set(`${output.filePath} ${id}`, {
          file: output.filePath,
          message: `the id "${id}" is used twice, so a link to it finds only the first`,
          hint: "Change one: a heading takes {#another-id}.",
          kind: "id used twice",
        });
      }
    }
    return { broken: [...broken.values()], repeated: [...repeated.values()] };
  }
}

/** `/a`, `/a/` and `/a/index.html` all arrive at one page. */
function keyOf(path: string): string {
  if (path.endsWith("/")) return path.slice(0, -1);
  return path.endsWith("/index.html") ? path.slice(0, -"/index.html".length) : path;
}

function faultOf({ written, anchor }: Link, target: Summary | undefined): string | undefined {
  if (!target) return `broken link: nothing is at ${written}`;
  const exists = !anchor || anchor === "top" || !target.anchors || target.anchors.has(anchor);
  return exists ? undefined : `broken link: the page has no anchor for ${written}`;
}

function summarize(output: Page | Asset, known: Summary | undefined, builder: SiteBuilder): Summary {
  const content = "bytes" in output ? output.bytes : output.output;
  if (known?.content === content) return known;
  const links = builder
    .linksIn(output)
    .filter(({ element }) => element?.name !== "form")
    .map(({ written, path, hash }) => ({
      written,
      path: keyOf(path),
      anchor: hash && decodePath(hash.slice(1).replace(/:~:.*/, "")),
    }));
  if (!/(\/|\.html?)$/i.test(output.url)) return { content, links, repeated: [] };

  const html = "bytes" in output ? readHtml(new TextDecoder().decode(output.bytes)) : output.html;
  const named = html.find("[id], a[name]");
  const ids = named.flatMap((element) => element.get("id")?.normalize() || []);
  const seen = new Set<string>();
  const repeated = ids.filter((id) => seen.size === seen.add(id).size);
  const names = named.flatMap((element) => (element.name === "a" && element.get("name")?.normalize()) || []);
  if ("closeHtml" in output) output.closeHtml();
  return { content, links, anchors: names.length ? new Set([...ids, ...names]) : seen, repeated };
}

function lineOf({ written, anchor }: Link, output: Page | Asset): number | undefined {
  const [source, firstLine] =
    "bytes" in output ? [new TextDecoder().decode(output.bytes), 1] : [output.content, output.contentLine];
  const spellings = [written, decodePath(written), ...(anchor ? [`#${anchor}`] : [])];
  const offset = spellings.map((spelling) => source.indexOf(spelling)).find((at) => at !== -1);
  return offset === undefined ? undefined : firstLine + source.slice(0, offset).split("\n").length - 1;
}
