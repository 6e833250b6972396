// Learns who is reading. Asking means a request to a private URL, which would send a stranger to sign in. So a public page
// asks only if a private one has left a hint in this browser. The edge never reads the hint, and it opens nothing.
import { all, pathOf } from "./_dom.ts";
import { parsed, type Reader } from "./_lists.ts";

/** A cookie, so that it ends when the browser forgets a password. Its value differs for each sign-in. */
const HINT = "sitebuilder-reader";

export const readHint = (): string | undefined =>
  new RegExp(`(?:^|; )${HINT}=([^;]+)`).exec(document.cookie)?.[1];

/** With no value, it removes the hint. */
export function writeHint(value = ""): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is too late for the first paint
  document.cookie = `${HINT}=${value}; Path=/; SameSite=Lax${value ? "" : "; Max-Age=0"}`;
}

/** Undefined if the session has ended. Someone who is on no list gets the 403 page, which names them too. */
export async function askEdge(url: string, session: string): Promise<Reader | undefined> {
  const response = await fetch(url, { redirect: "manual", cache: "no-store" });
  if (response.type === "opaqueredirect" || response.status === 401) return undefined;
  if (response.status >= 429) throw new Error(`status ${response.status}`);
  const page = parsed(await response.text());
  const links = (selector: string): HTMLAnchorElement[] => all(selector, page);
  return {
    session,
    account: all("[data-account]", page)[0]?.textContent ?? "",
    // A plain host has no such page, and tells nobody apart.
    isAllowed: response.status === 404 || all("[data-allowed]", page).length > 0,
    opens: links("[data-opens]").map(pathOf),
    first: links("[data-sections] a")[0]?.pathname,
    versions: Object.fromEntries(
      links("a[data-version]").map((link) => [link.pathname, String(link.dataset.version)]),
    ),
  };
}
