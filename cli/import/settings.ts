import type { Data } from "../../lib/util/values.ts";
import { type OldPage, type OldSite, recordOf, type SidebarEntry } from "./OldSite.ts";

const text = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;
const isEmpty = (value: unknown): boolean =>
  !value || (typeof value === "object" && !Object.keys(value).length);

/** The new site's `data/site.yaml`. `homes` are the URLs of the languages that have pages. */
export function settingsOf(old: OldSite, homes: string[], more: Data): Data {
  const { facts, theme = "blog", settings = {} } = old;
  const languages = facts.languages?.filter((code, index) => !index || homes.includes(`/${code}/`));
  const home = homes.includes(`/${languages?.[0]}/`) ? `${languages?.[0]}/` : "";
  const all = {
    theme,
    title: text(facts.title) ?? "My site",
    description: text(facts.description),
    url: /^https?:\/\/(?!localhost|0\.0\.0\.0|127\.)/.test(String(facts.url))
      ? facts.url
      : text(URL.parse(String(facts.url))?.pathname.replace(/^\/$/, "")) && facts.url,
    author: text(facts.author) ?? text(recordOf(facts.author).name),
    language: text(facts.language)?.replace("_", "-"),
    languages: languages && languages.length > 1 && languages,
    ...settings,
    ...Object.fromEntries(
      ["logo", "favicon", "footer", "intro", "editUrl"].map((key) => [key, text(settings[key])]),
    ),
    menu: isEmpty(settings.menu) && theme === "blog" ? usualMenu(old) : settings.menu,
    sidebar: old.sidebar?.flatMap((entry) => written(entry, home)),
    ...more,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => !isEmpty(value)));
}

/** As `sidebar` spells it: a page is its file's path, and a label that its page gives anyway is left out. */
function written(entry: SidebarEntry, home: string): unknown[] {
  const pathOf = ({ to }: OldPage): string => (to.startsWith(home) ? to.slice(home.length) : to);
  if ("to" in entry) return entry.url ? [pathOf(entry)] : [];
  const items = entry.items?.flatMap((item) => written(item, home)) ?? [];
  const page = typeof entry.url === "object" ? entry.url : undefined;
  const url = page ? page.url && pathOf(page) : entry.url;
  const label =
    entry.label === (page?.values.title ?? /^# (.*)/m.exec(page?.body ?? "")?.[1]) ? undefined : entry.label;
  if (!url && !(items.length && label)) return items;
  return [
    page && !label && !items.length
      ? url
      : { label, url: url || undefined, items: items.length ? items : undefined },
  ];
}

/** Where the old menu is not known: the first pages at the top of the site, and then the theme's own lists. */
function usualMenu({ pages, facts }: OldSite): Data[] | undefined {
  const top = pages.filter(
    ({ url, draft, isPost, lists, values, front }) =>
      !draft &&
      !front?.unlisted &&
      front?.nav !== false &&
      !isPost &&
      lists !== "posts" &&
      /^\/(?!tags\/|archive\/)[^/]+(\/|(?<!404)\.html)$/.test(url) &&
      typeof values.title === "string" &&
      !facts.languages,
  );
  const own = top.slice(0, 3).map(({ url, values }) => ({ label: values.title, url }));
  const hasTags = pages.some(({ tags }) => tags.length);
  return own.length
    ? [...own, { label: "Archive", url: "/archive/" }, ...(hasTags ? [{ label: "Tags", url: "/tags/" }] : [])]
    : undefined;
}
