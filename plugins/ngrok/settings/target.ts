import { digest, refuse } from "../../../lib/internal.ts";
import type { Settings } from "./options.ts";

/** Where a deploy goes. */
export interface Target {
  apiKey: string;
  apiUrl: string;
  /** An origin, as `originOf` spells it. */
  url: string;
  binding: "public" | "internal" | "kubernetes";
  pool: string | undefined;
  siteId: string;
  /** For a preview: the origin of the live site. */
  previewOf: string | undefined;
}

export const HOW_TO_DEPLOY =
  "Set NGROK_API_KEY (from dashboard.ngrok.com/api-keys) and NGROK_ENDPOINT_URL (your domain at dashboard.ngrok.com/domains).";

/** One spelling for an endpoint's URL, whatever its letter case, default port or trailing slash. */
export function originOf(url: string): string | undefined {
  const parsed = URL.parse(url.includes("://") ? url : `https://${url}`);
  const bare = parsed && /^https?:$/.test(parsed.protocol) && parsed.href === `${parsed.origin}/`;
  return bare && /[.:]|^localhost$/.test(parsed.hostname) ? parsed.origin : undefined;
}

/** The same for a URL that the user gave as `name`. */
export const requireOrigin = (name: string, url: string): string =>
  originOf(url) ??
  refuse(`${name} is not a site's address`, "Write it as https://NAME.ngrok.app, with no path.");

/** Errors never quote a value: it may be a key in the wrong variable. */
export function requireTarget({ apiKey, apiUrl, endpoint, pool, previewOf: live }: Settings): Target {
  if (!apiKey || !endpoint.url) {
    const missing = [!apiKey && "NGROK_API_KEY", !endpoint.url && "NGROK_ENDPOINT_URL"].filter(Boolean);
    return refuse(`${missing.join(" and ")} ${missing.length > 1 ? "are" : "is"} not set`, HOW_TO_DEPLOY);
  }
  if (!/^[!-~]+$/.test(apiKey))
    refuse("NGROK_API_KEY holds a space or a special character", "Copy the key again, alone.");
  const url = requireOrigin("NGROK_ENDPOINT_URL", endpoint.url);
  const previewOf = live && requireOrigin("--preview-of", live);
  if (previewOf === url)
    refuse("a preview can't have the live site's own address", "Set NGROK_ENDPOINT_URL to the preview's.");

  const api = URL.parse(apiUrl || "https://api.ngrok.com");
  const secure = api?.protocol === "https:" || (api?.protocol === "http:" && isLoopback(api.hostname));
  if (!api || !secure || api.username || api.password) {
    return refuse(
      "NGROK_API_URL must be an https URL with no login in it",
      "Plain HTTP is allowed on loopback only.",
    );
  }
  const binding = endpoint.binding ?? (new URL(url).hostname.endsWith(".internal") ? "internal" : "public");
  return {
    apiKey,
    apiUrl: `${api.origin}${api.pathname}`.replace(/\/+$/, ""),
    url,
    binding,
    pool,
    previewOf,
    siteId: siteIdOf(url, pool),
  };
}

/** Marks the shards that belong to a URL and pool member. It is stored, so it must never change. */
export function siteIdOf(url: string, pool = ""): string {
  return digest(`${url} ${pool}`);
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}
