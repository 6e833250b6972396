// The control with which a page under `dev` is seen as one person or another.
import { markup } from "../../lib/internal.ts";
import {
  type EdgeRequest,
  type EdgeResponse,
  respond,
  SIGNED_OUT,
  type Visitors,
} from "../../plugins/ngrok/commands.ts";

export const SWITCH_URL = "/__sitebuilder/as";
const COOKIE = "sitebuilder-as";

export function visitorIn({ headers }: EdgeRequest): string | undefined {
  const value = new RegExp(`(?:^|; )${COOKIE}=([^;]*)`).exec(headers.cookie?.join("; ") ?? "")?.[1];
  return new URLSearchParams(`who=${value ?? ""}`).get("who") || undefined;
}

/** Remembers the choice, and goes back to the page. */
export function chooseVisitor({ target, headers }: EdgeRequest): EdgeResponse {
  const who = target.startsWith("/ngrok/logout")
    ? SIGNED_OUT
    : new URLSearchParams(target.replace(/^[^?]*/, "")).get("who");
  const from = URL.parse(headers.referer?.[0] ?? "")?.pathname.replace(/^\/+/, "/") ?? "/";
  const location = from.startsWith("/ngrok/") || who === SIGNED_OUT ? "/" : from;
  return respond(303, {
    location,
    "set-cookie": `${COOKIE}=${encodeURIComponent(who ?? "")}; Path=/; SameSite=Strict`,
  });
}

/** Nothing on a site whose login tells nobody apart. It is in a shadow root, so the site's styles and it leave each other alone. */
export function switcherFor({ samples }: Visitors, who = ""): string {
  if (!samples.length) return "";
  const choices = [
    ["", "Not chosen"],
    [SIGNED_OUT, "Signed out"],
    ...samples.map(([account, groups]) => [
      account,
      `${account} (${groups.join(", ").replace("*", "allowed") || "on no list"})`,
    ]),
  ];
  const options = choices.map(
    ([value, label]) =>
      markup`<option value="${value}"${value === who && markup` selected`}>${label}</option>`,
  );
  return markup`<aside aria-label="Browse as" style="height:3rem"><template shadowrootmode="open"><form action="${SWITCH_URL}" style="position:fixed;z-index:99;left:8px;bottom:8px;padding:6px 10px;border:1px solid GrayText;border-radius:8px;background:Canvas;color:CanvasText;font:13px system-ui"><label>Browse as <select name="who" style="max-width:45vw">${options}</select></label> <button>Go</button></form></template></aside>`
    .html;
}

/** Stands in for the provider's page, where ngrok would send a visitor who is signed out. */
export function signInPage(): EdgeResponse {
  const page =
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Sign in</title><body style="font:1rem system-ui;margin:3rem"><h1>Sign in</h1><p>On ngrok, the login provider answers here. Choose someone to browse as, or restart with another --as.</p>';
  return respond(401, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }, page);
}
