import { postTagOf, settingsOf } from "../../shared/siteData.ts";
import { hasTwin, twinOf } from "../../shared/twinUrls.ts";
import { authorsOf } from "./post.ts";
import type { Head, Helpers, It, Sharing } from "./types.ts";

const DESCRIPTION_LENGTH = 160;
/** The markup that `components.css` styles. A false match costs only a request, so the page is not parsed for it. */
const COMPONENTS =
  /class="(markdown-alert|badge|tabs|steps|card|task-list|scroll |series|added|removed|focus|language-(sh|bash|zsh|console|shell|powershell|ps1|fish|cmd|bat)\b)|<(ins|del|mark class|table)|data-line=|<details><summary>|<details open|<form method|#(only-|gh-)/;

/** A diagram, or a picture in the text: not a list's thumbnail, which closes its item. */
const PICTURES = /<img [^>]*>(?!<\/li>)|class="scroll diagram/;

const isElsewhere = (link: string): boolean => /^(https?:|data:|\/\/)/i.test(link);

export function headOf(it: It, helpers: Helpers): Head {
  const site = settingsOf(it.data);
  const { url, original } = it.page;
  const isHome = url === helpers.pageLanguage().home;
  const title = isHome ? (site.title ?? it.title) : [it.title, site.title].filter(Boolean).join(" · ");
  const translations = original ? [] : helpers.pageTranslations().filter(({ translated }) => translated);
  const footer = site.footer ? helpers.markdownOf(site.footer) : "";
  return {
    title: String(title || helpers.wordFor("home")),
    shortTitle: isHome ? title?.toString() : it.title,
    description: it.description ?? descriptionOf(it, helpers, isHome),
    canonical: url.endsWith("/404.html") ? undefined : helpers.absoluteUrl(original?.href),
    alternates: translations.map(({ code, href }) => ({ code, href: helpers.absoluteUrl(href) })),
    hasComponents: COMPONENTS.test(it.content) || COMPONENTS.test(footer),
    accent: site.accent ? helpers.readableColours(site.accent) : undefined,
    stylesheets: [site.stylesheet || []]
      .flat()
      .filter((path) => typeof path === "string")
      .map((path) => (isElsewhere(path) ? path : helpers.asset(path))),
    icon: iconOf(it, helpers),
    feed: helpers.urlOfFeed?.(),
    tagFeed: Object(it.item).pages && helpers.urlOfFeed?.(Object(it.item).slug),
    markdown: site.markdownTwins && hasTwin(it.page) ? twinOf(it.page.href) : undefined,
    hasPictures:
      Boolean(site.enlargePictures) &&
      (it.content.includes("<img ") || it.content.includes("<svg ")) &&
      PICTURES.test(it.content),
  };
}

function descriptionOf({ page, data }: It, helpers: Helpers, isHome: boolean): string | undefined {
  const general = settingsOf(data).description?.toString();
  if (isHome && general) return general;
  return (
    (/\.(md|markdown)$/.test(page.filePath) && helpers.excerptOf(page.content, DESCRIPTION_LENGTH)) || general
  );
}

function iconOf({ data }: It, { asset, findAsset }: Helpers): string {
  const { favicon, logo } = settingsOf(data);
  if (favicon && typeof favicon === "string") return isElsewhere(favicon) ? favicon : asset(favicon);
  const found = findAsset("/favicon.svg") ?? findAsset("/favicon.png") ?? findAsset("/favicon.ico");
  // The last is the theme's own page, which draws the title's first letter.
  return found ?? (logo && typeof logo === "string" ? (findAsset(logo) ?? logo) : "/favicon.svg");
}

export function sharingOf(it: It, helpers: Helpers): Sharing {
  const site = settingsOf(it.data);
  const own = (site.covers !== false && (Object(it.cover).image ?? it.cover)) || it.image;
  const path = [own, Object(it.image).path, site.image].find((value) => typeof value === "string");
  const file = path && (helpers.findAsset(path)?.replace(/\?.*/, "") ?? path);
  const image = file ? helpers.absoluteUrl(helpers.optimizedImage?.(file) ?? file) : undefined;
  const sharing: Sharing = {
    type: it.date ? "article" : "website",
    url: helpers.absoluteUrl(it.page.original?.href),
    image,
  };
  if (!site.jsonLd || !it.date || !it.tags?.includes(postTagOf(it))) return sharing;

  const authors = authorsOf(it, it).map(({ name }) => ({ "@type": "Person", name }));
  const posting = {
    "@context": "https://schema.org",
    "@type": "BlogPosting",
    headline: it.title,
    datePublished: it.date.toISOString(),
    dateModified: helpers.updatedOf(it.page)?.toISOString(),
    author: authors.length ? authors : undefined,
    image,
  };
  sharing.jsonLd = JSON.stringify(posting).replaceAll("<", "\\u003c");
  return sharing;
}
