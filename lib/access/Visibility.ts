import { Audience } from "../model/Audience.ts";
import type { Asset } from "../model/Page.ts";
import type { Sources } from "../sources/Sources.ts";
import { globMatcher } from "../util/globs.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl, sourcePathOf } from "../util/urls.ts";
import { once } from "../util/values.ts";
import { ceilingsOf, readersOfPages, within } from "./ceilings.ts";
import { Reach } from "./Reach.ts";
import type { ReferenceGraph } from "./ReferenceGraph.ts";
import type { SiteContents } from "./SiteContents.ts";

const { PUBLIC, NOBODY } = Audience;
/** What a page needs in order to show: styles, scripts, fonts and pictures. */
const PART_OF_A_PAGE = /\.(css|[cm]?js|wasm|woff2?|[ot]tf|eot|svg|png|jpe?g|gif|webp|avif|ico|webmanifest)$/i;

const isSiteFile = (filePath: string): boolean => filePath.startsWith("site/");
export const isInSite = ({ filePath }: Asset): boolean => isSiteFile(filePath);
/** True for a file under `site/`, and for one that was made from other files. */
export const dependsOnPages = (asset: Asset): boolean =>
  isInSite(asset) || Boolean(asset.source ?? asset.inputs?.some(isSiteFile));

/** Works out each file's audience: the readers of the pages that reach it, but no more than its folder allows. */
export class Visibility {
  readonly #sources: Sources;
  readonly #site: SiteContents;
  readonly #isStrict: boolean;
  readonly #ceilingOfFile: (filePath: string) => Audience;
  readonly #ceilingByMarks = once(() => ceilingsOf(this.#site, { marksOnly: true }));
  readonly #reach: Reach;
  readonly #inherited: Map<Asset, Audience>;
  readonly #wantedInPublic = new Set<Asset>();
  /** The readers of the pages that show part of a file, as a snippet does. */
  readonly #shown = new Map<string, Audience>();
  /** The files under `site/` that nothing reaches. */
  readonly #orphans: Asset[];

  /** `inherited` has the audience of each asset that was made from pages. */
  constructor(site: SiteContents, sources: Sources, graph: ReferenceGraph, inherited: Map<Asset, Audience>) {
    const pages = readersOfPages(site);
    this.#site = site;
    this.#inherited = inherited;
    this.#sources = sources;
    this.#isStrict = site.options.strictPrivacy ?? false;
    this.#ceilingOfFile = ceilingsOf(site);
    this.#reach = new Reach(graph, (asset, from) => this.#limit(asset, from));
    for (const [{ inputs = [] }, readers] of pages)
      for (const file of inputs) this.#shown.set(file, this.#shown.get(file)?.union(readers) ?? readers);

    const { assets, accessRules: access } = site;
    const { readers } = this.#reach;
    const isListed = globMatcher(site.options.publish ?? [], "top");
    const isStart = (asset: Asset): boolean =>
      isHtmlUrl(asset.url) || this.#isNamedPublic(asset) || isListed(sourcePathOf(asset.filePath).slice(1));
    for (const asset of assets)
      if (isInSite(asset) ? isListed(sourcePathOf(asset.filePath).slice(1)) : isStart(asset))
        this.#reach.add(asset, this.#ruleFor(asset) ?? (this.#isNamedPublic(asset) ? PUBLIC : access.base));
    const matters = (asset: Asset): boolean =>
      dependsOnPages(asset) ||
      !access.base.isPublic ||
      graph.from(asset, false).some((next) => next !== asset);
    this.#reach.addPages(pages, assets.filter(matters), !assets.some(dependsOnPages));

    // An original that no page names is as open as its light copies.
    const named = new Set(readers.keys());
    for (const [{ source }, from] of [...readers])
      if (source && !named.has(source)) this.#reach.add(source, from);
    this.#orphans = assets.filter(
      (asset) => isInSite(asset) && !readers.has(asset) && !readers.has(asset.source ?? asset),
    );
    if (this.#isStrict) return;
    // Without strictPrivacy a file that nothing reaches is served, so what it links to must be too.
    const besideOf = ceilingsOf(site, { besideOnly: true });
    for (const asset of assets.filter((asset) => !readers.has(asset) && !asset.source))
      this.#reach.add(
        asset,
        this.#shown.get(asset.filePath) ?? within(access.base, besideOf(asset.filePath)),
      );
  }

  audienceOf(asset: Asset): Audience {
    const inherited = this.#inherited.get(asset);
    if (inherited) return within(inherited, this.#ruleFor(asset) ?? PUBLIC);
    const reached = this.#reach.readers.get(asset);
    if (asset.source) return within(reached ?? this.audienceOf(asset.source), this.#ceilingOf(asset));
    if (isInSite(asset)) return reached && reached !== NOBODY ? (this.#ruleFor(asset) ?? reached) : NOBODY;
    const own = this.#ownAudienceOf(asset);
    return reached && this.#followsLinks(asset) ? own.union(reached) : own;
  }

  /** Under `access.public`: the files that a public page links to, and that still need the login. */
  closedToPublicPages(): Asset[] {
    return [...this.#wantedInPublic].filter((asset) => !this.audienceOf(asset).isPublic && !asset.private);
  }

  /** An error for each bundle that has a wider audience than a file that was compiled into it. */
  leaks(): Problem[] {
    return this.#site.assets.flatMap((asset) => {
      const audience = this.audienceOf(asset);
      // A bundle in public/ that only private pages load still shows anyone what went into it.
      const loaders = (this.#isStrict && this.#reach.readers.get(asset)) || PUBLIC;
      const limitOf = (file: string): Audience =>
        within(
          isSiteFile(file) ? loaders : PUBLIC,
          (audience.isPublic ? this.#ceilingByMarks() : this.#ceilingOfFile)(file),
        );
      const input = asset.inputs?.find((file) => within(audience, limitOf(file)) !== audience);
      if (!input) return [];
      const why = limitOf(input) === NOBODY ? "belongs to drafts" : "is private";
      return {
        file: asset.filePath,
        message: `this is published, and imports ${input}, which ${why}`,
        hint: "Move one of them.",
      };
    });
  }

  /** The files that nothing reaches, and that would otherwise be public. */
  unseen(): Asset[] {
    return this.#orphans.filter((asset) => {
      const audience = this.#isStrict ? this.#ceilingOf(asset) : this.audienceOf(asset);
      return (
        this.#site.accessRules.base.isWithin(audience) && !(this.#isStrict && this.#shown.has(asset.filePath))
      );
    });
  }

  #ruleFor(asset: Asset): Audience | undefined {
    const file = asset.source ?? asset;
    return this.#site.accessRules.rulesFor(file, this.#site.links.get(file.filePath))[0]?.audience;
  }

  /** The audience of a file outside `site/`, before any link to it counts. */
  #ownAudienceOf(asset: Asset): Audience {
    const own =
      this.#inherited.get(asset) ?? this.#ruleFor(asset) ?? (asset.private ? asset.audience : undefined);
    return own ?? (this.#isNamedPublic(asset) ? PUBLIC : this.#site.accessRules.base);
  }

  /** True if `access.public` names a file. A symbolic link is open only if its target is named too. */
  #isNamedPublic({ url, filePath }: Asset): boolean {
    const { accessRules, links } = this.#site;
    const target = links.get(filePath);
    return [url, ...(target ? [sourcePathOf(target)] : [])].every(
      (path) => accessRules.publicGlobsFor(path).length,
    );
  }

  /**
   * Whether a file outside `site/` also goes to the readers of the pages that link to it, which matters under a login for
   * the whole site. In a built folder only the parts of a page do, since another tool's menu may link to anything.
   */
  #followsLinks(asset: Asset): boolean {
    if (asset.private || this.#inherited.has(asset) || this.#ruleFor(asset)) return false;
    return this.#sources.of(asset.filePath).isPrebuilt
      ? PART_OF_A_PAGE.test(asset.url)
      : !isHtmlUrl(asset.url);
  }

  /** Of those who may see something that links to a file, those who get the file. */
  #limit(asset: Asset, from: Audience): Audience {
    if (!isInSite(asset) && !asset.source && !this.#followsLinks(asset)) return this.#ownAudienceOf(asset);
    const { coversAll, base } = this.#site.accessRules;
    if (!coversAll || !from.isPublic) return within(from, this.#ceilingOf(asset));
    // A public page opens what it needs in order to show. Any other file needs a glob of its own.
    if (!isHtmlUrl(asset.url)) this.#wantedInPublic.add(asset);
    const mayOpen = PART_OF_A_PAGE.test(asset.url) || this.#isNamedPublic(asset);
    return within(mayOpen ? from : base, this.#ceilingOf(asset, this.#ceilingByMarks()));
  }

  /** A file that was once marked private never becomes public. */
  #ceilingOf(asset: Asset, ceilingOfFile = this.#ceilingOfFile): Audience {
    const ceiling = ceilingOfFile(asset.filePath);
    if (ceiling === NOBODY) return ceiling;
    const marked = [asset, asset.source].find((file) => file?.private);
    return this.#ruleFor(asset) ?? (marked ? within(ceiling, marked.audience) : ceiling);
  }
}
