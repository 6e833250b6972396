import {
  encodePath,
  groupBy,
  type Page,
  type Plugin,
  personalPartsOf,
  readHtml,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { idOfDiagram, sourceOfDiagram } from "../../content/markdown/diagrams/diagrams.ts";
import type { FormulaCollector } from "../../content/markdown/math.ts";
import { ANNEXES, aliasOf, LISTS_FOLDER } from "../../shared/host.ts";
import { absoluteUrl, settingsOf } from "../../shared/siteData.ts";
import { hasTwin, twinOf } from "../../shared/twinUrls.ts";
import { markdownOf, type Sources } from "./markdownOf.ts";

const INDEX_URL = "/llms.txt";

/** With the `markdownTwins` feature, serves each Markdown page as Markdown too, and lists those in an `llms.txt` for each audience. */
export class TwinsPlugin implements Plugin {
  readonly version = "1.0.0";

  afterBuild(pages: Page[], builder: SiteBuilder): void {
    if (!builder.hasFeature("markdownTwins")) return;
    const taken = new Set([...pages, ...builder.assets].map(({ url }) => url));
    const twinned = new Set<Page>();
    for (const page of pages.filter((page) => hasTwin(page) && !personalPartsOf(page))) {
      const url = twinOf(page.url);
      if (taken.has(url)) {
        builder.warn({
          file: page.filePath,
          message: "this page gets no Markdown twin, since another file has that address",
          hint: "Move the other file, or set markdownTwin: false in this page.",
        });
        continue;
      }
      taken.add(url);
      twinned.add(page);
      const text = builder.remember(["twin", page.outputDigest, page.expressions, builder.basePath], () =>
        markdownOf(page, encodePath(builder.basePath + page.url), sourcesOf(page, builder)),
      );
      builder.addAsset(encodePath(url), text, { from: [page] });
    }
    const listed = (builder.collections().get("all") ?? []).filter((page) => twinned.has(page));
    if (taken.has(INDEX_URL)) return;
    builder.addAsset(INDEX_URL, indexOf(listed, builder), { from: listed });

    const inIndex = new Set(listed);
    const others = [...twinned].filter((page) => page.listed && !inIndex.has(page));
    const urls = [...groupBy(others, ({ audience }) => audience)].map(([audience, own]) => {
      const beside = `${commonFolderOf(own)}llms.txt`;
      const url =
        beside !== INDEX_URL && !taken.has(beside) ? beside : `/${LISTS_FOLDER}${aliasOf(audience)}/llms.txt`;
      taken.add(url);
      return builder.addAsset(encodePath(url), indexOf(own, builder), { from: own }).url;
    });
    ANNEXES.provide(builder, () => ({ [INDEX_URL]: urls }));
  }
}

/** `/hr/` for `/hr/` and `/hr/pay/`, and for `/hr/pay/` alone. */
function commonFolderOf(pages: Page[]): string {
  const folders = pages.map(({ url, filePath }) =>
    url.replace(/(_?index|readme)\.\w+$/i.test(filePath) ? /[^/]*$/ : /[^/]*\/?$/, ""),
  );
  let common = folders[0] || "/";
  while (common !== "/" && !folders.every((folder) => folder.startsWith(common)))
    common = common.replace(/[^/]*\/$/, "");
  return common;
}

/** The finished page has only MathML and SVG, so the source is read again for what they were made from. */
function sourcesOf(page: Page, builder: SiteBuilder): Sources {
  const collector: FormulaCollector = { filePath: `${page.filePath}#twin`, formulas: new Map() };
  const needsSource = /<math|class="scroll diagram/.test(page.output);
  const html = readHtml(needsSource ? builder.renderMarkdown(page.content, collector) : "");
  const diagrams = html.find("pre.mermaid").map(sourceOfDiagram);
  return {
    formulas: collector.formulas,
    diagrams: new Map(diagrams.map((text) => [idOfDiagram(text), text])),
  };
}

/** In the format of llmstxt.org. */
function indexOf(pages: Page[], { data }: SiteBuilder): string {
  const { title = "Pages", description } = settingsOf(data);
  const plain = (text: unknown): string =>
    String(text)
      .replace(/\s+/g, " ")
      .replace(/[\\`*_[\]<]/g, "\\$&")
      .trim();
  const links = pages
    .toSorted((a, b) => (a.url < b.url ? -1 : 1))
    .map(({ url, frontmatter }) => {
      const href = absoluteUrl(data, encodePath(twinOf(url)))
        .replace(/\(/g, "%28")
        .replace(/\)/g, "%29");
      const about = frontmatter.description ? `: ${plain(frontmatter.description)}` : "";
      return `- [${plain(frontmatter.title ?? url)}](${href})${about}\n`;
    });
  return `# ${plain(title)}\n\n${description ? `> ${plain(description)}\n\n` : ""}## Pages\n\n${links.join("")}`;
}
