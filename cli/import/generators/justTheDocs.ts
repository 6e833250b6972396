// The navigation of Jekyll's usual theme for documentation.
import { type Data, groupBy } from "../../../lib/util/values.ts";
import { listOf, type OldPage, type OldSite, recordOf, type SidebarEntry } from "../OldSite.ts";

export function useDocsTheme(site: OldSite, config: Data): void {
  const listed = site.pages.filter(
    ({ url, draft, isPost, values }) => url && !draft && !isPost && values.title && !values.nav_exclude,
  );
  const isOrdered = listed.filter(({ values }) => values.nav_order !== undefined || values.parent).length > 2;
  if (!isOrdered && !/docs|documentation|book/.test(`${config.theme} ${config.remote_theme}`)) return;

  const byParent = groupBy(listed, ({ values }): unknown => (values.parent ? String(values.parent) : ""));
  /** Numbers come first, then orders that are words, and then titles. */
  const keyOf = ({ values: { nav_order: order, title } }: OldPage): [number, number, string] =>
    typeof order === "number" ? [0, order, ""] : [order === undefined ? 2 : 1, 0, String(order ?? title)];
  const compare = ([a, b, c]: [number, number, string], [x, y, z]: [number, number, string]): number =>
    a - x || b - y || (c < z ? -1 : Number(c > z));
  const entriesUnder = (above: string[]): SidebarEntry[] =>
    (byParent.get(above[0] ?? "") ?? [])
      .filter(
        ({ values }) =>
          above.length < 12 &&
          listOf([values.grand_parent, values.ancestor]).every((title) => above.includes(title)),
      )
      .sort((a, b) => compare(keyOf(a), keyOf(b)))
      .map((page) => ({ url: page, items: entriesUnder([String(page.values.title), ...above]) }));
  const external = [config.nav_external_links ?? []]
    .flat()
    .map(recordOf)
    .map(({ title, url }) => ({ label: title, url: String(url) }));
  site.theme = "docs";
  site.sidebar = [...entriesUnder([]), ...external];
  site.settings = {
    logo: config.logo,
    favicon: config.favicon_ico,
    footer: config.footer_content,
    menu: Object.entries(recordOf(config.aux_links)).map(([label, url]) => ({
      label,
      url: listOf([url])[0],
    })),
    editUrl:
      config.gh_edit_repository &&
      [config.gh_edit_repository, "edit", config.gh_edit_branch, config.gh_edit_source, ""]
        .filter((part) => part !== undefined)
        .join("/"),
  };
}
