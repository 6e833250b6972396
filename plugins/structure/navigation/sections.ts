// The pages on which the edge shows each reader something else: their own sections. Every other page is the same for all
// its readers, so it can't name them.
import {
  Audience,
  compareText,
  encodePath,
  groupBy,
  markup,
  type Page,
  pinAudience,
  READERS,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { everyoneAt, FOLLOWS_READERS, loginOf, SECTIONS } from "../../shared/host.ts";
import { eachLanguage, languageHome, languagesOf, validSetting, wordIn } from "../../shared/siteData.ts";
import { type Branch, branchesIn, byFolder, pagesIn } from "./branches.ts";
import { linksOf, lockKeyOf, readersAt } from "./links.ts";
import { branchesFor, isInTree } from "./trees.ts";

const LIST = "data-sections";

/** For each page that stands for a folder: the pages in that folder. */
const folders = new WeakMap<Page, Page[]>();

export const sectionsUrlIn = (site: Pick<SiteBuilder, "data">, language: string | undefined): string =>
  `${languageHome(site, language)}${SECTIONS}/`;

function addPage(builder: SiteBuilder, url: string, title: string, audience: Audience): Page {
  const page = builder.addPage({
    filePath: `site${url}index.md`,
    content: `<ul ${LIST}></ul>`,
    frontmatter: { title, description: title, markdownTwin: false },
    listed: false,
    isFallback: true,
  });
  // Only a private page may differ between its readers, even where the login covers all.
  pinAudience(page, audience, Audience.PUBLIC);
  return page;
}

/** Adds `/your-sections/` to each language, on a site that has groups, or whose theme asks who is reading. */
export function addSectionsPages(builder: SiteBuilder): void {
  const everyone = everyoneAt(builder) ?? (FOLLOWS_READERS.of(builder) && Audience.PRIVATE);
  if (!everyone) return;
  for (const language of eachLanguage(builder)) {
    const title = wordIn(builder, language?.code, "sections") ?? "Your sections";
    addPage(builder, sectionsUrlIn(builder, language?.code), title, everyone);
  }
}

export function checkSectionsPages(pages: Page[], builder: SiteBuilder): void {
  for (const language of FOLLOWS_READERS.of(builder) ? eachLanguage(builder) : []) {
    const own = pages.find(({ url }) => url === sectionsUrlIn(builder, language?.code));
    if (!own || own.isFallback) continue;
    builder.warn({
      file: own.filePath,
      message: `this page takes the place of ${own.url}, from which the theme learns who is reading`,
      hint: "Give it another URL, or readers won't find their own pages in the sidebar and the lists.",
    });
  }
}

/**
 * Gives a URL to each private folder that the sidebar lists and that has no index. `/team/` redirects to its first page.
 * If some of the folder's readers may not open that one, as with `/clients/`, it is a page that leads each to their own.
 */
export function addFolderUrls(builder: SiteBuilder): void {
  const audiences = new Set(builder.pages.map((page) => page.audience));
  if (!validSetting(builder, "sidebar") || audiences.size < 2) return;
  const everyone = [...audiences].reduce((all, audience) => all.union(audience));
  const taken = new Set(
    [...builder.assets, ...builder.pages]
      .flatMap((output) => [output.url, ...("aliases" in output ? output.aliases : [])])
      .map(lockKeyOf),
  );
  const onLockedFolder = (url: string, folder: Branch): void => {
    if (taken.has(lockKeyOf(url))) return;
    taken.add(lockKeyOf(url));
    const pages = pagesIn([folder]);
    const readers = pages.reduce((all, { audience }) => all.union(audience), Audience.NOBODY);
    if (pages[0]?.audience === readers || !loginOf(builder)) pages[0]?.aliases.push(url);
    else folders.set(addPage(builder, url, folder.title, readers), pages);
  };
  for (const language of eachLanguage(builder))
    branchesFor(builder, language, {
      holds: (audience) => everyone.isWithin(audience),
      onLockedFolder,
      isExcused: () => true,
      readersAt: () => undefined,
    });
}

/** Fills the list in only once all pages are finished, so that no layout can quote it. `lists` are those of `addLists`. */
export function fillSectionsPage(page: Page, builder: SiteBuilder, lists: Page[]): void {
  const isWhole = page.isFallback && page.url.endsWith(`/${SECTIONS}/`);
  if (!isWhole && !folders.has(page)) return;
  const pages =
    folders.get(page) ?? builder.pages.filter((other) => isInTree(other) && other.language === page.language);
  const root = `site${languageHome(builder, page.language)}`;
  const sections = new Map(
    [...groupBy(pages, ({ audience }) => audience)]
      .filter(([{ isPublic }]) => !isPublic)
      .sort(([a], [b]) => compareText(a.key, b.key))
      .map(([audience, own]) => {
        const top = byFolder(own, root).get("") as Branch;
        return [audience, [...(top.page ? [top] : []), ...top.children.map(narrowed)]];
      }),
  );
  const items = [...sections].flatMap(([{ key }, branches]) => {
    const links = branches.map(
      (branch) =>
        markup`<li><a href="${hrefOf(builder, pagesIn([branch])[0]?.url ?? "/")}">${branch.title}</a></li>`,
    );
    return markup`<ul ${LIST} ${READERS}="${key}">${links}</ul>`;
  });
  const more = isWhole && FOLLOWS_READERS.of(builder) ? forScript(page, builder, lists, sections) : [];
  page.html.find(`[${LIST}]`)[0]?.replace(markup`${items}${more}`);
}

const hrefOf = ({ basePath }: SiteBuilder, url: string): string => encodePath(basePath + url);

/**
 * What the theme's script asks of the edge: a reader's lists with their versions, the locked links that they may open, and
 * whether they are on the allow-list. Where no script runs, a reader follows the links to the lists.
 */
function forScript(
  page: Page,
  builder: SiteBuilder,
  lists: Page[],
  sections: Map<Audience, Branch[]>,
): unknown[] {
  const language = languagesOf(builder).find(({ code }) => code === page.language);
  const { top } = branchesFor(builder, language, { holds: ({ isPublic }) => isPublic });
  const shownToAll = [
    encodePath(language?.home ?? "/"),
    ...linksOf.call({ data: builder.data, page }, "menu").map(({ href }) => href),
    ...branchesIn(top).flatMap(({ locked, href }) => (locked && href) || []),
  ].filter((href) => href.startsWith("/"));
  const opened = groupBy([...new Set(shownToAll)], (href) => readersAt(builder, href) ?? Audience.PUBLIC);
  const own = lists.filter((list) => list.language === page.language);
  const audiences = new Set([Audience.PRIVATE, ...own.map(({ audience }) => audience), ...opened.keys()]);

  return [...audiences].map((audience) => {
    const list = own.find((list) => list.audience === audience);
    const name = sections.get(audience)?.[0]?.title;
    const readers = !audience.isPublic && markup` ${READERS}="${audience.key}"`;
    const links = [
      list &&
        markup`<a href="${hrefOf(builder, list.url)}" data-version="${list.outputDigest}">${list.frontmatter.title}${name && `: ${name}`}</a>`,
      ...(opened.get(audience) ?? []).map(
        (href) => markup`<a hidden data-opens href="${encodePath(builder.basePath) + href}"></a>`,
      ),
    ];
    return markup`<p class="lists"${readers}${audience === Audience.PRIVATE && markup` data-allowed`}>${links}</p>`;
  });
}

/** `clients/acme` for `clients`, if that is all there is in it. */
function narrowed(branch: Branch): Branch {
  const [only, other] = branch.children;
  return branch.page || !only || other ? branch : narrowed(only);
}

/** Where a reader finds their sections. Undefined on a public page, and on a site with no groups. */
export function sectionsUrl(this: TemplateContext): string | undefined {
  return everyoneAt(this) && !this.page.audience.isPublic
    ? sectionsUrlIn(this, this.page.language)
    : undefined;
}
