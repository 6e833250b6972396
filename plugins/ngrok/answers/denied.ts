// The page for someone who has signed in, and may not see what they asked for.
import {
  Audience,
  encodePath,
  markup,
  readHtml,
  resolveLink,
  rewriteCssUrls,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { spellingsOf } from "../../output/routes/paths.ts";
import { SECTIONS } from "../../shared/host.ts";
import { eachLanguage } from "../../shared/siteData.ts";
import type { Access } from "../settings/access.ts";
import { hasAllowList } from "../settings/members.ts";
import { celList, celString, PATH, type Part } from "../spec/cel.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import { headersOf } from "./headers.ts";
import { withAccount } from "./personal.ts";
import type { Routes } from "./Route.ts";

/** It has no URL. Its text is the site's `denied` partial, or else a plain page. */
const DENIED_FILE = "site/_denied.eta";
const DENIED_PAGE = `<% if (it.includes.denied) { %><%~ include("denied") %><% } else { %><!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>No access</title>
<style>:root{color-scheme:light dark}body{font:1rem/1.6 system-ui;max-width:32rem;margin:18vh auto;padding:0 1rem}</style>
<h1>This account can't open this page</h1>
<p>Signed in as <b><bdi data-account></bdi></b></p>
<p><% if (it.signOut) { %><a href="<%= it.signIn %>">Use another account</a> · <a href="<%= it.signOut %>">Sign out</a><% } else { %>To use another account, close the browser or open a private window.<% } %></p>
</html>
<% } %>`;

export function addDeniedPage(builder: SiteBuilder, access: Access): void {
  if (!hasAllowList(access)) return;
  const session = !access.basicAuth && { signIn: `${LOGIN_PATHS}login`, signOut: `${LOGIN_PATHS}logout` };
  const page = builder.addPage({
    filePath: DENIED_FILE,
    content: DENIED_PAGE,
    frontmatter: {
      permalink: false,
      layout: false,
      private: false,
      draft: false,
      cel: false,
      template: true,
    },
    data: { ...session, hasGroups: Object.keys(access.groups).length > 0, content: "" },
    listed: false,
    isFallback: true,
  });
  // Its reader may be a stranger, so its lists hold nothing that is behind the login.
  page.openTo = Audience.PUBLIC;
}

/** That page, with its stylesheets in it, since a stranger can't fetch them under a login for the whole site. */
export function deniedAnswer(builder: SiteBuilder, access: Access): Routes["denied"] {
  const { pages, assets, basePath } = builder;
  const page = pages.find(({ filePath }) => filePath === DENIED_FILE);
  if (!page) return undefined;
  const html = readHtml(page.output);
  for (const link of html.find("link[rel=stylesheet]")) {
    const path = resolveLink(link.get("href") ?? "", "/")?.path;
    const sheet = assets.find((asset) => asset.url === path && !asset.private);
    if (!sheet) continue;
    const rebase = (url: string): string | undefined =>
      url.startsWith("#") ? url : resolveLink(url, basePath + sheet.url)?.path;
    const css = rewriteCssUrls(Buffer.from(sheet.bytes).toString(), rebase);
    link.replace({ html: `<style>${css.replace(/<\/(?=style)/gi, "<\\/")}</style>` });
  }
  for (const link of basePath ? html.find("a[href^=/]") : [])
    if (!link.get("href")?.startsWith(LOGIN_PATHS)) link.set("href", basePath + link.get("href"));

  const text = String(html);
  const end = readHtml(text).find("title")[0]?.span.end ?? 0;
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "x-content-type-options": "nosniff",
    "cache-control": "private, no-store",
  };
  return {
    status: 403,
    headers: headersOf(headers),
    body: [text.slice(0, end), ...leadingHome(builder, access), ...withAccount(text.slice(end), access)],
  };
}

/** At the home page, sends someone who may not open it on to their own sections. */
function leadingHome(builder: SiteBuilder, { groups }: Access): Part[] {
  const { pages, basePath } = builder;
  return eachLanguage(builder).flatMap((language) => {
    const home = language?.home ?? "/";
    const isClosed = pages.some(({ url, audience }) => url === home && !audience.isPublic);
    if (!isClosed || !Object.keys(groups).length) return [];
    const target = `${encodePath(basePath + home)}${SECTIONS}/?home`;
    const tags = markup`<meta http-equiv="refresh" content="0;url=${target}"><style>body{display:none}</style>`;
    return { cel: `(${PATH} in ${celList(spellingsOf(basePath + home))} ? ${celString(tags.html)} : '')` };
  });
}
