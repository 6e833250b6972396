import {
  type Asset,
  decodePath,
  digest,
  isHtmlUrl,
  lineAt,
  type Page,
  type Problem,
  type SiteBuilder,
  sourcesOf,
} from "../../../lib/internal.ts";
import { REDIRECTS_URL } from "../../output/routes/hostFiles.ts";
import { routeSite } from "../../output/routes/routeSite.ts";
import { lookupIn } from "../../output/routes/SiteRoute.ts";
import type { Summary } from "./summary.ts";
import * as summaries from "./summary.ts";

const { keyOf } = summaries;

const NO_LINKS: Summary = { links: "" };
const FROM_LAYOUT = "It comes from a layout, a partial or data. Correct it there.";

type Findings = Record<"broken" | "repeated", Problem[]>;

/** Finds links that lead nowhere, reading again only the files that changed. */
export class LinkChecker {
  readonly #builder: SiteBuilder;
  readonly #summarizePage: (page: Page) => Summary;
  #known = new Map<string, Summary>();
  #last: { targets: string; findings: Findings } | undefined;

  constructor(builder: SiteBuilder) {
    this.#builder = builder;
    this.#summarizePage = builder.usePageReader(summaries);
  }

  check(pages: Page[], ignored: string[]): Findings {
    const builder = this.#builder;
    // Public ones first, so that a fault in a layout is not blamed on a private page.
    const outputs = [...pages, ...builder.assets].sort((a, b) => Number(a.private) - Number(b.private));
    const previous = this.#known;
    this.#known = new Map();
    const targets = new Map<string, Summary>();
    let isAsBefore = true;
    for (const output of outputs) {
      const summary = this.#summaryOf(output);
      const known = previous.get(builder.basePath + output.url);
      isAsBefore &&= summary === known || JSON.stringify(summary) === JSON.stringify(known);
      this.#known.set(builder.basePath + output.url, summary);
      targets.set(keyOf(output.url), summary);
      for (const alias of "aliases" in output ? output.aliases : []) targets.set(keyOf(alias), summary);
    }
    // Most edits change no link and no id. Broken links are found again, since their lines may have moved.
    const lines = builder.assets.find(({ url }) => url === REDIRECTS_URL);
    const shape =
      (lines ? digest(lines.bytes) : "") +
      outputs
        .map((output) => output.filePath + output.url + ("aliases" in output ? output.aliases : ""))
        .join("\n");
    const last = this.#last;
    if (isAsBefore && last?.targets === shape && !last.findings.broken.length) return last.findings;
    const { assets, basePath } = builder;
    const routeFor = lines && lookupIn(routeSite(pages, assets, { basePath }).site);
    const isServedOtherwise = (path: string): boolean =>
      ignored.some((prefix) => `${path}/`.startsWith(prefix)) ||
      (!targets.has(path) && (routeFor?.(basePath + path).status ?? 404) < 400);
    this.#last = { targets: shape, findings: this.#find(outputs, targets, basePath, isServedOtherwise) };
    return this.#last.findings;
  }

  #summaryOf(output: Page | Asset): Summary {
    if (!isHtmlUrl(output.url) && !/\.css$/i.test(output.url)) return NO_LINKS;
    const builder = this.#builder;
    const version = "content" in output ? output.outputDigest : digest(output.bytes);
    return builder.remember(["links", version, builder.basePath, output.url], () =>
      "content" in output
        ? this.#summarizePage(output)
        : summaries.default(output, () => builder.linksIn(output)),
    );
  }

  #find(
    outputs: (Page | Asset)[],
    targets: Map<string, Summary>,
    basePath: string,
    isServedOtherwise: (path: string) => boolean,
  ): Findings {
    const broken = new Map<string, Problem>();
    const repeated = new Map<string, Problem>();
    const anchorSets = new Map<Summary, Set<string>>();
    const hasAnchor = (target: Summary, anchor: string): boolean => {
      if (!anchor || anchor === "top" || target.anchors === undefined) return true;
      if (target.anchors.length < 1000) return target.anchors.includes(`\n${anchor}\n`);
      const anchors = anchorSets.get(target) ?? new Set(target.anchors.split("\n"));
      anchorSets.set(target, anchors);
      return anchors.has(anchor);
    };
    for (const output of outputs) {
      const summary = this.#known.get(basePath + output.url);
      for (const entry of summary?.links.split("\n").slice(0, -1) ?? []) {
        if (targets.has(entry)) continue;
        const [path = "", anchor = "", written = `${path}/`] = entry.split("\t");
        const target = targets.get(path);
        if ((target && hasAnchor(target, anchor)) || isServedOtherwise(path)) continue;
        const message = `broken link: ${target ? "the page has no anchor for" : "nothing is at"} ${written}`;
        const line = lineOf(
          [written, decodePath(written), written.slice(basePath.length), ...(anchor ? [`#${anchor}`] : [])],
          output,
        );
        // A link that is not in the page's own source is a layout's, and is reported once.
        const shared = !line && "content" in output;
        const key = shared ? message : `${output.filePath} ${message}`;
        const hint = shared ? FROM_LAYOUT : "Correct the link, or add what it points to.";
        if (!broken.has(key))
          broken.set(key, { file: output.filePath, line, message, hint, kind: "broken link" });
      }
      // Markdown for GitHub often has an anchor of its own beside a heading, with the same id.
      for (const id of summary?.repeated ?? []) {
        if (sourcesOf(this.#builder).of(output.filePath).dialect) break;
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

function lineOf(spellings: string[], output: Page | Asset): number | undefined {
  const [source, firstLine] =
    "content" in output ? [output.content, output.contentLine] : [new TextDecoder().decode(output.bytes), 1];
  // An anchor may have been written with capitals.
  for (const text of [source, source.toLowerCase()])
    for (const spelling of new Set(spellings)) {
      const offset = spelling ? text.indexOf(spelling) : -1;
      if (offset !== -1) return firstLine - 1 + lineAt(text, offset);
    }
  return undefined;
}
