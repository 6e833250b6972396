// The search script of a site with a login. For someone who is signed in, it first asks the edge which indexes they may open.
import start from "./browser.ts";
import { OWN_INDEXES } from "./format.ts";

export { showMatch } from "./arrival.ts";

export default function startWithLogin(form: HTMLFormElement): void {
  const { own, ownIfSignedIn } = form.dataset;
  start(form, async () => {
    // On a public page, only the theme's script knows whether it is safe to ask.
    const isSignedIn = (document.documentElement.dataset.reader ?? "out") !== "out";
    const language = own ?? (isSignedIn ? ownIfSignedIn : undefined);
    return language ? ownIndexes(language, !own) : [];
  });
}

async function ownIndexes(language: string, isPublic: boolean): Promise<string[]> {
  const response = await fetch(new URL(OWN_INDEXES, import.meta.url), { redirect: "manual" });
  // Someone who is on no list still searches the public pages.
  if (isPublic && response.status === 403) return [];
  if (!response.ok) throw new Error(`status ${response.status}`);
  const list = new DOMParser().parseFromString(await response.text(), "text/html");
  const names = Array.from(list.querySelectorAll("li"), ({ textContent }) => textContent ?? "");
  return names.filter((name) => name.startsWith(`${language}.`));
}
