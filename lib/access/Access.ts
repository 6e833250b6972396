/**
 * Who may see what. Every page and asset has one `Audience`, by these rules:
 *
 * 1. What nothing restricts has the base audience: the public, or all whom a login for the whole site admits.
 * 2. A page's audience is its `private`, from its own front matter or its folder's defaults, or a glob in `access.paths`.
 *    A draft has none.
 * 3. A mark that looks like `private` or `draft`, and has no effect, is reported.
 * 4. A folder under `site/` has a ceiling, which is the audience of its pages. No link lifts a file above that.
 * 5. Below its ceiling, a file is for the readers of the pages that reach it. So a link that we fail to see costs a
 *    missing file, and never a leak.
 * 6. An asset that has been private stays so, unless a plugin says otherwise.
 *
 * With `build.strictPrivacy`, a finding stops the build or is put right. Without it, it is a warning.
 * The steps below are in the order that a build takes them.
 */
import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import type { Reporter } from "../model/options.ts";
import type { Asset, Page } from "../model/Page.ts";
import type { Sources } from "../sources/Sources.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { memo, once } from "../util/values.ts";
import { countOf } from "../util/words.ts";
import { setAudience, withAudience } from "./assetAudience.ts";
import { ceilingsOf } from "./ceilings.ts";
import { findCopiedText } from "./copiedText.ts";
import { reportHeld } from "./drafts.ts";
import { applyPathRules, checkGroups } from "./groups.ts";
import { markInAsset, markInBuiltFile, nearMissesIn } from "./nearMisses.ts";
import { PHOTO, withoutLocation } from "./photoLocation.ts";
import { type GraphTools, ReferenceGraph } from "./ReferenceGraph.ts";
import type { SiteContents } from "./SiteContents.ts";
import { dependsOnPages, isInSite, Visibility } from "./Visibility.ts";

/** The `kind` of the warning about a file that rule 5 gives no readers. */
export const UNREACHED = "file that no page links to";

const withoutLocations = new WeakMap<Uint8Array, Uint8Array>();

interface Context extends GraphTools {
  sources: Sources;
  problems: Problems;
  warn(problem: Problem): void;
  reporter: Reporter;
}

export class Access {
  readonly #site: SiteContents;
  readonly #context: Context;
  readonly #ceilings = once(() => ceilingsOf(this.#site));
  /** The files in drafts' folders, which were taken out of the site. */
  #unpublished: Asset[] = [];
  /** The files that no published page reaches, which were taken out too. */
  #unreached: Asset[] = [];
  /** The files that nothing reaches, and that would otherwise be public. */
  #unseen: Asset[] = [];

  constructor(site: SiteContents, context: Context) {
    this.#site = site;
    this.#context = context;
  }

  /** Rule 3. A project's file that tried to hide itself, or its folder, is not published. */
  checkMarks(own: Source[]): void {
    const { problems, warn, sources } = this.#context;
    const report = this.#site.options.strictPrivacy ? problems.add.bind(problems) : warn;
    for (const problem of own.flatMap(nearMissesIn)) report(problem);
    this.#takeOut((asset) => {
      const { isPrebuilt } = sources.of(asset.filePath);
      const problem = isPrebuilt ? markInBuiltFile(asset) : markInAsset(asset);
      if (problem && isPrebuilt) problems.add(problem);
      else if (problem) report(problem);
      return !isPrebuilt && ((problem && isInSite(asset)) || /\/\.defaults?\.\w+$/i.test(asset.filePath));
    });
  }

  /** Rule 4. It runs before any hook, so that no plugin sees a draft's files. */
  hideByFolder(): void {
    if (!this.#site.assets.some(isInSite)) return;
    const ceilingOf = ceilingsOf(this.#site);
    this.#unpublished = this.#assign(({ filePath }) => ceilingOf(filePath));
  }

  /** Rule 1, for the plain objects that plugins have pushed onto `builder.assets`. It runs after each hook. */
  adoptAssets(): void {
    for (const asset of this.#site.assets) withAudience(asset, this.#site.accessRules.base);
  }

  /** Rule 2. It runs whenever hooks may have moved pages. */
  applyPathRules(pages: Page[], problems: Problems): void {
    applyPathRules(this.#site, pages, problems);
  }

  /** Once every page exists: reports unknown groups, globs that match nothing, and pages that are held back. */
  checkPages(): void {
    checkGroups(this.#site, this.#unpublished, this.#context.problems);
    reportHeld(this.#site.withheld, this.#context.reporter);
  }

  /** Rule 5. It runs once the pages are rendered, and again after hooks that may have changed their links. */
  hideByReferences(): void {
    const { assets, accessRules } = this.#site;
    assets.push(...this.#unreached.splice(0));
    this.adoptAssets();
    this.#unseen = [];
    if (accessRules.base.isPublic && !accessRules.paths.length && !assets.some(dependsOnPages)) return;
    const visibility = new Visibility(this.#site, this.#context.sources, this.graph());
    for (const leak of visibility.leaks()) this.#context.problems.add(leak);
    this.#unseen = visibility.unseen();
    this.#unreached = this.#assign((asset) => visibility.audienceOf(asset));
  }

  /** The last step before any output. */
  checkFinished(): void {
    const { sources, warn } = this.#context;
    const isLeftOut = this.#site.options.strictPrivacy;
    for (const { filePath } of this.#unseen.filter(({ filePath }) => !sources.of(filePath).holdsOtherFiles))
      warn({
        file: filePath,
        message: `no page links to this file, ${isLeftOut ? "so it is left out" : "but it is published"}`,
        hint: isLeftOut
          ? "To serve it anyway, move it to public/, or list it in build.publish."
          : "To serve it on purpose, move it to public/. build.strictPrivacy leaves such files out.",
        kind: UNREACHED,
      });
    this.#removeLocations();
    for (const warning of sources.top.isPrebuilt ? findCopiedText(this.#site.assets) : []) warn(warning);
  }

  /** The widest audience that a source file's place allows. */
  audienceOf(filePath: string): Audience {
    const ceiling = this.#ceilings()(filePath);
    if (ceiling === Audience.NOBODY) return ceiling;
    return this.#site.accessRules.rulesFor({ url: "", filePath })[0]?.audience ?? ceiling;
  }

  /** The source files that are private or not published, which a log should not name. */
  hiddenFiles(): string[] {
    const { pages, assets, withheld } = this.#site;
    const hidden = [...pages, ...assets].filter((output) => output.private);
    return [...hidden, ...withheld, ...this.#unpublished, ...this.#unreached].map(({ filePath }) => filePath);
  }

  /** What refers to what, as the site now stands. */
  graph(): ReferenceGraph {
    return new ReferenceGraph(this.#site, this.#context);
  }

  /** Gives each asset its audience. Takes out, and returns, those that nobody may see. */
  #assign(audienceOf: (asset: Asset) => Audience): Asset[] {
    // All are worked out first, since a copy's depends on its original's.
    const audiences = new Map(this.#site.assets.map((asset) => [asset, audienceOf(asset)]));
    for (const [asset, audience] of audiences) if (audience !== Audience.NOBODY) setAudience(asset, audience);
    return this.#takeOut((asset) => audiences.get(asset) === Audience.NOBODY);
  }

  #takeOut(isUnwanted: (asset: Asset) => boolean): Asset[] {
    const { assets } = this.#site;
    const removed: Asset[] = [];
    for (const asset of assets.splice(0)) (isUnwanted(asset) ? removed : assets).push(asset);
    return removed;
  }

  #removeLocations(): void {
    const { sources, warn, reporter } = this.#context;
    let removed = 0;
    for (const asset of this.#site.assets.filter(({ url }) => PHOTO.test(url))) {
      const bytes = memo(withoutLocations, asset.bytes, () => withoutLocation(asset.bytes));
      if (bytes === asset.bytes) continue;
      if (this.#site.options.strictPrivacy && ++removed) asset.bytes = bytes;
      else
        warn({
          file: asset.filePath,
          message: "this photo is published with the place where it was taken",
          hint: sources.of(asset.filePath).isPrebuilt
            ? "Remove its GPS data, or leave it out with --exclude."
            : "build.strictPrivacy removes that.",
          kind: "photo with a location",
        });
    }
    if (removed) reporter.info?.(`Removed the location from ${countOf(removed, "photo")}.`);
  }
}
