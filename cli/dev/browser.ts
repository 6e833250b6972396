import { digest, escapeHtml } from "../../lib/internal.ts";
import { type EdgeResponse, respond } from "../../plugins/ngrok/commands.ts";

export const SCRIPT_URL = "/__sitebuilder/reload.js";
export const EVENTS_URL = "/__sitebuilder/events";

/** What each open page is told when the site has changed. */
export interface News {
  id: string;
  /** The id of the news before. A page that missed that can't know what changed. */
  after: string;
  /** The assets that changed. Undefined if they are too many to list. */
  changed: string[] | undefined;
}

/**
 * A page reloads only if it, or a file that it loaded, is now different. A stylesheet is swapped in place.
 * The page learns its own version from a header.
 */
export const RELOAD_SCRIPT = `{
  const timing = (name) => performance.getEntriesByType("navigation")[0]?.serverTiming?.find((entry) => entry.name === name)?.description;
  const pathOf = (url) => new URL(url, location).pathname;
  let seen = timing("news");
  let events;

  const swap = (link) => {
    const fresh = link.cloneNode();
    fresh.href = pathOf(link.href) + "?" + seen;
    fresh.onload = fresh.onerror = () => link.remove();
    link.after(fresh);
  };
  const update = async ({ id, after, changed }) => {
    if ((seen ??= id) === id) return;
    if (after !== seen || !changed) return location.reload();
    seen = id;
    const sheets = [...document.querySelectorAll("link[rel=stylesheet]")].filter(({ href }) => changed.includes(pathOf(href)));
    const others = changed.filter((path) => !path.includes("/search-index/") && !sheets.some(({ href }) => pathOf(href) === path));
    if (performance.getEntriesByType("resource").some(({ name }) => others.includes(pathOf(name)))) return location.reload();
    const { headers } = await fetch(location.href, { cache: "no-store", headers: { accept: "text/html" } });
    if (!headers.get("server-timing")?.includes("page;desc=" + timing("page"))) return location.reload();
    sheets.forEach(swap);
    dispatchEvent(new Event("sitebuilt"));
  };
  const listen = () => {
    events?.close();
    // A browser allows six connections to a host, so hidden tabs give theirs up.
    if (document.hidden) return;
    events = new EventSource("${EVENTS_URL}");
    events.onmessage = ({ data }) => update(JSON.parse(data));
  };
  document.addEventListener("visibilitychange", listen);
  // A page that Back brings out of memory may be from an older build, or for someone else.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  listen();
}
`;

export function withReload(response: EdgeResponse, { id }: News, extra = ""): EdgeResponse {
  if (!/^text\/html/i.test(response.headers["content-type"]?.[0] ?? "")) return response;
  // A stylesheet's new version is no reason to reload the page that links to it.
  const version = digest(String(response.body).replace(/(?<=\.css)\?v=\w+/g, ""));
  return {
    ...response,
    headers: {
      ...response.headers,
      "server-timing": [
        ...(response.headers["server-timing"] ?? []),
        `news;desc=${id}`,
        `page;desc=${version}`,
      ],
    },
    body: Buffer.concat([response.body, Buffer.from(`${extra}<script src="${SCRIPT_URL}"></script>`)]),
  };
}

export function errorPage(problems: string[]): EdgeResponse {
  const page = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Build failed</title>
<style>:root{color-scheme:light dark}body{font:1rem/1.5 system-ui;max-width:60rem;margin:3rem auto;padding:0 1rem}pre{white-space:pre-wrap;border-left:4px solid #d33;padding:.5rem 1rem}</style>
<h1>The build failed</h1>
${problems.map((problem) => `<pre>${escapeHtml(problem)}</pre>`).join("\n")}
<p>Save a fix, and this page will reload.</p>
`;
  return respond(500, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }, page);
}
