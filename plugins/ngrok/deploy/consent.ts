import { posix } from "node:path";
import {
  type Asset,
  Audience,
  accessRulesOf,
  type Page,
  type SiteBuilder,
  sourcesOf,
} from "../../../lib/internal.ts";
import type { Served } from "../answers/served.ts";

/**
 * Tells whether the author asked for a file's wider audience, or the file only inherited it because a mark was
 * removed. If `site/_defaults.yaml` has long said `private: false`, deleting `site/hr/_defaults.yaml` is no consent.
 */
export class Consent {
  readonly #builder: SiteBuilder;
  readonly #unchanged: Served[];
  readonly #liveGlobs: string[];
  /** False for a preview. Nobody has approved its sources yet, so no mark or glob in them is consent. */
  readonly #isReviewed: boolean;
  #established: Set<string> | undefined;
  #reached: Set<Asset> | undefined;

  /** `unchanged` are the outputs that have the same audience on the live site, and `liveGlobs` its `access.public`. */
  constructor(builder: SiteBuilder, unchanged: Served[], liveGlobs: string[], isReviewed: boolean) {
    this.#builder = builder;
    this.#unchanged = unchanged;
    this.#liveGlobs = liveGlobs;
    this.#isReviewed = isReviewed;
  }

  /** True if the author asks for a page to be public, or for one that links to this file. */
  toPublish(output: Page | Asset, before: Audience): boolean {
    const builder = this.#builder;
    if (this.#saysFalse(output)) return true;
    const wasStaffs = Audience.PRIVATE.isWithin(before);
    if (wasStaffs && this.#hasNewGlob(output)) return true;
    if ("content" in output) return false;
    // In a site that is closed by default, the theme's and the plugins' files follow the public pages that use them.
    const rules = accessRulesOf(builder);
    const followsPages =
      rules.coversAll && !output.filePath.startsWith("site/") && !rules.publicGlobsFor(output.url).length;
    if (wasStaffs && followsPages) return true;
    this.#reached ??= builder.assetsReachedFrom(
      builder.pages.filter(
        (page) => page.audience.isPublic && (this.#saysFalse(page) || this.#hasNewGlob(page)),
      ),
    );
    return this.#reached.has(output.source ?? output);
  }

  /** A glob that is new in `access.public` is its own consent. */
  #hasNewGlob(output: Page | Asset): boolean {
    const globs = accessRulesOf(this.#builder).publicGlobsFor(output.url);
    return this.#isReviewed && globs.some((glob) => !this.#liveGlobs.includes(glob));
  }

  /** Naming a group is its own consent. `private: true` in the place of a group is none: all the staff would read it. */
  toShare({ output, audience }: Served, before: Audience): boolean {
    if (!output) return false;
    const gainsStaff = Audience.PRIVATE.isWithin(audience) && !Audience.PRIVATE.isWithin(before);
    if (gainsStaff && !before.isWithin(audience)) return false;
    const isAuthors =
      "content" in output ? output.standsAlone : output.private || output.filePath.startsWith("site/");
    if (isAuthors && !this.#isReviewed) return false;
    // A file follows the pages that use it, and a page of a plugin's follows the settings.
    if (!this.#isWritten(output)) return true;
    const source = this.#sourceOf(output, audience);
    return source === output.filePath || this.#isNew(source);
  }

  #saysFalse(output: Page | Asset): boolean {
    const { file = "", value } = this.#builder.declarationOf(output.filePath, "private") ?? {};
    if (value !== false || !this.#isReviewed) return false;
    return (
      !file.includes("/_defaults.") ||
      posix.dirname(file) === posix.dirname(output.filePath) ||
      this.#isNew(file)
    );
  }

  /** The file that gives an output its audience. For a glob in the settings, the audience itself stands in. */
  #sourceOf({ filePath, private: isPrivate }: Page | Asset, audience: Audience): string {
    const { file = "", value } = this.#builder.declarationOf(filePath, "private") ?? {};
    return Audience.of(value) === (isPrivate ? audience : Audience.PUBLIC) ? file : audience.key;
  }

  /** True if no live page already takes its audience from this file. */
  #isNew(source: string): boolean {
    this.#established ??= new Set(
      this.#unchanged.flatMap(({ output, audience }) =>
        output && this.#isWritten(output) ? this.#sourceOf(output, audience) : [],
      ),
    );
    return !this.#established.has(source);
  }

  /** True for the author's own pages, and for a built folder's files that a glob restricts. */
  #isWritten(output: Page | Asset): boolean {
    if ("content" in output) return output.standsAlone;
    return output.private && sourcesOf(this.#builder).of(output.filePath).isPrebuilt;
  }
}
