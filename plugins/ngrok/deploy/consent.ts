import { posix } from "node:path";
import type { Asset, Page, SiteBuilder } from "../../../lib/index.ts";
import type { Served } from "../answers/served.ts";

/**
 * Returns a test for whether the sources ask for a page or a file to be public: by `private: false` in the page or in a
 * `_defaults.yaml`, or by a link from such a page. `wasOpen` holds the encoded URLs that are public on the live site.
 */
export function consentIn(
  builder: SiteBuilder,
  served: Served[],
  wasOpen: Set<string>,
): (output: Page | Asset) => boolean {
  let established: Set<string | undefined> | undefined;
  const declares = ({ filePath }: Page | Asset): boolean => {
    const { file = "", value } = builder.declarationOf(filePath, "private") ?? {};
    if (value !== false) return false;
    if (!file.includes("/_defaults.") || posix.dirname(file) === posix.dirname(filePath)) return true;
    // If `site/_defaults.yaml` has long said `private: false`, deleting `site/hr/_defaults.yaml` is no consent.
    established ??= new Set(
      served.map(({ href, output }) =>
        output && wasOpen.has(href) && "content" in output && output.listed
          ? builder.declarationOf(output.filePath, "private")?.file
          : undefined,
      ),
    );
    return !established.has(file);
  };
  let reached: Set<Asset> | undefined;
  return (output) => {
    if ("content" in output) return declares(output);
    reached ??= builder.assetsReachedFrom(builder.pages.filter((page) => !page.private && declares(page)));
    return declares(output) || reached.has(output.source ?? output);
  };
}
