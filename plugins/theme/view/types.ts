// What a template gets as `it.pageView`. Every part is plain data. Text is not escaped, unless its name says `html`.
import type { CollectionItem, SiteDate, TemplateContext } from "../../../lib/internal.ts";
import type { Language } from "../../shared/siteData.ts";
import type { Translation } from "../../structure/languages/helpers.ts";
import type { MenuLink } from "../../structure/navigation/links.ts";
import type { Navigation, PartEntry } from "../../structure/navigation/Tree.ts";

export interface Head {
  title: string;
  /** The title without the site's name, for link previews. */
  shortTitle?: string;
  description?: string;
  /** Absent on a 404 page. */
  canonical?: string;
  /** The page's translations, for search engines. */
  alternates: { code: string; href: string }[];
  /** Whether the page holds an alert, a badge, tabs, steps, cards, a diagram or marked code, which have a stylesheet of their own. */
  hasComponents: boolean;
  accent?: { light: string; dark: string };
  /** The site's own. */
  stylesheets: string[];
  icon: string;
  feed?: string;
  /** On a tag's page: that tag's own feed. */
  tagFeed?: string;
  /** The page as Markdown, with `markdownTwins`. */
  markdown?: string;
  /** Whether the page holds a picture or a diagram that a click may enlarge. */
  hasPictures: boolean;
}

export interface Sharing {
  type: "article" | "website";
  url: string;
  image?: string;
  /** A post's structured data, as JSON that is safe in a `<script>`. */
  jsonLd?: string;
}

export interface Byline {
  authors: { name: string; url?: string }[];
  date?: SiteDate;
  /** Such as `5 min`. */
  readingTime?: string;
  /** Absent unless it differs from `date`. */
  updated?: SiteDate;
}

export interface Cover {
  src: string;
  alt: string;
  caption?: string;
  /** Whether the page's own text shows the same picture. */
  isInText: boolean;
}

export interface IconLink {
  label: string;
  href: string;
  /** For an SVG `<use>`. Absent for a site that is not well known, and without the `linkIcons` feature. */
  icon?: string;
}

export interface Series {
  name: string;
  /** Oldest first. */
  parts: { title: string; href: string; current: boolean }[];
}

export interface Card {
  title: string;
  href?: string;
  /** Markdown. */
  text?: string;
  locked?: boolean;
}

export interface Hero {
  title: string;
  tagline?: string;
  image?: string;
  actions: { label: string; href: string }[];
  cards: Card[];
}

export interface Footer {
  /** The `footer` setting, or else a copyright line. Absent with `footer: false`. */
  html?: string;
  feed?: string;
  signOut?: string;
  /** On a site with groups: the page that lists the reader's own sections. */
  sections?: string;
}

/** What the theme's script needs to show each reader their own part of the site. */
export interface Reader {
  script: string;
  /** Whether it draws the sidebar. Otherwise the page must hold any that it wants. */
  drawsTree: boolean;
  /** The lists of the sidebar that all of this page's readers may open, its own audience's last. */
  lists: string[];
  /** Whether those lists name the page. If the browser's copy does not, the copy is out of date. */
  isInTree: boolean;
  /** Whether only someone who is signed in gets the page. */
  isPrivate: boolean;
  /** On a site with a login: the page on which the edge says who is asking. */
  sections?: string;
  /** Set where people sign in. With a password, they can't sign out. */
  account?: { signOut?: string };
}

/** What one audience's list holds: its part of the sidebar, or its posts. `tags` are slugs. */
export interface Listing {
  entries: PartEntry[];
  posts: { post: CollectionItem; rank: number; tags: string[] }[];
}

/** Which of a reader's own posts belong in a page's list: those with a tag or in a folder, where `from <= rank < below`. */
export interface Stretch {
  tag?: string;
  folder?: string;
  from: number;
  below?: number;
  pinnedFirst: boolean;
}

/** The helpers that the view builds on. Those of plugins that a theme can do without are optional. */
export interface Helpers {
  asset(path: string): string;
  findAsset(path: string, page?: { filePath: string }): string | undefined;
  absoluteUrl(link?: string): string;
  excerptOf(html: string, length?: number): string;
  formatDate(date: unknown, style?: object): string;
  markdownOf(text: unknown): string;
  readableColours(colour: unknown): { light: string; dark: string };
  slugify(text: string): string;
  timeToRead(page: CollectionItem): string;
  updatedOf(page: CollectionItem): SiteDate | undefined;
  pageLanguage(): Language;
  pageTranslations(): Translation[];
  wordFor(key: string): string;
  linkFor(link: unknown): string;
  linksOf(setting: string): MenuLink[];
  navigationTree(options?: { wholeUpTo: number }): Navigation;
  signOutUrl(): string | undefined;
  sectionsUrl(): string | undefined;
  allTags(): { name: string; slug: string; pages: CollectionItem[] }[];
  optimizedImage?(path: string): string;
  tableOfContents?(html: string): string;
  urlOfFeed?(tag?: string): string | undefined;
}

type Picture = string | { image?: string; path?: string; alt?: string; caption?: string };
type Person = string | { name?: string; url?: string };

/** The front matter that the view reads. An author may have written anything, so each use still checks. */
export interface Facts {
  title?: string;
  description?: string;
  date?: SiteDate;
  tags?: string[];
  cover?: Picture;
  coverAlt?: string;
  image?: Picture;
  author?: Person | Person[];
  authors?: Person | Person[];
  editUrl?: string | false;
  toc?: boolean;
  series?: string | string[];
}

/** The `it` of the template that asks, with what was passed to it. */
export interface It extends TemplateContext, Facts {
  content: string;
  post?: CollectionItem;
  posts?: CollectionItem[];
  seriesPosts?: CollectionItem[];
  codeOwners?: string[];
  item?: { slug?: string };
  pagination?: {
    items: CollectionItem[];
    first: CollectionItem;
    next?: CollectionItem;
    source?: { over: string; pinnedFirst?: boolean; before?: CollectionItem };
  };
  hero?: { title?: string; tagline?: string; image?: string; actions?: { label: string; url: string }[] };
  actions?: { label: string; url: string }[];
  cards?: Card[] | false;
}
