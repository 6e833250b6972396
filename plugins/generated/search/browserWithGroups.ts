// The search script of a site with groups. A private page's box first asks the edge which indexes its reader may open.
import start from "./browser.ts";
import { OWN_INDEXES } from "./format.ts";

export { showMatch } from "./arrival.ts";

export default async function startWithGroups(form: HTMLFormElement): Promise<void> {
  const { index = "", own: language } = form.dataset;
  if (language) {
    // On a failure the box asks for an index that is not there, and so says that search is not available.
    const own = await ownIndexes(language).catch(() => ["missing"]);
    form.dataset.index = [index, ...own].filter(Boolean).join(" ");
  }
  start(form);
}

async function ownIndexes(language: string): Promise<string[]> {
  const response = await fetch(new URL(OWN_INDEXES, import.meta.url));
  if (!response.ok) throw new Error(`status ${response.status}`);
  const list = new DOMParser().parseFromString(await response.text(), "text/html");
  const names = Array.from(list.querySelectorAll("li"), ({ textContent }) => textContent ?? "");
  return names.filter((name) => name.startsWith(`${language}.`));
}
