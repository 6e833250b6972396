// What a Hugo site's settings say about its theme, its menu and its order.
import type { Data } from "../../../lib/util/values.ts";
import { sidebarOfFolder } from "../docsSites.ts";
import { listOf, type OldPage, type OldSite, recordOf } from "../OldSite.ts";

const DOCS_THEMES = /book|docsy|doks|learn|geekdoc|hextra|docs/i;

export function chooseLook(site: OldSite, config: Data, params: Data): void {
  const menus = recordOf(config.menus ?? config.menu);
  const pageAt = (ref: unknown): OldPage | undefined => {
    const path = String(ref)
      .replace(/^\/|(\/|\.md)$/g, "")
      .toLowerCase();
    return site.pages.find(({ to }) => to.replace(/(^|\/)_?index\.\w+$|\.\w+$/, "").toLowerCase() === path);
  };
  const lower = (entry: unknown): Data =>
    Object.fromEntries(Object.entries(recordOf(entry)).map(([key, value]) => [key.toLowerCase(), value]));
  const linksIn = (name: string): Data[] => {
    const fromPages = site.pages.flatMap(({ values, url, draft }) => {
      const own = values.menus ?? values.menu;
      const isIn = listOf([own]).includes(name) || name in recordOf(own);
      const isTranslation = site.facts.languages?.slice(1).some((code) => url.startsWith(`/${code}/`));
      return isIn && url && !draft && !isTranslation
        ? {
            name: values.linktitle ?? values.title,
            weight: values.weight,
            url,
            ...recordOf(recordOf(own)[name]),
          }
        : [];
    });
    return [...[menus[name] ?? []].flat(), ...fromPages]
      .map(lower)
      .sort((a, b) => Number(a.weight ?? 1e9) - Number(b.weight ?? 1e9))
      .map(({ name, url, pageref }) => ({
        label: name,
        url: String(url ?? pageAt(pageref)?.url ?? pageref ?? "").replace(/^(?![/#]|\w+:|$)/, "/"),
      }))
      .filter(({ label, url }) => label && url);
  };
  const icons = [params.socialicons ?? []]
    .flat()
    .map(recordOf)
    .map(({ name, url }) => ({ label: name, url }));
  const about = recordOf(params.homeinfoparams);
  site.settings = {
    menu: linksIn("main"),
    social: [...linksIn("social"), ...icons].filter(({ label, url }) => label && url),
    footer: config.copyright,
    logo: params.booklogo ?? params.logo,
    intro: about.content,
  };

  const themes = listOf([
    config.theme,
    [recordOf(config.module).imports].flat().map((entry) => recordOf(entry).path),
  ]);
  if (!DOCS_THEMES.test(themes.join()) || /notebook|academic/i.test(themes.join())) return;
  const first = site.facts.languages?.[0];
  const home = site.pages.some(({ to }) => to.startsWith(`${first}/`)) ? `${first}/` : "";
  const pages = site.pages.filter(
    ({ to, values }) =>
      !values.bookhidden && !site.facts.languages?.slice(1).some((code) => to.startsWith(`${code}/`)),
  );
  const section = String(params.booksection ?? "docs").replace(/^[*/]$/, "");
  const top = pages.some(({ to }) => to.startsWith(`${home}${section}/`)) ? home + section : home;
  for (const page of site.pages) page.front = { navTitle: page.values.linktitle };
  const inSidebar = pages.filter(({ to, from }) => from && !(top && to.startsWith(`${top}/_index.`)));
  site.theme = "docs";
  site.sidebar = sidebarOfFolder(inSidebar, top, {
    rankOf: (entry) => (typeof entry === "string" ? undefined : entry.values.weight || undefined),
  });
  site.settings = {
    ...site.settings,
    intro: undefined,
    menu: ["main", "before", "after", "home"].map(linksIn).find(({ length }) => length),
  };
}
