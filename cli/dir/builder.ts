import { relative, sep } from "node:path";
import { type Asset, decodeText, type Plugin, SiteBuilder } from "../../lib/index.ts";
import { Loader } from "../../lib/load/Loader.ts";
import { assetOf } from "../../lib/model/assets.ts";
import { Problems } from "../../lib/util/problems.ts";
import { runningCode } from "../../lib/load/runningCode.ts";
import { isInside, realPathOf } from "../../plugins/shared/disk.ts";
import { NgrokPlugin } from "../../plugins/index.ts";
import type { Config } from "../config.ts";
import { checkExcludes, checkPrivateMarks } from "../../lib/sources/checkExcludes.ts";
import { listBuiltFolder } from "../../lib/sources/BuiltFolder.ts";

/** The builder for `--dir`. It has no plugin that could change a file, or write a folder. */
export function builderForFolder({ build, plugins }: Partial<Config>): SiteBuilder {
  const loader = new Loader();
  const files: Plugin = {
    version: 1,
    async beforeBuild(builder) {
      const { src: dir, flags, reporter, assets } = builder;
      const exclude = [...(flags.exclude ?? []), ...settingsIn(dir)];
      const problems = new Problems();
      const { files: listed, paths } = listBuiltFolder(dir, exclude, build?.publish ?? [], reporter);
      const { errors, warnings } = checkExcludes(flags.exclude ?? [], paths, dir);
      for (const warning of warnings) builder.warn(warning);
      for (const source of await loader.load(listed, { problems, warn() {}, onPage() {}, onImport() {} }))
        if (source.kind === "asset")
          assets.push(assetOf(source.filePath.slice(1), source.filePath, source.content));
      for (const problem of [...errors, ...checkPrivateMarks(assets)]) problems.add(problem);
      problems.throwIfAny();
      if (isAppWithoutFallback(assets))
        reporter.info?.(
          "Unknown URLs get a 404. If index.html should answer them, as on Cloudflare with no 404.html, add this line to _redirects: /* /index.html 200",
        );
    },
  };
  return new SiteBuilder().use([files, new NgrokPlugin(plugins?.ngrok)]);
}

/** Whether the folder looks like a single-page app, and says nothing about other URLs. */
function isAppWithoutFallback(assets: Asset[]): boolean {
  const textAt = (url: string): string =>
    decodeText(assets.find((asset) => asset.url === url)?.bytes ?? Buffer.of(), () => {});
  const pages = assets.filter(({ url }) => url.endsWith(".html"));
  return (
    pages.length <= 3 &&
    !pages.some(({ url }) => url === "/404.html") &&
    /<script/i.test(textAt("/index.html")) &&
    !/^\s*\/\*\s/m.test(textAt("/_redirects"))
  );
}

/** With `--dir .`, config.ts and what it imports lie in the folder, and may hold a password. Returns globs for them. */
function settingsIn(dir: string): string[] {
  const folder = realPathOf(dir);
  return [...runningCode().keys()]
    .filter((file) => isInside(folder, file))
    .map(
      (file) =>
        `/${relative(folder, file)
          .replaceAll(sep, "/")
          .replace(/[^\w/.-]/g, "\\$&")}`,
    );
}
