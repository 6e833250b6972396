import { countOf, isMarkdown, type Page, type Plugin, type SiteBuilder } from "../../lib/internal.ts";
import { sourceLine } from "../shared/sourceLine.ts";

const KEYS = ["slug", "url", "path", "redirect_from"];
const TAG = /\{%[\s\S]{1,300}?%\}|\{\{[<%\s\w-][\s\S]{0,300}?\}\}/;
const IMPORT = "sitebuilder import converts a whole site.";
/** How a line starts in MkDocs or VitePress, and our spelling of it. */
const BLOCKS: [RegExp, string][] = [
  [/^ *(!!!) +[a-z]+/m, "::: note Title, the text, and then :::"],
  [/^ *(\?\?\?)\+? +[a-z]+/m, "::: details Title, the text, and then :::"],
  [/^ *(:::) +\w+\.\w/m, "written by hand, since no page is made from docstrings"],
  [/^ *(===) +"/m, "::: tabs, with == Title above each tab, and then :::"],
  [/^ *(--8<--|<<<) +\S/m, "an empty fence with file=../a.ts after its language"],
];

/** False where the page only shows such a line in code. */
const startsParagraph = (sign: RegExp, page: Page): boolean =>
  page.html
    .find("p")
    .some(({ innerHtml }) => sign.test(innerHtml.replaceAll("&lt;", "<").replaceAll("&quot;", '"')));

/** Warns, once for the site, of another generator's front matter and tags, which have no effect here. */
export class LeftoversPlugin implements Plugin {
  readonly version = "1.0.0";

  checkSite(pages: Page[], builder: SiteBuilder): void {
    // A private page is the example only where no other is.
    const exampleOf = (found: Page[]): Page | undefined => found.find((page) => !page.private) ?? found[0];
    const ignoredIn = ({ frontmatter }: Page): string[] =>
      KEYS.filter(
        (key) => frontmatter[key] && (key === "redirect_from" || frontmatter.permalink === undefined),
      );
    const keyed = pages.filter((page) => ignoredIn(page).length);
    const first = exampleOf(keyed);
    if (first) {
      builder.warn({
        ...builder.placeOf(first, ignoredIn(first)[0] ?? ""),
        message: `front matter from another generator (${[...new Set(keyed.flatMap(ignoredIn))].join(", ")}) has no effect on the URLs of ${countOf(keyed.length, "page")}, such as this one`,
        hint: `Use permalink and aliases. ${IMPORT}`,
      });
    }

    for (const [sign, ours] of BLOCKS) {
      const found = pages.filter(
        (page) => sign.test(page.content) && isMarkdown(page.filePath) && startsParagraph(sign, page),
      );
      const page = exampleOf(found);
      const match = page && sign.exec(page.content);
      if (match)
        builder.warn({
          file: page.filePath,
          line: sourceLine(page, match.index),
          message: `another tool's ${match[1]} blocks show as text in ${countOf(found.length, "page")}, such as this one`,
          hint: `Here that is ${ours}. ${IMPORT}`,
        });
    }

    const showsTag = (page: Page): boolean =>
      page.frontmatter.template !== false &&
      page.content.includes("{") &&
      page.isHtml &&
      TAG.test(page.content) &&
      TAG.test(page.html.textWithout("pre, code, math"));
    const tagged = pages.filter(showsTag);
    if (!tagged.length) return;
    builder.warn({
      file: exampleOf(tagged)?.filePath,
      message: `another generator's {{ … }} or {% … %} tags show as text in ${countOf(tagged.length, "page")}, such as this one`,
      hint: `${IMPORT} Where they are meant as text, set template: false.`,
    });
  }
}
