import { Audience } from "../model/Audience.ts";
import type { Frontmatter, Page } from "../model/Page.ts";
import { globMatcher } from "../util/globs.ts";
import { fileOfUrl, isHtmlUrl, sourcePathOf, urlOfSource } from "../util/urls.ts";

/** What the core knows of a login. */
export interface AccessSettings {
  /** The names that `private` may use. */
  groups: string[];
  /** Values of `private` by glob, such as `{ "/hr/**": ["hr"] }`. */
  paths: Record<string, true | string[]>;
  /** Whether a page that is not private is behind the login too. */
  coversAll: boolean;
}

export interface PathRule {
  glob: string;
  value: true | string[];
  audience: Audience;
  matches(path: string): boolean;
}

export class AccessRules {
  readonly groups: string[];
  /** The audience of all that is not private: the public, or under a login for the whole site, everyone but outside groups. */
  readonly base: Audience;
  /** The most specific first. */
  readonly paths: PathRule[];

  constructor({ groups = [], paths = {}, coversAll = false }: Partial<AccessSettings> = {}) {
    const fixedLength = (glob: string): number => glob.replace(/[*?{[].*/, "").replace(/^\/|\/$/g, "").length;
    this.groups = groups;
    this.base = coversAll && groups.length ? Audience.PRIVATE : Audience.PUBLIC;
    this.paths = Object.entries(paths)
      .map(([glob, value]) => ({
        glob,
        value,
        audience: Audience.of(value),
        matches: globMatcher([glob.normalize()], "top"),
      }))
      .sort((a, b) => fixedLength(b.glob) - fixedLength(a.glob) || b.glob.length - a.glob.length);
  }

  /** A page's audience unless it is private. A theme's icon belongs to every page, and so to every reader. */
  baseFor({ isFallback, filePath }: Page, own: Frontmatter): Audience {
    const isIcon = isFallback && own.private === false && !isHtmlUrl(urlOfSource(filePath));
    return isIcon ? Audience.PUBLIC : this.base;
  }

  /** The rules that match an output's URL, or its source's path. `/hr/pay` matches `/hr/pay.html` too. */
  rulesFor({ url, filePath }: { url: string; filePath: string }): PathRule[] {
    if (!this.paths.length) return [];
    const paths = [fileOfUrl(url), sourcePathOf(filePath)]
      .flatMap((path) => [path, path.replace(/\.(html?|md|markdown|eta)$/i, "")])
      .map((path) => path.slice(1).normalize())
      .filter(Boolean);
    return this.paths.filter(({ matches }) => paths.some((path) => matches(path)));
  }
}
