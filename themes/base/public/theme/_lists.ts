// Keeps this tab's copy of the reader's lists, so that a page view needs no request for them, and draws from it at once.
import { all, stored } from "./_dom.ts";

/** What the edge says of someone who is signed in. */
export interface Reader {
  /** The value of the hint when they were asked about. */
  session: string;
  account: string;
  /** Whether they are on the allow-list, and not only in a group. */
  isAllowed: boolean;
  /** Of the links that are shown to all with a lock, the paths of those that they may open. */
  opens: string[];
  /** Their first section. */
  first?: string;
  /** Each of their lists' versions, by its URL. */
  versions: Record<string, string>;
}

export interface Copy {
  time: number;
  /** Each list's HTML, by its URL. */
  lists: Record<string, string>;
  reader?: Reader;
  /** True if the lists could not be fetched. */
  failed?: boolean;
}

const LONGEST_KEPT_MS = 10 * 60_000;
const PREFIX = "lists ";

const script = document.currentScript as HTMLScriptElement;
export const given = script.dataset;
/** A URL of the site, with the site's base path. This script is one folder below that. */
export const inSite = (url: string): string => new URL(`..${url}`, script.src).pathname;
/** The lists that all of this page's readers may open. */
export const pageLists = given.lists ? given.lists.split(" ").map(inSite) : [];
const key = PREFIX + inSite(given.asks ?? given.lists?.split(" ")[0] ?? "/");

export const readCopy = (): Copy | undefined =>
  JSON.parse(stored(key, undefined, "sessionStorage") ?? "null") ?? undefined;
export const keepCopy = (copy: Copy): unknown => stored(key, JSON.stringify(copy), "sessionStorage");

/** Removes all that this tab holds of a reader: their lists in every language, their folds and their last search. */
export function forgetCopies(): void {
  try {
    for (const name of Object.keys(sessionStorage))
      if (name.startsWith(PREFIX) || name === "sidebar" || name === "found") sessionStorage.removeItem(name);
  } catch {
    // A browser that refuses storage holds nothing.
  }
}

export const parsed = (html: string): Document => new DOMParser().parseFromString(html, "text/html");

/** Fetches each list, unless `old` has it in the version that the edge has named. */
export async function fetchLists(urls: string[], reader?: Reader, old?: Copy): Promise<Copy> {
  const fetchList = async (url: string): Promise<string> => {
    const version = reader?.versions[url];
    if (version && version === old?.reader?.versions[url] && old.lists[url]) return old.lists[url];
    const response = await fetch(url, { cache: reader ? "no-store" : "no-cache" });
    const [list] = all("[data-list]", parsed(await response.text()));
    if (!response.ok || !list) throw new Error(`there is no list at ${url}`);
    return list.innerHTML;
  };
  const lists = await Promise.all([...new Set(urls)].map(async (url) => [url, await fetchList(url)]));
  return { time: Date.now(), lists: Object.fromEntries(lists), reader };
}

/** A page names no version of the lists, or adding one page would change them all. So these signs must do. */
export function isOutOfDate(copy: Copy | undefined): boolean {
  const [{ type, redirectCount } = {}] = performance.getEntriesByType(
    "navigation",
  ) as PerformanceNavigationTiming[];
  return (
    !copy ||
    pageLists.some((url) => !(url in copy.lists)) ||
    Date.now() - copy.time > LONGEST_KEPT_MS ||
    type === "reload" ||
    // A visit starts here, or a login has just run.
    !document.referrer.startsWith(`${location.origin}/`) ||
    Boolean(redirectCount)
  );
}

/** While the page loads, an element is whole once something follows it. */
const isWhole = (node: Node | null): boolean =>
  document.readyState !== "loading" ||
  (node !== null && (node.nextSibling !== null || isWhole(node.parentNode)));

/** Runs `work` on each element that matches, once for each `copy`. */
export type Each = <Found extends HTMLElement>(selector: string, work: (element: Found) => void) => void;

/**
 * Returns a function that has `draw` show a copy. While the page loads, `draw` also runs after each piece that is parsed,
 * which is before the browser paints that piece.
 */
export function drawing(
  draw: (copy: Copy | undefined, each: Each) => void,
): (copy: Copy | undefined) => void {
  let again = (): void => {};
  const watcher = new MutationObserver(() => again());
  watcher.observe(document, { childList: true, subtree: true });
  addEventListener("DOMContentLoaded", () => {
    again();
    watcher.disconnect();
  });
  return (copy) => {
    const done = new Map<string, Set<HTMLElement>>();
    const each: Each = (selector, work) => {
      const seen = done.get(selector) ?? new Set();
      done.set(selector, seen);
      for (const element of all(selector))
        if (!seen.has(element) && isWhole(element) && seen.add(element)) work(element as never);
    };
    again = () => {
      draw(copy, each);
      watcher.takeRecords();
    };
    again();
  };
}
