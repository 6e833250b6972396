import type { SiteBuilder } from "../../lib/index.ts";

/** One of the site's languages. */
export interface Language {
  code: string;
  /** In that language. */
  name: string;
  dir: "ltr" | "rtl";
  /** `/fr/`, or `/` for a first language that has no folder. */
  home: string;
}

/** The languages that `LanguagesPlugin` found, the default first. None on a site with one. */
export function languagesOf({ data }: Pick<SiteBuilder, "data">): Language[] {
  return (data._languages as Language[] | undefined) ?? [];
}
