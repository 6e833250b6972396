/**
 * Who may see what. Every page and asset has one `Audience`, by these rules:
 *
 * 1. What nothing restricts has the base audience: the public, or all whom a login for the whole site admits. Under such
 *    a login, only a glob in `access.public` opens a page, together with its styles, scripts and pictures.
 * 2. A page's `private` narrows that, from its own front matter, its folder's defaults, or a glob in `access.paths`.
 *    A draft has no audience at all. A symbolic link is as private as its target.
 * 3. A mark that looks like an attempt to hide something, and has no effect, is reported.
 * 4. A folder under `site/` has a ceiling, which is the audience of its pages. No link lifts a file above that.
 * 5. Below its ceiling, a file is for the readers of the pages that reach it. So a link that we fail to see costs a
 *    missing file, and never a leak. A file that has been private stays so.
 * 6. A file that a plugin makes from pages is for those who may see them all. No link widens that.
 * 7. In case all of that has failed, the finished bytes are searched for text that their readers may not see.
 *
 * With `build.strictPrivacy`, a finding stops the build or is put right. Without it, it is a warning.
 * The steps below are in the order that a build takes them.
 */
import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import type { Reporter } from "../model/options.ts";
import type { Asset, NewAsset, Page } from "../model/Page.ts";
import type { Sources } from "../sources/Sources.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { folderOf } from "../util/urls.ts";
import { memo, once } from "../util/values.ts";
import { countOf } from "../util/words.ts";
import {
  hasAudience,
  inheritAudience,
  inheritedAudienceOf,
  setAudience,
  withAudience,
} from "./assetAudience.ts";
import { ceilingsOf } from "./ceilings.ts";
import { doubtAbout, markInAsset, markInUnread, slipsIn, unmetMarksIn } from "./checkMarks.ts";
import { reportHeld } from "./drafts.ts";
import { findLeaks } from "./findLeaks.ts";
import { applyPathRules, applyPublicGlobs, checkGroups, checkPublicGlobs } from "./groups.ts";
import { PHOTO, withoutLocation } from "./photoLocation.ts";
import { type GraphTools, ReferenceGraph } from "./ReferenceGraph.ts";
import type { SiteContents } from "./SiteContents.ts";
import { dependsOnPages, isInSite, Visibility } from "./Visibility.ts";

/** The `kind` of the warning about a file that rule 5 gives no readers. */
export const UNREACHED = "file that no page links to";

const withoutLocations = new WeakMap<Uint8Array, Uint8Array>();

interface Context extends GraphTools {
  sources: Sources;
  /** The site's own sources, and those with its themes' added. */
  own: Source[];
  all: Source[];
  problems: Problems;
  warn(problem: Problem): void;
  reporter: Reporter;
  /** The name of the plugin whose hook is running, if that is known. */
  runningPlugin(): string | undefined;
}

export class Access {
  readonly #site: SiteContents;
  readonly #context: Context;
  /** The pages of the source files, including any that a plugin takes out. */
  readonly #loaded: Page[];
  readonly #ceilings = once(() => ceilingsOf(this.#site));
  /** The files in drafts' folders, which were taken out of the site. */
  #unpublished: Asset[] = [];
  /** The files that no published page reaches, which were taken out too. */
  #unreached: Asset[] = [];
  /** The files that nothing reaches, and that would otherwise be public. */
  #unseen: Asset[] = [];
  /** The files that a public page links to, and that need the login. */
  #closedToPublic: Asset[] = [];
  readonly #makers = new WeakMap<Page | Asset, string | undefined>();

  constructor(site: SiteContents, context: Context) {
    this.#site = site;
    this.#context = context;
    this.#loaded = [...site.pages, ...site.withheld];
  }

  /** Rule 3, for what shows in a file by itself. A project's file that tried to hide itself, or its folder, is not published. */
  checkSources(): void {
    const { problems, warn, sources, own } = this.#context;
    for (const problem of own.flatMap(slipsIn)) this.#report(problem);
    for (const { filePath, text, why, hint } of sources.providers.flatMap(({ unread }) => unread))
      this.#report(markInUnread(filePath, text, why, hint));
    this.#takeOut((asset) => {
      const { isPrebuilt } = sources.of(asset.filePath);
      const problem = markInAsset(asset, isPrebuilt);
      if (!problem || !isPrebuilt) this.#report(problem);
      else if (problem.isSure) problems.add(problem);
      else warn(problem);
      return !isPrebuilt && ((problem && isInSite(asset)) || /\/\.defaults?\.\w+$/i.test(asset.filePath));
    });
  }

  /** Rule 4. It runs before any hook, so that no plugin sees a draft's files. */
  hideByFolder(): void {
    if (!this.#site.assets.some(isInSite)) return;
    const ceilingOf = ceilingsOf(this.#site);
    this.#unpublished = this.#assign(({ filePath }) =>
      ceilingOf(filePath).isPublic ? this.#site.accessRules.base : ceilingOf(filePath),
    );
  }

  /** Rules 1 and 6, for a plugin's new file. */
  addAsset(file: NewAsset, from?: readonly Page[]): Asset {
    const asset = withAudience(file, this.#site.accessRules.base);
    if (from) inheritAudience(asset, [...from]);
    this.noteMaker(asset);
    this.#site.assets.push(asset);
    return asset;
  }

  /** Rule 1, for the plain objects that plugins have pushed onto `builder.assets`. It runs after each hook. */
  adoptAssets(): void {
    for (const asset of this.#site.assets)
      if (!hasAudience(asset)) this.noteMaker(withAudience(asset, this.#site.accessRules.base));
  }

  /** Remembers the plugin that is adding a page or a file, for the message of rule 7. */
  noteMaker(output: Page | Asset): void {
    this.#makers.set(output, this.#context.runningPlugin());
  }

  /** Rules 1 and 2. It runs whenever hooks may have moved pages. */
  applyGlobs(pages: Page[], problems: Problems): void {
    applyPathRules(this.#site, pages, problems);
    applyPublicGlobs(this.#site, pages);
  }

  /** Rule 3 again, now that every page has its audience. It also reports unknown groups, idle globs, and pages that are held back. */
  checkPages(): void {
    const site = this.#site;
    const { own, warn, problems, reporter } = this.#context;
    const pages = new Map(site.pages.toReversed().map((page) => [page.filePath, page]));
    for (const source of own) {
      const page = pages.get(source.filePath);
      if (!("written" in source) || !(page || source.kind === "defaults")) continue;
      const ofFolder = (): Audience => Audience.of(site.defaultsFor(folderOf(source.filePath)).private);
      for (const problem of unmetMarksIn(source, page?.audience ?? ofFolder(), site)) this.#report(problem);
      const doubt = page && doubtAbout(page, source.written, site);
      if (doubt?.isSure) this.#report(doubt);
      else if (doubt) warn(doubt);
    }
    checkGroups(site, this.#unpublished, problems);
    reportHeld(site.withheld, reporter);
  }

  /** Rules 5 and 6. It runs once the pages are rendered, and again after hooks that may have changed their links. */
  hideByReferences(): void {
    const { assets, accessRules } = this.#site;
    assets.push(...this.#unreached.splice(0));
    this.adoptAssets();
    this.#unseen = [];
    const inherited = this.#inheritAudiences();
    if (accessRules.base.isPublic && !accessRules.paths.length && !assets.some(dependsOnPages)) return;
    const visibility = new Visibility(this.#site, this.#context.sources, this.graph(), inherited);
    for (const leak of visibility.leaks()) this.#context.problems.add(leak);
    this.#unseen = visibility.unseen();
    this.#closedToPublic = visibility.closedToPublicPages();
    this.#unreached = this.#assign((asset) => visibility.audienceOf(asset));
  }

  /** Once every `afterBuild` has run: reports files that links leave hidden, and removes photos' locations. */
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
    for (const { filePath } of this.#closedToPublic)
      warn({
        file: filePath,
        message: "a public page links to this file, which needs the login",
        hint: "To open it, add its URL to access.public.",
        kind: "closed file that a public page links to",
      });
    checkPublicGlobs(this.#site, this.#context.problems);
    this.#removeLocations();
  }

  /** Rule 7. It runs once every output is ready, so that no hook comes after it. */
  checkBytes(): void {
    const { all, sources } = this.#context;
    const job = { site: this.#site, loaded: this.#loaded, all, sources, makers: this.#makers };
    for (const leak of findLeaks(job)) this.#report(leak);
  }

  /** The widest audience that a source file's place allows. */
  audienceOf(filePath: string): Audience {
    const ceiling = this.#ceilings()(filePath);
    if (ceiling === Audience.NOBODY) return ceiling;
    return (
      this.#site.accessRules.rulesFor({ url: "", filePath }, this.#site.links.get(filePath))[0]?.audience ??
      ceiling
    );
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

  #report(problem: Problem | undefined): void {
    if (problem && this.#site.options.strictPrivacy) this.#context.problems.add(problem);
    else if (problem) this.#context.warn(problem);
  }

  /** Rule 6. It is worked out afresh, since a hook may have hidden a page after a file was made from it. */
  #inheritAudiences(): Map<Asset, Audience> {
    const withheld = new Set(this.#site.withheld);
    const inherited = new Map<Asset, Audience>();
    for (const asset of this.#site.assets) {
      const audience = inheritedAudienceOf(asset, withheld);
      if (!audience) continue;
      inherited.set(asset, audience);
      setAudience(asset, audience);
      if (audience !== Audience.NOBODY) continue;
      const maker = this.#makers.get(asset);
      this.#context.problems.add({
        message: `nobody may see all the pages that ${asset.url}${maker ? `, of plugin ${maker},` : ""} is made from`,
        hint: "Leave drafts out, and make one file for each page.audience.",
      });
    }
    return inherited;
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
