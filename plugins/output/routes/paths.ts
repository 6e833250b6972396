import { encodePath } from "../../../lib/internal.ts";

const percent = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;

/** The ways in which a request may spell a path: a host may decode it or not, and clients encode it in several ways. */
export function spellingsOf(path: string): string[] {
  if (/^[\w/.~-]*$/.test(path)) return [path];
  const thorough = path.split("/").map(encodeURIComponent).join("/");
  const minimal = path.replace(/[^!-~]|["#%<>?\\`{}]/gu, encodeURIComponent);
  const encoded = [
    encodePath(path),
    encodePath(path).replaceAll("%24", "$"),
    minimal,
    minimal.replaceAll("^", "%5E"),
    minimal.replace(/[|^]/g, percent),
    thorough,
    thorough.replace(/[!'()*]/g, percent),
    minimal.replace(/%[89A-F][0-9A-F]/g, (byte) => byte.toLowerCase()),
  ];
  return [...new Set([path, ...encoded])];
}

/** The other paths that people type for a folder's URL: `/a` and `/a/index.html` for `/a/`. */
export function variantsOf(url: string): string[] {
  if (!url.endsWith("/")) return [];
  return url === "/" ? ["/index.html"] : [url.slice(0, -1), `${url}index.html`];
}

/** The paths that an alias covers, itself first. */
export function aliasPaths(alias: string): string[] {
  const folder = alias.replace(/\/index\.html$/, "/");
  if (!folder.endsWith("/") && /\.[a-z][a-z0-9]*$/i.test(folder)) return [alias];
  const url = folder.replace(/\/?$/, "/");
  return [...new Set([alias, url, ...variantsOf(url)])];
}
