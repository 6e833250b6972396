import type { Page } from "../model/Page.ts";
import type { Data } from "../util/values.ts";

/** Sets the names that partials which were ejected from an earlier release read. Each is now a property of `it.page`. */
export function addOlderNames(it: Data, { isFallback, original }: Page): void {
  if (isFallback) it._fallback = true;
  if (original) it._original = { ...original };
}
