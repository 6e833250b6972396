import { Audience } from "../model/Audience.ts";
import type { Asset } from "../model/Page.ts";
import type { Sources } from "../sources/Sources.ts";
import { globMatcher } from "../util/globs.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { ceilingsOf, readersOfPages, within } from "./ceilings.ts";
import { Reach } from "./Reach.ts";
import type { ReferenceGraph } from "./ReferenceGraph.ts";
import type { SiteContents } from "./SiteContents.ts";

const { PUBLIC, PRIVATE, NOBODY } = Audience;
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
  readonly #reach: Reach;
  /** The readers of the pages that show part of a file, as a snippet does. */
  readonly #shown = new Map<string, Audience>();
  /** The files under `site/` that nothing reaches. */
  readonly #orphans: Asset[];

  constructor(site: SiteContents, sources: Sources, graph: ReferenceGraph) {
    const pages = readersOfPages(site);
    this.#site = site;
    this.#sources = sources;
    this.#isStrict = site.options.strictPrivacy ?? false;
    this.#ceilingOfFile = ceilingsOf(site);
    this.#reach = new Reach(graph, (asset) => this.#ceilingOf(asset));
    for (const [{ inputs = [] }, readers] of pages)
      for (const file of inputs) this.#shown.set(file, this.#shown.get(file)?.union(readers) ?? readers);

    const { assets, accessRules: access } = site;
    const { readers } = this.#reach;
    const isListed = globMatcher(site.options.publish ?? [], "top");
    for (const asset of assets)
      if (isListed(asset.filePath.replace(/^\w+\//, "")) || (!isInSite(asset) && isHtmlUrl(asset.url)))
        this.#reach.add(asset, this.#ruleFor(asset) ?? access.base);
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
    const besideOf = ceilingsOf(site, true);
    for (const asset of assets.filter((asset) => !readers.has(asset) && !asset.source))
      this.#reach.add(
        asset,
        this.#shown.get(asset.filePath) ?? within(access.base, besideOf(asset.filePath)),
      );
  }

  audienceOf(asset: Asset): Audience {
    const reached = this.#reach.readers.get(asset);
    if (asset.source) return within(reached ?? this.audienceOf(asset.source), this.#ceilingOf(asset));
    if (isInSite(asset)) return reached && reached !== NOBODY ? (this.#ruleFor(asset) ?? reached) : NOBODY;
    const own = this.#ruleFor(asset) ?? (asset.private ? asset.audience : undefined);
    if (own) return own;
    // Under a login for the whole site, a group also gets the files that its pages link to. In a built folder it gets
    // only what they need in order to show, since another tool's menu may link to anything.
    const { isPrebuilt } = this.#sources.of(asset.filePath);
    const isShared = isPrebuilt ? PART_OF_A_PAGE.test(asset.url) : !isHtmlUrl(asset.url);
    return isShared && reached ? this.#site.accessRules.base.union(reached) : this.#site.accessRules.base;
  }

  /** An error for each bundle that has a wider audience than a file that was compiled into it. */
  leaks(): Problem[] {
    return this.#site.assets.flatMap((asset) => {
      const audience = this.audienceOf(asset);
      // A bundle in public/ that only private pages load still shows anyone what went into it.
      const loaders = (this.#isStrict && this.#reach.readers.get(asset)) || PUBLIC;
      const limitOf = (file: string): Audience =>
        within(isSiteFile(file) ? loaders : PUBLIC, this.#ceilingOfFile(file));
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
    return this.#site.accessRules.rulesFor(asset.source ?? asset)[0]?.audience;
  }

  /** A file that was once marked private never becomes public. */
  #ceilingOf(asset: Asset): Audience {
    const ceiling = this.#ceilingOfFile(asset.filePath);
    if (ceiling === NOBODY) return ceiling;
    return (
      this.#ruleFor(asset) ?? (asset.private || asset.source?.private ? within(ceiling, PRIVATE) : ceiling)
    );
  }
}
