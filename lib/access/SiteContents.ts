import type { BuildOptions } from "../model/options.ts";
import type { Asset, Frontmatter, NewAsset, Page } from "../model/Page.ts";
import type { Place } from "../util/problems.ts";
import type { Data } from "../util/values.ts";
import type { AccessRules } from "./AccessRules.ts";

/** Where a front matter key is written, and its value there. */
export interface Declaration extends Place {
  file: string;
  value: unknown;
}

/** The parts of a `Site` that access depends on. That class describes them. */
export interface SiteContents {
  pages: Page[];
  withheld: Page[];
  assets: Asset[];
  originals: readonly NewAsset[];
  data: Data;
  basePath: string;
  options: BuildOptions;
  accessRules: AccessRules;
  links: Map<string, string>;
  isWritten(page: Page): boolean;
  isUnchosen(page: Page): boolean;
  originOf(page: Page): Page | undefined;
  defaultsFor(folder: string): Frontmatter;
  declarationOf(filePath: string, key: string): Declaration | undefined;
}
