import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import type { Frontmatter, Page } from "../model/Page.ts";
import { globMatcher, urlMatcher } from "../util/globs.ts";
import { fileOfUrl, isHtmlUrl, NOT_FOUND_URL, sourcePathOf, urlOfSource } from "../util/urls.ts";

/** What the core knows of a login. */
export interface AccessSettings {
  /** The names that `private` may use. */
  groups: string[];
  /** Values of `private` by glob, such as `{ "/hr/**": ["hr"] }`. */
  paths: Record<string, true | string[]>;
  /** Whether a page that is not private is behind the login too. */
  coversAll: boolean;
  /** With `coversAll`: globs of the URLs that need no login, such as `/blog/**`. */
  public?: string[];
  /** @internal Makes the login cover a site in which nothing is marked private. */
  coversUnmarked?: boolean;
}

export interface PathRule {
  glob: string;
  value: true | string[];
  audience: Audience;
  matches(path: string): boolean;
}

/** `clients/acme` for `/clients/acme/**`. */
export const fixedPartOf = (glob: string): string => glob.replace(/[*?{[].*/, "").replace(/^\/|\/$/g, "");

export class AccessRules {
  readonly groups: string[];
  /** The audience of all that is not private: the public, or under a login for the whole site, all whom that admits. */
  readonly base: Audience;
  /** The widest audience that anything on the site can have. */
  readonly widest: Audience;
  readonly coversAll: boolean;
  readonly publicGlobs: string[];
  /** The most specific first. */
  readonly paths: PathRule[];
  readonly #publicMatchers: ((url: string) => boolean)[];

  /** `own` are the site's own sources. */
  constructor(settings: Partial<AccessSettings>, own: Source[]) {
    const { groups = [], paths = {}, coversAll = false, coversUnmarked } = settings;
    const fixedLength = (glob: string): number => fixedPartOf(glob).length;
    const isMarked = (source: Source): unknown => "frontmatter" in source && source.frontmatter.private;
    this.groups = groups;
    this.coversAll =
      coversAll || Boolean(coversUnmarked && !Object.keys(paths).length && !own.some(isMarked));
    this.publicGlobs = settings.public ?? [];
    this.base = this.coversAll ? Audience.PRIVATE : Audience.PUBLIC;
    this.widest = this.publicGlobs.length
      ? Audience.PUBLIC
      : this.base.union(Audience.of([...this.base.names, ...groups]));
    this.#publicMatchers = this.publicGlobs.map((glob) => urlMatcher(glob.normalize()));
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
    return isIcon ? this.widest : this.base;
  }

  /** The globs in `access.public` that match a URL. The 404 page answers at every URL, so none opens it. */
  publicGlobsFor(url: string): string[] {
    if (!url || url === NOT_FOUND_URL) return [];
    return this.publicGlobs.filter((_, index) => this.#publicMatchers[index]?.(url));
  }

  /** The rules that match an output's URL, its source's path, or that of a symbolic link's `target`. `/hr/pay` matches `/hr/pay.html` too. */
  rulesFor({ url, filePath }: { url: string; filePath: string }, target = filePath): PathRule[] {
    if (!this.paths.length) return [];
    const paths = [fileOfUrl(url), sourcePathOf(filePath), sourcePathOf(target)]
      .flatMap((path) => [path, path.replace(/\.(html?|md|markdown|eta)$/i, "")])
      .map((path) => path.slice(1).normalize())
      .filter(Boolean);
    return this.paths.filter(({ matches }) => paths.some((path) => matches(path)));
  }
}
