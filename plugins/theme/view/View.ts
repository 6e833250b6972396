import {
  type CollectionItem,
  escapeHtml,
  historyUrlOf,
  type SiteDate,
  type SiteSettings,
} from "../../../lib/internal.ts";
import { hasOutsiders } from "../../shared/host.ts";
import { ownersOf, postTagOf, settingsOf } from "../../shared/siteData.ts";
import type { Translation } from "../../structure/languages/helpers.ts";
import { ICONS_URL, iconOf, repositoryOf } from "../../structure/navigation/icons.ts";
import { type MenuLink, siteOf } from "../../structure/navigation/links.ts";
import type { Entry, Navigation } from "../../structure/navigation/Tree.ts";
import { headOf, sharingOf } from "./head.ts";
import { bylineOf, byYear, coverOf } from "./post.ts";
import { homeUrlOf, listingOf, readerOf, stretchOf } from "./reader.ts";
import { isBlank, isLong, paragraphOf, proseOf } from "./text.ts";
import type {
  Byline,
  Cover,
  Footer,
  Head,
  Helpers,
  Hero,
  IconLink,
  It,
  Listing,
  Reader,
  Series,
  Sharing,
  Stretch,
} from "./types.ts";

/** A site with at most this many pages has all of them in its sidebar. */
const WHOLE_TREE = { wholeUpTo: 80 };
const MOST_CARDS = 12;

/**
 * `it.pageView`: what a layout shows of a page. Each part is plain data, and is worked out only when it is read,
 * so that a page depends on no more than it shows.
 */
export class View {
  readonly #it: It;
  readonly #helpers: Helpers;

  constructor(it: It, helpers: Helpers) {
    this.#it = it;
    this.#helpers = helpers;
  }

  get #site(): SiteSettings {
    return settingsOf(this.#it.data);
  }

  /** The `post` that a partial was given, or else the page. */
  get #post(): CollectionItem {
    return this.#it.post?.frontmatter ? this.#it.post : this.#it.page;
  }

  get kind(): "home" | "post" | "page" {
    const it = this.#it;
    if (it.page.url === this.#helpers.pageLanguage().home) return "home";
    return it.tags?.includes(postTagOf(it)) && !it.pagination ? "post" : "page";
  }

  get head(): Head {
    return headOf(this.#it, this.#helpers);
  }

  get sharing(): Sharing {
    return sharingOf(this.#it, this.#helpers);
  }

  get byline(): Byline {
    return bylineOf(this.#post, this.#it, this.#helpers);
  }

  get cover(): Cover | undefined {
    return coverOf(this.#post, this.#it, this.#helpers);
  }

  get navigation(): Navigation {
    return this.#helpers.navigationTree(WHOLE_TREE);
  }

  /** Undefined on a site with no login, whose pages hold their own sidebars or have none. */
  get reader(): Reader | undefined {
    return readerOf(this.#it, this.#helpers);
  }

  /** Where the logo leads. */
  get homeUrl(): string {
    return homeUrlOf(this.#it, this.#helpers);
  }

  /** For the `listing` partial. */
  get listing(): Listing {
    return listingOf(this.#it, this.#helpers);
  }

  /** On a list of posts. Undefined on a site with no login. */
  get stretch(): Stretch | undefined {
    return stretchOf(this.#it, this.#helpers);
  }

  get translations(): Translation[] {
    return this.#helpers.pageTranslations();
  }

  /** The `menu` setting, or else the archive and the tags, where those are on. */
  get menu(): MenuLink[] {
    const { linksOf, pageLanguage, wordFor } = this.#helpers;
    const site = this.#site;
    if (site.menu !== undefined) return linksOf("menu");
    return ["archive", "tags"]
      .filter((name) => site[name] === true)
      .map((name) => {
        const href = `${pageLanguage().home}${name}/`;
        return { label: wordFor(name), href, current: href === this.#it.page.href, locked: false };
      });
  }

  get social(): IconLink[] {
    return this.#helpers.linksOf("social").map(({ label, href }) => this.#linkTo(label, href, iconOf(href)));
  }

  get repository(): IconLink | undefined {
    const href = !hasOutsiders(this.#it, this.#it.page.audience) && repositoryOf(this.#site);
    return href ? this.#linkTo(siteOf(href) ?? href, href, iconOf(href) ?? "git") : undefined;
  }

  #linkTo(label: string, href: string, name: string | undefined): IconLink {
    const file = name && this.#site.linkIcons && this.#helpers.findAsset(ICONS_URL);
    return { label, href, icon: file ? `${file}#${name}` : undefined };
  }

  /** The posts that share this one's `series`. Undefined if there is no other. */
  get series(): Series | undefined {
    const { series, seriesPosts = [], page } = this.#it;
    const parts = seriesPosts.map(({ href, frontmatter }) => ({
      title: String(frontmatter.title),
      href,
      current: href === page.href,
    }));
    return parts.length > 1 ? { name: String([series].flat()[0]), parts } : undefined;
  }

  get footer(): Footer {
    const { markdownOf, urlOfFeed, sectionsUrl, signOutUrl } = this.#helpers;
    const { footer, author, title } = this.#site;
    const owner = Object(author).name ?? (typeof author === "string" ? author : title);
    const html = footer ? markdownOf(footer).trim() : owner ? `© ${escapeHtml(String(owner))}` : "";
    return {
      html: (footer as unknown) === false ? undefined : html,
      feed: urlOfFeed?.(),
      signOut: signOutUrl(),
      sections: sectionsUrl(),
    };
  }

  /** `it.content`, with its headings' links and its pictures' captions. */
  get proseHtml(): string {
    return proseOf(this.#it.content, this.#site);
  }

  /** The table of contents. Empty if there is none. */
  get contentsHtml(): string {
    return (this.#it.toc ?? this.#site.toc) ? (this.#helpers.tableOfContents?.(this.#it.content) ?? "") : "";
  }

  get isLong(): boolean {
    return isLong(this.#it.content);
  }

  /** A blog's introduction: the page's own text, or else `intro`, or else the description. Undefined with `intro: false`. */
  get intro(): { html: string; hasTitle: boolean } | undefined {
    const { intro, description } = this.#site;
    const own = this.#it.content.trim();
    if (!own && (intro as unknown) === false) return undefined;
    const html =
      own || (intro ? this.#helpers.markdownOf(intro) : description ? paragraphOf(String(description)) : "");
    return { html, hasTitle: html.includes("<h1") };
  }

  /** Where the page's file is edited. */
  get editUrl(): string | undefined {
    const { page, editUrl: own } = this.#it;
    const { editUrl } = this.#site;
    if (!editUrl || typeof editUrl !== "string" || page.isFallback || own === false) return undefined;
    if (hasOutsiders(this.#it, page.audience)) return undefined;
    const path = (page.original ?? page).filePath.slice("site/".length);
    return own ?? editUrl.replace(/\/?$/, "/") + path.split("/").map(encodeURIComponent).join("/");
  }

  /** Where the git host lists the page's changes. */
  get historyUrl(): string | undefined {
    return this.#site.owners ? historyUrlOf(this.editUrl ?? "") : undefined;
  }

  /** The page's `owner`, or else those that CODEOWNERS names. An outside group is not told. */
  get owners(): string[] {
    const it = this.#it;
    if (!this.#site.owners || hasOutsiders(it, it.page.audience)) return [];
    return it.codeOwners ? [...it.codeOwners] : ownersOf(it);
  }

  get lastUpdated(): SiteDate | undefined {
    return this.#site.lastUpdated ? this.#helpers.updatedOf(this.#it.page) : undefined;
  }

  /** The page's tags. A private or unlisted page's have no `href`, since a tag may then have no page. */
  get tags(): { name: string; href?: string }[] {
    const { pageLanguage, slugify } = this.#helpers;
    const it = this.#it;
    const names = (this.#site.tags ? (it.tags ?? []) : []).filter(
      (tag) => tag !== postTagOf(it) && tag !== "all",
    );
    return names.map((name) => ({
      name,
      href: it.private || it.unlisted ? undefined : `${pageLanguage().home}tags/${slugify(name)}/`,
    }));
  }

  /** Every tag of the site, but the one that all posts have. */
  get siteTags(): ReturnType<Helpers["allTags"]> {
    const { allTags, slugify } = this.#helpers;
    return allTags().filter(({ slug }) => slug !== slugify(postTagOf(this.#it)));
  }

  /** The `posts` that a partial was given, by year. */
  get years(): ReturnType<typeof byYear> {
    return byYear(this.#it.posts ?? [], this.#helpers);
  }

  /** On a folder's index that the author wrote: the other pages in that folder. */
  get folderPages(): CollectionItem[] | undefined {
    const { page, collections } = this.#it;
    if (page.isFallback || !/\/_?index\.\w+$/.test(page.filePath)) return undefined;
    const folder = page.filePath.replace(/[^/]*$/, "");
    return collections.all?.filter(
      ({ href, filePath }) => href && filePath !== page.filePath && filePath.startsWith(folder),
    );
  }

  /** On a section's page that has no text: the entries below it. */
  get sectionEntries(): Entry[] | undefined {
    const below = (entries: Entry[]): Entry[] =>
      entries.flatMap(({ current, children }) => (current ? children : below(children)));
    return isBlank(this.#it.content) ? below(this.#helpers.navigationTree().entries) : undefined;
  }

  /** A landing page's heading, buttons and cards. What its front matter leaves out comes from the site's sections. */
  get hero(): Hero {
    const { findAsset, linkFor, wordFor } = this.#helpers;
    const it = this.#it;
    const hero = it.hero ?? {};
    const sections = this.navigation.entries.filter(({ current }) => !current);
    const actions =
      hero.actions ??
      it.actions ??
      sections
        .filter(({ locked }) => !locked)
        .slice(0, 1)
        .map(({ title, href }) => ({ label: title, url: href }));
    const summaryOf = ({ children }: Entry): string =>
      children
        .filter(({ locked }) => !locked)
        .slice(0, 4)
        .map(({ title }) => title.replace(/[\\`*_[\]<>$:&#~]/g, "\\$&"))
        .join(" · ");
    const cards =
      it.cards ??
      sections.slice(0, MOST_CARDS).map((entry) => ({
        title: entry.title,
        href: entry.href,
        text: summaryOf(entry),
        locked: entry.locked,
      }));
    return {
      title: String(hero.title ?? it.title ?? this.#site.title ?? wordFor("home")),
      tagline: hero.tagline ?? it.description ?? this.#site.description?.toString(),
      image: hero.image && (findAsset(hero.image, it.page.original) ?? hero.image),
      actions: actions.map(({ label, url }) => ({ label, href: linkFor(url) })),
      cards: cards || [],
    };
  }
}
