// Decides who may see each file.
import { Audience } from "../model/Audience.ts";
import type { Asset } from "../model/Page.ts";
import { globMatcher } from "../util/globs.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { ceilingsOf, readersOfPages, within } from "./ceilings.ts";
import { Reach } from "./Reach.ts";
import { type GraphTools, ReferenceGraph } from "./ReferenceGraph.ts";
import type { Site } from "../site/Site.ts";

const { PUBLIC, PRIVATE, NOBODY } = Audience;
/** What a page needs in order to show: styles, scripts, fonts and pictures. */
const PART_OF_A_PAGE = /\.(css|[cm]?js|wasm|woff2?|[ot]tf|eot|svg|png|jpe?g|gif|webp|avif|ico|webmanifest)$/i;

const isSiteFile = (filePath: string): boolean => filePath.startsWith("site/");
const isInSite = ({ filePath }: Asset): boolean => isSiteFile(filePath);

/** The source files that are private, or not published. */
export function hiddenFilesOf({ pages, assets, withheld, unpublished, unreached }: Site): Set<string> {
  const hidden = [...pages, ...assets].filter((output) => output.private);
  return new Set([...hidden, ...withheld, ...unpublished, ...unreached].map(({ filePath }) => filePath));
}

/** Hides the files under `site/` whose folders hold no public page. It runs before any hook, so that none sees a draft's files. */
export function hideByFolder(site: Site): void {
  if (!site.assets.some(isInSite)) return;
  const ceilingOf = ceilingsOf(site);
  site.unpublished.push(...apply(site, ({ filePath }) => ceilingOf(filePath)));
}

/**
 * Gives each file the readers of the pages that reach it, but no more than its folder allows.
 * Returns the files under `site/` that no page reaches. With `strictPrivacy` those are not published.
 */
export function hideByReferences(site: Site, tools: GraphTools, problems: Problems): Asset[] {
  // A hook may have linked to a file since it was left out.
  site.assets.push(...site.unreached.splice(0));
  const { base, paths } = site.access;
  if (base.isPublic && !paths.length && !site.assets.some(dependsOnPages)) return [];
  const visibility = new Visibility(site, tools);
  for (const leak of visibility.leaks()) problems.add(leak);
  const unseen = visibility.unseen();
  site.unreached.push(...apply(site, (asset) => visibility.audienceOf(asset), true));
  return unseen;
}

const dependsOnPages = (asset: Asset): boolean =>
  isInSite(asset) || Boolean(asset.source ?? asset.inputs?.some(isSiteFile));

class Visibility {
  readonly #site: Site;
  readonly #isStrict: boolean;
  readonly #ceilingOfFile: (filePath: string) => Audience;
  readonly #reach: Reach;
  /** The readers of the pages that show part of a file, as a snippet does. */
  readonly #shown = new Map<string, Audience>();
  /** The files under `site/` that nothing reaches. */
  readonly #orphans: Asset[];

  constructor(site: Site, tools: GraphTools) {
    const graph = new ReferenceGraph(site, site.assets, tools);
    const pages = readersOfPages(site);
    this.#site = site;
    this.#isStrict = site.options.strictPrivacy ?? false;
    this.#ceilingOfFile = ceilingsOf(site);
    this.#reach = new Reach(graph, (asset) => this.#ceilingOf(asset));
    for (const [{ inputs = [] }, readers] of pages)
      for (const file of inputs) this.#shown.set(file, this.#shown.get(file)?.union(readers) ?? readers);

    const { assets, access } = site;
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
    const own = this.#ruleFor(asset) ?? (asset.private ? (asset.audience ?? PRIVATE) : undefined);
    if (own) return own;
    // Under a login for the whole site, a group gets the files that its pages use. Another tool's menu may link to anything.
    const isShared = asset.filePath.startsWith("./") ? PART_OF_A_PAGE.test(asset.url) : !isHtmlUrl(asset.url);
    return isShared && reached ? this.#site.access.base.union(reached) : this.#site.access.base;
  }

  /** Bundles that more people may load than may see a file that went into them. */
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
        this.#site.access.base.isWithin(audience) && !(this.#isStrict && this.#shown.has(asset.filePath))
      );
    });
  }

  #ruleFor(asset: Asset): Audience | undefined {
    return this.#site.access.rulesFor(asset.source ?? asset)[0]?.audience;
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

/** Marks the private assets, and takes out and returns the unpublished ones. With `isFinal`, each gets its audience. */
function apply({ assets, access }: Site, audienceOf: (asset: Asset) => Audience, isFinal = false): Asset[] {
  const audiences = new Map(assets.map((asset) => [asset, audienceOf(asset)]));
  const removed: Asset[] = [];
  assets.length = 0;
  for (const [asset, audience] of audiences) {
    asset.private ||= audience !== NOBODY && !access.base.isWithin(audience);
    if (isFinal && (!audience.isPublic || asset.audience)) asset.audience = audience;
    (audience === NOBODY ? removed : assets).push(asset);
  }
  return removed;
}
