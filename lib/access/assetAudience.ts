// An asset's `audience` and `private` are two views of one state, so they can't disagree, whichever a plugin sets.
import { Audience } from "../model/Audience.ts";
import type { Asset, NewAsset } from "../model/Page.ts";

interface State {
  audience: Audience;
  /** The site's base audience, which an asset has unless it is private. */
  base: Audience;
  /** Once true, no link widens the audience to `base`. */
  isPrivate: boolean;
}

const states = new WeakMap<NewAsset, State>();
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

/** Makes a plain object an asset, in place. If it says both `audience` and `private: false`, as an edited copy may, the second wins. */
export function withAudience(asset: NewAsset, base: Audience): Asset {
  if (states.has(asset)) return asset as Asset;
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
  if (!audience.isPublic) state.audience = audience;
}
