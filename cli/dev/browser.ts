import { escapeHtml } from "../../lib/index.ts";
import { type EdgeResponse, respond } from "../../plugins/ngrok/commands.ts";

export const SCRIPT_URL = "/__sitebuilder/reload.js";
export const EVENTS_URL = "/__sitebuilder/events";

/** The page learns which build made it from a header, which stays true even after a 304. */
export const RELOAD_SCRIPT = `{
  let shown = performance.getEntriesByType("navigation")[0]?.serverTiming?.find(({ name }) => name === "build")?.description;
  let events;
  const listen = () => {
    events?.close();
    // A browser allows six connections to a host, so hidden tabs give theirs up.
    if (document.hidden) return;
    events = new EventSource("${EVENTS_URL}");
    events.onmessage = ({ data }) => (shown ??= data) !== data && location.reload();
  };
  document.addEventListener("visibilitychange", listen);
  listen();
}
`;

export function withReload(response: EdgeResponse, build: string): EdgeResponse {
  const headers = {
    ...response.headers,
    "server-timing": [...(response.headers["server-timing"] ?? []), `build;desc=${build}`],
  };
  if (response.status === 304) return { ...response, headers };
  if (!/^text\/html/i.test(response.headers["content-type"]?.[0] ?? "")) return response;
  return {
    ...response,
    headers,
    body: Buffer.concat([response.body, Buffer.from(`<script src="${SCRIPT_URL}"></script>`)]),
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
