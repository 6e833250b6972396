// Checks an import against what the old generator built. It knows no generator, so it finds what no rule foresaw.
import { encodePath, memo, type Page, readHtml, type SiteBuilder } from "../../../lib/internal.ts";
import { routeSite } from "../../../plugins/output/routes/routeSite.ts";
import { lookupIn } from "../../../plugins/output/routes/SiteRoute.ts";
import type { Folder } from "../Folder.ts";
import type { Report } from "../Report.ts";
import { type BuiltPage, readBuiltPages, urlOfFile } from "./oldPages.ts";
import { Wording, wordsOf } from "./Wording.ts";

/** Pages that a generator makes from the others. */
const MADE =
  /\/(page\/?\d+|404|print|toc|search|archives?(\/.*)?|(tags?|categor(y|ies)|series|authors?)(\/.*)?)(\/|\.html)$/;
/** Files that belong to the old theme or its search. */
const THEME_FILE =
  /\.(css|[cm]?js|map|woff2?|[ot]tf|eot|gz|wasm|pf_\w+|pagefind|inv)$|(^|\/)(\.|_astro\/|pagefind\/|search[^/]*(\/|\.json$)|sitemap|robots\.txt|favicon)/;
/** A page has moved if another has this share of its text. */
const SAME_TEXT = 0.7;

/** `sourceOf` gives the old file of a page that was imported. Returns the redirects that would bring lost URLs back. */
export function compare(
  built: Folder,
  builder: SiteBuilder,
  sourceOf: (page: Page) => string | undefined,
  report: Report,
): Record<string, string> {
  const pages = builder.pages.filter(({ url }) => url);
  const { site } = routeSite(pages, builder.assets, { basePath: "" });
  const routeFor = lookupIn(site);
  /** What a URL shows in the end. True for a redirect out of the site. */
  const answerAt = (url: string, hops = 0): Page | boolean => {
    const { status, redirect, file, pattern } = routeFor(url);
    if (redirect && (pattern || !redirect.startsWith("/"))) return true;
    if (redirect) return hops < 5 && answerAt(redirect.replace(/[?#].*/, ""), hops + 1);
    return status === 200 && (file && "content" in file ? file : true);
  };
  const wordings = new Map<Page, Wording>();
  const wordingOf = (page: Page): Wording => memo(wordings, page, () => new Wording(textOf(page)));
  const imported = pages.filter((page) => page.isHtml && !page.notFound && !page.original && sourceOf(page));

  const oldPages = readBuiltPages(built, builder.basePath).filter(({ url }) => url !== "/404.html");
  const shown = new Map(oldPages.map(({ url }) => [url, answerAt(url)]));
  const served = new Set(shown.values());
  const redirects: Record<string, string> = {};
  const titles = new Set(oldPages.map(({ title }) => withoutDates(title)));
  // Real pages first, since an old redirect may lead to one that has moved.
  for (const old of oldPages.toSorted((a, b) => Number(Boolean(a.leadsTo)) - Number(Boolean(b.leadsTo)))) {
    let page = shown.get(old.url);
    const isMade = MADE.test(old.url) || old.isTemplate;
    if (!page && !isMade) {
      const unmatched = imported.filter((page) => !served.has(page));
      page = old.leadsTo
        ? (shown.get(old.leadsTo) ?? answerAt(old.leadsTo))
        : (likest(old, unmatched, wordingOf) ?? likest(old, imported, wordingOf));
      if (typeof page === "object") {
        redirects[encodePath(old.url)] = encodePath(page.url);
        report.add("moved", old.url, `to ${page.url}`);
        shown.set(old.url, page);
        served.add(page);
      } else page = false;
    }
    if (!page) report.add(isMade || (old.isList && !old.leadsTo) ? "unneeded" : "gone", old.url);
    if (typeof page !== "object" || !sourceOf(page) || page.frontmatter.paginate) continue;
    for (const block of old.blocks) {
      // Another page's title is most likely a link to the next page, or part of a list.
      const lacking = titles.has(withoutDates(block)) ? "" : wordingOf(page).lacks(block);
      if (lacking)
        report.add(
          "missing",
          sourceOf(page) ?? old.url,
          lacking === block ? block : `"${lacking}" in: ${block}`,
        );
    }
  }

  for (const page of imported)
    if (!served.has(page)) report.add("unexpected", sourceOf(page) ?? "", `now at ${page.url}`);
  for (const path of built.paths.filter((path) => !/\.html?$/.test(path) && !THEME_FILE.test(path)))
    if (!answerAt(urlOfFile(path)) && !/^_(redirects|headers)$/.test(path))
      report.add(
        /\.(pdf|zip|docx?|xlsx?|pptx?|epub|mp[34])$/i.test(path) ? "gone" : "unneeded",
        urlOfFile(path),
      );
  return redirects;
}

const withoutDates = (text: string): string => wordsOf(text.replace(/\d+/g, " ")).join(" ");

/** All that a page says. Formulas and diagrams were text in the old page, so their source counts too. */
function textOf(page: Page): string {
  const html = readHtml(page);
  const sources = page.content.match(/\$\$[\s\S]+?\$\$|\$[^$\n]+\$|``` *(math|mermaid)[\s\S]+?```/g) ?? [];
  const labels = html.find("img[alt]").map((image) => image.get("alt"));
  return [html.textWithout("math, sup.footnote-ref"), html.text, ...sources, ...labels].join("\n");
}

/** The shortest page that has nearly all of an old one's text. */
function likest(old: BuiltPage, pages: Page[], wordingOf: (page: Page) => Wording): Page | undefined {
  if (wordsOf(old.blocks.join(" ")).length < 4) return undefined;
  return pages
    .map((page) => ({ page, share: wordingOf(page).shareOf(old.blocks), size: wordingOf(page).size }))
    .filter(({ share }) => share >= SAME_TEXT)
    .sort((a, b) => b.share - a.share || a.size - b.size)[0]?.page;
}
