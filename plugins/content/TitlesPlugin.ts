import {
  humanize,
  isMarkdown,
  type Page,
  type Plugin,
  readHtml,
  type SiteBuilder,
  sourcesOf,
  stripExpressions,
} from "../../lib/internal.ts";
import { languagesOf, settingsOf } from "../shared/siteData.ts";

const FENCE = /^ {0,3}(`{3,}|~{3,})[\s\S]*?^ {0,3}\1|<!--[\s\S]*?-->/gm;
const HEADING = /^ {0,3}#[ \t]+(.+?)(?:[ \t]+#+)?[ \t]*$|^(\S.*)\n=+[ \t]*$|<h1[^>]*>([\s\S]*?)<\/h1>/im;
const ANY_HEADING = /^ {0,3}#{2,6}[ \t]+(.+?)(?:[ \t]+#+)?[ \t]*$/m;

/** Titles a Markdown page by its first heading, or else by its file's name, and shows that heading only once. */
export class TitlesPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly pure = true;

  beforeBuildPage({ frontmatter, filePath, content }: Page, builder: SiteBuilder): void {
    if (frontmatter.title !== undefined || !isMarkdown(filePath)) return;
    const prose = content.replace(FENCE, "");
    // In Markdown that was written for another tool, a lower heading starts a section, and is never the title.
    const { dialect } = sourcesOf(builder).of(filePath);
    const heading = (HEADING.exec(prose) ?? (dialect ? null : ANY_HEADING.exec(prose)))?.slice(1).join("");
    const path = filePath.replace(/(\/(_?index|readme))?\.\w+$/i, "");
    const isHome = ["/", ...languagesOf(builder).map(({ home }) => home)].includes(
      `${path.slice("site".length)}/`,
    );
    const fallback = isHome
      ? String(settingsOf(builder.data).title ?? "Home")
      : humanize(path.replace(/.*\//, ""));
    frontmatter.title = plainText(heading ?? "") || fallback;
  }

  /** If the Markdown starts with the title that the layout prints, moves that heading into the layout's `<h1>`, so that it shows once. */
  afterRenderLayout(page: Page): void {
    const at = page.output.indexOf("<h1");
    if (at === -1 || !page.output.includes("<h1", at + 1) || !page.isHtml) return;
    const [printed, own] = page.html.find("h1");
    const letters = (text = ""): string => stripExpressions(text).replace(/:\w+:|[^\p{L}\p{N}]/gu, "");
    if (!printed || !own || printed.get("id") || letters(printed.text) !== letters(own.text)) return;
    printed.fill({ html: own.innerHtml }).set("id", own.get("id"));
    own.remove();
  }
}

function plainText(markdown: string): string {
  const pieces = markdown.replace(/\{:?\s*#[^}]*\}\s*$|<%.*?%>/g, "").split(/(?<!`)`+([^`]+)`+/);
  const strip = (text: string): string =>
    text
      .replace(/\$\{[^}]*\}|(?<!\S):[a-z_+][\w+-]*:(?!\S)|!\[[^\]]*\]\([^)]*\)|\[\^[^\]]*\]/g, "")
      .replace(/\[([^\]]*)\](?:\([^)]*\)|\[[^\]]*\])/g, "$1")
      .replace(/(?<![\\\w])(\*{1,3}|_{1,3}|~~)(?=\S)(.+?)\1/g, "$2")
      .replace(/\\([^\w\s])/g, (_, char) => `&#${char.charCodeAt(0)};`);
  const html = pieces.map((piece, index) =>
    index % 2 ? piece.replace(/[&<]/g, (char) => `&#${char.charCodeAt(0)};`) : strip(piece),
  );
  return readHtml(html.join("")).text;
}
