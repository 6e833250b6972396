// An asset's `audience` and `private` are two views of one state, so they can't disagree, whichever a plugin sets.
import { Audience } from "../model/Audience.ts";
import type { Asset, NewAsset, Page } from "../model/Page.ts";
import { memo } from "../util/values.ts";
import { personalPartsOf } from "./personalParts.ts";

interface State {
  audience: Audience;
  /** The site's base audience, which an asset has unless it is private. */
  base: Audience;
  /** Once true, no link widens the audience to `base`. */
  isPrivate: boolean;
  /** The pages that it was made from, which alone decide its audience. */
  from?: readonly Page[];
}

const states = new WeakMap<NewAsset, State>();
const readersOfParts = new WeakMap<Buffer, Audience[]>();
const stateOf = (asset: Asset): State => states.get(asset) as State;

// Own and enumerable, so that they survive `{ ...asset }`.
const ACCESSORS: PropertyDescriptorMap & ThisType<Asset> = {
  audience: {
    enumerable: true,
    get(this: Asset): Audience {
      return stateOf(this).audience;
    },
    set(this: Asset, audience: Audience | undefined): void {
      const state = stateOf(this);
      if (audience) state.from = undefined;
      if (audience) state.isPrivate = !audience.isPublic;
      state.audience = state.isPrivate ? (audience ?? Audience.PRIVATE) : state.base;
    },
  },
  private: {
    enumerable: true,
    get(this: Asset): boolean {
      return stateOf(this).isPrivate;
    },
    set(this: Asset, isPrivate: boolean): void {
      if (!isPrivate || !this.private) this.audience = isPrivate ? Audience.PRIVATE : Audience.PUBLIC;
    },
  },
};

export const hasAudience = (asset: NewAsset): boolean => states.has(asset);

/** Gives a plain object those two properties, in place. `private` wins if they disagree, as in `{ ...secret, private: false }`. */
export function withAudience(asset: NewAsset, base: Audience): Asset {
  const { audience, private: isPrivate } = asset;
  states.set(asset, { audience: base, base, isPrivate: false });
  Object.defineProperties(asset, ACCESSORS).audience = audience;
  if (isPrivate !== undefined) asset.private = isPrivate;
  return asset as Asset;
}

/** Records the audience that the core worked out. It makes the asset private only if it leaves out some of the base audience. */
export function setAudience(asset: Asset, audience: Audience): void {
  const state = stateOf(asset);
  state.isPrivate ||= !state.base.isWithin(audience);
  if (!audience.isPublic || !state.isPrivate) state.audience = audience;
}

/** Ties an asset's audience to some pages. With none, it has the base audience. */
export function inheritAudience(asset: Asset, from: readonly Page[]): void {
  stateOf(asset).from = from;
  stateOf(asset).isPrivate = from.some((page) => page.private);
  setAudience(asset, inheritedAudienceOf(asset, new Set()) as Audience);
}

/** Those who may see all of every page that an asset was made from. Undefined if it was made from none. */
export function inheritedAudienceOf(asset: Asset, withheld: Set<Page>): Audience | undefined {
  const { from, base } = stateOf(asset);
  if (!from?.length) return from && base;
  return from
    .flatMap((page) => [
      withheld.has(page) ? Audience.NOBODY : page.audience,
      ...(page.private
        ? memo(readersOfParts, page.outputBytes, () =>
            (personalPartsOf(page) ?? []).flatMap(({ readers }) => readers ?? []),
          )
        : []),
    ])
    .reduce((all, audience) => all.intersection(audience));
}
