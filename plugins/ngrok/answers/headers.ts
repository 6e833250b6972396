import mime from "mime";
import { lazy } from "../../../lib/internal.ts";
import type { Settings } from "../settings/options.ts";
import type { Part } from "../spec/cel.ts";

const picomatch = lazy<typeof import("picomatch")>("picomatch", import.meta.url);

export const REVALIDATE = "public, max-age=0, must-revalidate";
export const IMMUTABLE = "public, max-age=31536000, immutable";
/** Browsers keep a 301 for ever unless told otherwise. */
export const REDIRECT_CACHE = "public, max-age=3600";

const TEXTUAL = /^text\/|[/+](json|xml|javascript|yaml|toml)$/;

export function contentTypeOf(url: string, isText: boolean): string {
  const known = url.endsWith("/")
    ? "text/html"
    : /\.\w+$/.test(url) && mime.getType(url.slice(url.lastIndexOf(".")));
  const type = known || (isText ? "text/plain" : "application/octet-stream");
  return isText && TEXTUAL.test(type) ? `${type}; charset=utf-8` : type;
}

export function headersOf(
  headers: Record<string, string>,
  base: Record<string, Part[]> = {},
): Record<string, Part[]> {
  const result = { ...base };
  for (const [name, value] of Object.entries(headers)) result[name] = [value];
  return result;
}

const NO_SNIFFING = ["nosniff"];
const REVALIDATING = [REVALIDATE];

/** What every page and asset is sent with, unless `chosen` says otherwise. */
export function fileHeaders(contentType: string, chosen: Record<string, string>): Record<string, Part[]> {
  return headersOf(chosen, {
    "content-type": [contentType],
    "x-content-type-options": NO_SNIFFING,
    "cache-control": REVALIDATING,
  });
}

export function lowerCased(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

/** Gives the headers that the `headers` and `cacheControl` settings ask for at a URL. */
export function headersByGlob({ headers, cacheControl }: Settings): (url: string) => Record<string, string> {
  const entries = [
    ...Object.entries(headers),
    ...Object.entries(cacheControl).map(([glob, value]) => [glob, { "cache-control": value }] as const),
  ].map(([glob, set]) => ({ matches: globMatcher(glob), set: lowerCased(set) }));
  if (!entries.length) return () => ({});
  return (url) => Object.assign({}, ...entries.filter(({ matches }) => matches(url)).map(({ set }) => set));
}

/** A glob with no slash matches a file's name in any folder. A page matches as its `index.html`. */
export function globMatcher(glob: string): (url: string) => boolean {
  const pattern = glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`;
  const matches = picomatch()(pattern.replace(/(^|\/)$/, "$1index.html"), { dot: true });
  return (url) => matches(url.slice(1).replace(/(^|\/)$/, "$1index.html"));
}
