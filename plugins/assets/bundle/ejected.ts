// Scripts that a site has copied from its theme, which then lie apart from the theme's other scripts.

import { existsSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import type { Plugin } from "esbuild";
import { type Asset, realPathOf, type SiteBuilder } from "../../../lib/internal.ts";

/** True for a file of the site's, and false for a theme's. */
export const isOwn = ({ filePath }: Asset, { src }: SiteBuilder): boolean => existsSync(join(src, filePath));

/** Resolves imports among `scripts` as if the site's and the theme's lay in one folder, so an ejected `script.ts` finds `./_dom.ts`. */
export function acrossThemes(scripts: Asset[], builder: SiteBuilder): Plugin {
  const places = new Map(scripts.map(({ filePath }) => [filePath, realPathOf(builder.pathOf(filePath))]));
  const names = new Map([...places].map(([filePath, onDisk]) => [onDisk, filePath]));
  return {
    name: "the theme's files",
    setup(build) {
      build.onResolve({ filter: /^\.\.?\// }, ({ path, importer }) => {
        const from = names.get(importer);
        const found = from && places.get(posix.join(from, "..", path));
        return found ? { path: found } : undefined;
      });
    },
  };
}

/** A theme's script imports the theme's own partials, since a copy from another release may not fit it. So a copy alone does nothing. */
export function warnOfIdleCopies(unused: Asset[], entries: Asset[], builder: SiteBuilder): void {
  const themes = entries.filter((entry) => !isOwn(entry, builder));
  for (const copy of unused.filter((partial) => isOwn(partial, builder))) {
    const beside = themes.filter(({ filePath }) =>
      existsSync(
        join(dirname(builder.pathOf(filePath)), posix.relative(posix.dirname(filePath), copy.filePath)),
      ),
    );
    if (beside.length)
      builder.warn({
        file: copy.filePath,
        message: "this has no effect, since the theme's scripts import the theme's own copy",
        hint: `Eject the one that imports it too: ${beside.map(({ filePath }) => filePath).join(" or ")}.`,
      });
  }
}
