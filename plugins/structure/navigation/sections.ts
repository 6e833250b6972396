// The page that lists a reader's own sections. Every other page is the same for all its readers, so it can't name them.
import {
  type Audience,
  encodePath,
  markup,
  type Page,
  READERS,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { everyoneAt } from "../../shared/host.ts";
import { languageHome, languagesOf, wordIn } from "../../shared/siteData.ts";
import { type Branch, byFolder, firstPageOf } from "./branches.ts";

const NAME = "your-sections";
const LIST = "data-sections";

/** On a site with groups, adds that page to each language. */
export function addSectionsPages(builder: SiteBuilder): void {
  const everyone = everyoneAt(builder);
  if (!everyone) return;
  const languages = languagesOf(builder);
  for (const { code, home } of languages.length ? languages : [{ code: undefined, home: "/" }]) {
    const title = wordIn(builder, code, "sections") ?? "Your sections";
    builder.addPage({
      filePath: `site${home}${NAME}.md`,
      content: `<ul ${LIST}></ul>`,
      frontmatter: { title, private: everyone.names, description: title, markdownTwin: false },
      listed: false,
      isFallback: true,
    });
  }
}

/** Fills the list in only once the page is finished, so that no layout can quote it. */
export function fillSectionsPage(page: Page, builder: SiteBuilder, isListed: (page: Page) => boolean): void {
  if (!page.isFallback || !page.url.endsWith(`/${NAME}/`)) return;
  const pages = builder.pages.filter((other) => isListed(other) && other.language === page.language);
  const root = `site${languageHome(builder, page.language)}`;
  const itemsOf = (audience: Audience): unknown[] => {
    const top = byFolder(
      pages.filter((other) => other.audience === audience),
      root,
    ).get("") as Branch;
    const sections = [...(top.page ? [top] : []), ...top.children.map(narrowed)];
    return sections.map((section) => {
      const href = encodePath(builder.basePath + firstPageOf(section)?.url);
      return markup`<li ${READERS}="${audience.key}"><a href="${href}">${section.title}</a></li>`;
    });
  };
  const audiences = [...new Set(pages.map(({ audience }) => audience))]
    .filter(({ isPublic }) => !isPublic)
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  page.html.find(`[${LIST}]`)[0]?.fill(markup`${audiences.flatMap(itemsOf)}`);
}

/** `clients/acme` for `clients`, if that is all there is in it. */
function narrowed(branch: Branch): Branch {
  const [only, other] = branch.children;
  return branch.page || !only || other ? branch : narrowed(only);
}

/** Where a reader finds their sections. Undefined on a public page, and on a site with no groups. */
export function sectionsUrl(this: TemplateContext): string | undefined {
  return everyoneAt(this) && !this.page.audience.isPublic
    ? `${languageHome(this, this.page.language)}${NAME}/`
    : undefined;
}
