// What a script imports that is not code: pictures, fonts, and files of the site's that it loads as it runs.

import { existsSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { encodePath, isInside } from "../../../lib/internal.ts";

const MEDIA = /\.(svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|wasm|pdf)(?=$|[?#])/i;

/** A file in `public/` is named by its URL. Any other may move or be hidden, so it goes into the script as a `data:` URL. */
export function scriptFiles(src: string, basePath: string): Plugin {
  return {
    name: "the site's files",
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path, kind, resolveDir }) => {
        if (kind === "entry-point") return undefined;
        const isUrl = kind === "url-token" || kind === "import-rule" || !MEDIA.test(path);
        const [name = "", rest = ""] = path.split(/(?=[?#])/);
        const file = /^\/(?!\/)/.test(name) ? join(src, "public", name) : resolve(resolveDir, name);
        if (/^\/(?!\/)/.test(path) && isUrl && !isInside(src, name))
          return { path: basePath + path, external: true };
        if (!MEDIA.test(path) || !existsSync(file) || !isInside(join(src, "public"), file)) return undefined;
        const url =
          basePath + encodePath(`/${relative(join(src, "public"), file).replaceAll("\\", "/")}`) + rest;
        return isUrl ? { path: url, external: true } : { path: url, namespace: "url" };
      });
      build.onLoad({ filter: /./, namespace: "url" }, ({ path }) => ({ contents: path, loader: "text" }));
      build.onLoad({ filter: /\.\w+$/, namespace: "file" }, ({ path }) =>
        MEDIA.test(path) ? { contents: readFileSync(path), loader: "dataurl" } : undefined,
      );
    },
  };
}
