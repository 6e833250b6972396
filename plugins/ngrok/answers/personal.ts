// The bodies that depend on who has signed in.
import {
  type Asset,
  Audience,
  encodePath,
  markup,
  type Page,
  personalPartsOf,
  readHtml,
  resolveLink,
  rewriteCssUrls,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { spellingsOf } from "../../output/routes/paths.ts";
import { ANNEXES, SECTIONS } from "../../shared/host.ts";
import { languagesOf } from "../../shared/siteData.ts";
import type { Access } from "../settings/access.ts";
import { accountCel, hasAllowList, isReaderCel, mayRead } from "../settings/members.ts";
import {
  bearsCel,
  HAS_BEARER,
  isMachineCel,
  type Machine,
  machinesOf,
  readsIdentity,
} from "../settings/tokens.ts";
import { type Body, celList, celString, PATH, type Part, partsOf, termsOf, Utf8 } from "../spec/cel.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import { MARKUP, replacing } from "./escaping.ts";
import { headersOf } from "./headers.ts";
import { digestOfParts, type Route, type Routes, sizeOf } from "./Route.ts";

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
  const languages = languagesOf(builder).map(({ home }) => home);
  return (languages.length ? languages : ["/"]).flatMap((home) => {
    const isClosed = pages.some(({ url, audience }) => url === home && !audience.isPublic);
    if (!isClosed || !Object.keys(groups).length) return [];
    const target = `${encodePath(basePath + home)}${SECTIONS}/?home`;
    const tags = markup`<meta http-equiv="refresh" content="0;url=${target}"><style>body{display:none}</style>`;
    return { cel: `(${PATH} in ${celList(spellingsOf(basePath + home))} ? ${celString(tags.html)} : '')` };
  });
}

/** Puts the account, as text, in each element with `data-account`. */
function withAccount(html: string, access: Access): Part[] {
  const slots = readHtml(html)
    .find("[data-account]")
    .map(({ span }) => span.inside);
  const account = { cel: `(${HAS_BEARER} ? 'a token' : ${replacing(accountCel(access), MARKUP)})` };
  return [0, ...slots].flatMap((start, index) => [
    ...(index ? [account] : []),
    html.slice(start, slots[index]),
  ]);
}

/** A private HTML file's body, if some of its elements are only for some readers. */
export function personalBody(file: Page | Asset, access: Access | undefined): Part[] | undefined {
  const parts = access && personalPartsOf(file);
  return parts?.flatMap(({ text, readers }): Part[] => {
    if (!readers) return text ? withAccount(text, access as Access) : [];
    return onlyFor(isReaderCel(access as Access, readers), text);
  });
}

const onlyFor = (isReader: string, text: string): Part[] =>
  termsOf(text).map((term) => ({ cel: `(${isReader} ? ${term} : '')` }));

/** A live page's body, in which an expression that names the visitor gives a machine nothing. */
export function safeForMachines(body: Body, access: Access | undefined): Body {
  if (!access || body instanceof Utf8) return body;
  return body.map((part) =>
    typeof part === "object" && "cel" in part && readsIdentity(part.cel)
      ? { cel: `(${isMachineCel(access)} ? '' : ${part.cel})` }
      : part,
  );
}

/** Has a file such as `/llms.txt` go on with each of its annexes that the token may read. */
export function withAnnexes(routes: Route[], builder: SiteBuilder, access: Access | undefined): Route[] {
  const machines = access ? machinesOf(access) : [];
  const annexes = ANNEXES.of(builder) ?? {};
  if (!access || !machines.length) return routes;
  const readersOf = ({ audience }: Asset): Machine[] =>
    machines.filter(({ names }) => mayRead(names, audience));
  return routes.map((route) => {
    const url = route.url.slice(builder.basePath.length);
    if (!annexes[url]) return route;
    const assetAt = (url: string): Asset[] => builder.assets.filter((asset) => asset.url === url);
    const [own, ...others] = [url, ...annexes[url]].flatMap(assetAt);
    const read = others.filter((asset) => readersOf(asset).length);
    if (!own || !read.length) return route;
    // At a public URL no login runs, so only a token says who is asking.
    const isOpen = route.audience.isPublic;
    const body = [own, ...read].flatMap((asset) => {
      const text = `${asset === own ? "" : "\n"}${Buffer.from(asset.bytes)}`;
      if (asset.audience.isPublic) return text;
      return onlyFor(isOpen ? bearsCel(readersOf(asset)) : isReaderCel(access, asset.audience), text);
    });
    const { "content-encoding": _, ...headers } = route.headers;
    return {
      ...route,
      body,
      unzipped: undefined,
      etag: undefined,
      headers: { ...headers, etag: [""], "cache-control": ["private, no-store"] },
      audience: read.reduce(
        (all, { audience }) => (audience.isPublic ? all : all.union(audience)),
        route.audience,
      ),
      isPersonal: true,
      bytes: sizeOf(body),
      version: digestOfParts(partsOf(body)),
    };
  });
}
