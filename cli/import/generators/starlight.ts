import { posix } from "node:path";
import { idFor } from "../../../plugins/content/headings/headings.ts";
import { addNamedFile, docsPage, docsSite, fileAt, readMdx, relink, sidebarOfFolder } from "../docsSites.ts";
import type { Folder } from "../Folder.ts";
import { type Generator, listOf, type OldPage, recordOf, type SidebarEntry, tidyUrl } from "../OldSite.ts";

const CONFIGS = ["", "docs/", "website/", "site/"].flatMap((place) =>
  ["mjs", "ts", "js", "mts"].map((ending) => `${place}astro.config.${ending}`),
);
const configFileOf = (folder: Folder): string | undefined =>
  CONFIGS.find((path) => folder.text(folder.find(path)).includes("@astrojs/starlight"));

export const starlight: Generator = {
  name: "Starlight",
  recognises: (folder) => Boolean(configFileOf(folder)),
  read(folder) {
    const configFile = configFileOf(folder) ?? "";
    const root = posix.dirname(configFile);
    const astro = folder.data(configFile);
    const config = recordOf([astro.integrations].flat().find((entry) => "title" in recordOf(entry)));
    if (!config.title)
      folder.report.add(
        "assumed",
        configFile,
        "the site has one language, and its sidebar follows its folders",
      );
    const at = (path: unknown): string => posix.join(root, String(path));
    const roots = { "~/": at("src"), "@/": at("src"), "/src/": at("src"), "@assets/": at("src/assets") };
    const locales = Object.entries(recordOf(config.locales));
    const first = String(config.defaultLocale ?? "root");
    const codeOf = (key: string): string =>
      key === "root" ? String(recordOf(recordOf(config.locales).root).lang ?? "en") : key;
    const languages = [...new Set([first, ...locales.map(([key]) => key)])].map(codeOf);
    const styles = listOf([config.customCss]).map((path) => folder.text(folder.find(at(path))));
    const { baseUrl } = recordOf(config.editLink);
    const social = Array.isArray(config.social)
      ? config.social.map(({ label, href }) => ({ label, url: href }))
      : config.social;
    const site = docsSite(
      {
        title: typeof config.title === "object" ? Object.values(recordOf(config.title))[0] : config.title,
        description: config.description ?? config.tagline,
        url: astro.site && String(astro.site).replace(/\/$/, "") + tidyUrl(String(astro.base ?? "")),
        language: languages[0],
        languages: languages.length > 1 ? languages : undefined,
      },
      {
        social,
        accent: /--sl-color-accent:\s*([^;(]+(?:\([^()]*\))?);/.exec(styles.join())?.[1],
        editUrl: baseUrl && `${String(baseUrl).replace(/\/$/, "")}/src/content/docs/`,
      },
    );
    for (const [from, path] of folder.under(at("public"))) site.files.set(`public/${path}`, from);

    for (const [from, path] of folder.under(at("src/content/docs"))) {
      const file = /(^|\/)[^_/][^/]*\.(mdx?|mdoc)$/.test(path) ? folder.page(from) : undefined;
      if (!file) continue;
      const { slug, sidebar, hero, tableOfContents } = file.data;
      const route =
        slug ??
        path
          .replace(/(^|\/)index\.\w+$|\.\w+$/, "")
          .split("/")
          .map((part) => part && idFor(part))
          .join("/");
      const { title, tagline, image, actions } = recordOf(hero);
      const picture = recordOf(image).file ?? recordOf(image).light;
      const front = {
        navTitle: recordOf(sidebar).label,
        toc: tableOfContents === false ? false : undefined,
        hero: hero && {
          title,
          tagline: tagline && String(tagline).replace(/<[^>]*>/g, ""),
          image: picture && addNamedFile(site, folder, fileAt(String(picture), from, roots)),
          actions: [actions ?? []]
            .flat()
            .map((action) => ({ label: recordOf(action).text, url: recordOf(action).link })),
        },
        cards: hero && false,
      };
      const page = docsPage(file, path, route === "404" ? "/404.html" : tidyUrl(`${route}/`), front);
      site.pages.push({ ...page, body: path.endsWith("x") ? readMdx(folder, file, roots) : file.body });
    }
    relink(site, folder, roots, true);
    for (const [old, target] of Object.entries(recordOf(astro.redirects)))
      if (
        !site.pages
          .find(({ url }) => url === tidyUrl(`${recordOf(target).destination ?? target}/`))
          ?.aliases.push(old)
      )
        folder.report.add("url", old, `it led to ${target}`);

    const home = first === "root" || languages.length < 2 ? "" : `${first}/`;
    const own = site.pages.filter(
      ({ to, url, data }) =>
        url !== "/404.html" &&
        !recordOf(data.sidebar).hidden &&
        !locales.some(([key]) => key !== first && to.startsWith(`${key}/`)),
    );
    const generated = (place: unknown, pages = own): SidebarEntry[] =>
      sidebarOfFolder(pages, home + String(place).replace(/^\.?\/|\/$/g, ""), {
        rankOf: (entry) => (typeof entry === "string" ? undefined : recordOf(entry.data.sidebar).order),
      });
    const pageAt = (link: unknown): OldPage | undefined =>
      site.pages.find(({ url }) => url === tidyUrl(`${home}${link}/`.replace(/\bindex\/$/, "")));
    const entriesOf = (items: unknown): SidebarEntry[] =>
      [items ?? []].flat().flatMap((item): SidebarEntry[] => {
        const {
          label: text,
          translations,
          slug = typeof item === "string" ? item : undefined,
          link,
          autogenerate,
          items: inner,
        } = recordOf(item);
        const others = Object.entries(recordOf(translations)).map(([code, word]) => [
          code.toLowerCase(),
          word,
        ]);
        const label = others.length ? { [String(languages[0])]: text, ...Object.fromEntries(others) } : text;
        if (slug !== undefined || link)
          return [
            {
              label,
              url:
                pageAt(slug ?? link) ??
                (link
                  ? String(link)
                  : (folder.report.add("link", configFile, `the sidebar's ${slug}`) ?? undefined)),
            },
          ];
        const below = autogenerate ? generated(recordOf(autogenerate).directory) : entriesOf(inner);
        return label ? [{ label, items: below }] : below;
      });
    site.sidebar = config.sidebar
      ? entriesOf(config.sidebar)
      : generated(
          "",
          own.filter(({ data }) => !data.hero),
        );
    const logo = recordOf(config.logo);
    const named = (path: unknown): string | undefined =>
      addNamedFile(site, folder, fileAt(String(path), configFile, roots), at(`public/${path}`));
    // A logo that holds the title would show it twice, and one for a light page may not show on a dark.
    Object.assign(site.settings ?? {}, {
      logo: logo.replacesTitle ? undefined : named(logo.src ?? logo.light),
      favicon: named(config.favicon),
    });
    return site;
  },
};
