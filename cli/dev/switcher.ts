// The control with which a page under `dev` is seen as one person or another.
import { digest, markup } from "../../lib/internal.ts";
import {
  type EdgeRequest,
  type EdgeResponse,
  respond,
  SIGNED_OUT,
  type Visitors,
} from "../../plugins/ngrok/commands.ts";

export const SWITCH_URL = "/__sitebuilder/as";
export const SIGN_IN = "/ngrok/login";
export const SIGN_OUT = "/ngrok/logout";
/** The theme's note that this browser has signed in. A new value makes it forget the last reader. */
const HINT = "sitebuilder-reader";
const COOKIE = "sitebuilder-as";

const queryOf = (target: string): URLSearchParams => new URLSearchParams(target.replace(/^[^?]*/, ""));

export function visitorIn({ headers }: EdgeRequest): string | undefined {
  const value = new RegExp(`(?:^|; )${COOKIE}=([^;]*)`).exec(headers.cookie?.join("; ") ?? "")?.[1];
  return queryOf(`?who=${value ?? ""}`).get("who") || undefined;
}

/** The page that a request came from, or the one that was asked for if that was the sign-in page. Never another host's. */
function placeOf({ target, headers }: EdgeRequest): string {
  const from = URL.parse(headers.referer?.[0] ?? "");
  const wanted =
    queryOf(target).get("redirect_path") ??
    (target.startsWith(SIGN_OUT)
      ? "/"
      : from?.pathname === SIGN_IN
        ? from.searchParams.get("redirect_path")
        : from?.href);
  const { pathname = "/", search = "" } = URL.parse(wanted ?? "/", "http://localhost") ?? {};
  return pathname.replace(/^\/+/, "/") + search;
}

/** Remembers the choice, and goes back to the page. */
export function chooseVisitor(request: EdgeRequest): EdgeResponse {
  const query = queryOf(request.target);
  const who = request.target.startsWith(SIGN_OUT)
    ? SIGNED_OUT
    : query.get("other")?.trim() || query.get("who");
  return respond(303, {
    location: placeOf(request),
    "set-cookie": `${COOKIE}=${encodeURIComponent(who ?? "")}; Path=/; SameSite=Strict`,
  });
}

/** Has a redirect to the login come back afterwards, and tells the theme at once whether anyone is signed in. */
export function asVisitor(
  response: EdgeResponse,
  { target }: EdgeRequest,
  who: string | undefined,
): EdgeResponse {
  const headers = { ...response.headers };
  if (headers.location?.[0] === SIGN_IN)
    headers.location = [`${SIGN_IN}?redirect_path=${encodeURIComponent(target)}`];
  if (who !== undefined && headers["content-type"]?.[0]?.startsWith("text/html")) {
    const hint = who === SIGNED_OUT ? "; Max-Age=0" : digest(who);
    headers["set-cookie"] = [...(headers["set-cookie"] ?? []), `${HINT}=${hint}; Path=/; SameSite=Lax`];
  }
  return { ...response, headers };
}

/**
 * Nothing on a site whose login tells nobody apart. With `isFixed`, it only says who. It is in a shadow root, so the site's
 * styles and it leave each other alone.
 */
export function switcherFor(visitors: Visitors, who = "", isFixed = false): string {
  const { samples, asksForPassword } = visitors;
  if (!samples.length) return "";
  const labelOf = (account: string): string => {
    if (!account) return asksForPassword ? "Whoever gives a password" : "Everyone (sees all)";
    if (account === SIGNED_OUT) return "Signed out";
    return `${account} (${visitors.groupsOf(account).join(", ").replace("*", "allowed") || "on no list"})`;
  };
  const options = [...new Set(["", SIGNED_OUT, ...samples, who])].map(
    (value) =>
      markup`<option value="${value}"${value === who && markup` selected`}>${labelOf(value)}</option>`,
  );
  const other =
    !asksForPassword &&
    markup` <input type="email" name="other" aria-label="Any other address" placeholder="or any address" size="12">`;
  // Without `autocomplete="off"`, Back would show the last choice over a page that was someone else's.
  const control = isFixed
    ? markup`Browsing as <b>${labelOf(who)}</b>`
    : markup`<label>Browse as <select name="who" style="max-width:40vw">${options}</select></label>${other} <button>Go</button>`;
  return markup`<aside aria-label="Browse as" style="height:3rem"><template shadowrootmode="open"><form action="${SWITCH_URL}" autocomplete="off" style="position:fixed;z-index:99;left:8px;bottom:8px;max-width:calc(100vw - 40px);padding:6px 10px;border:1px solid GrayText;border-radius:8px;background:Canvas;color:CanvasText;font:13px system-ui">${control}</form></template></aside>`
    .html;
}

/** Stands in for the provider's page, where ngrok would send a visitor who is signed out. */
export function signInPage(): EdgeResponse {
  const page =
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Sign in</title><body style="font:1rem system-ui;margin:3rem"><h1>Sign in</h1><p>On ngrok, the login answers here. Choose someone to browse as, or restart with another --as.</p>';
  return respond(401, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }, page);
}
