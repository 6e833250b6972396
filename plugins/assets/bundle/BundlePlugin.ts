import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  type Asset,
  BuildError,
  contentOf,
  digest,
  type Plugin,
  type Problem,
  realPathOf,
  type SiteBuilder,
  sourcesOf,
} from "../../../lib/internal.ts";
import { isText } from "../../shared/isText.ts";
import { homeOf } from "../../shared/siteData.ts";
import { type Compiled, compileSass, compileScript, inSources } from "./compile.ts";
import { acrossThemes, isOwn, warnOfIdleCopies } from "./ejected.ts";
import { bundleImports } from "./imports.ts";

const SASS = /\.s[ac]ss$/i;
const SCRIPT = /\.(tsx?|mts)$/i;
const CODE = /\.(s[ac]ss|css|[cm]?[jt]sx?|json)$/i;
const isPartial = ({ filePath }: Asset): boolean => /\/_|\.d\.[cm]?ts$/.test(filePath);

/** Compiles Sass and TypeScript, and puts local `@import`s in their place. Use it before `MinifyCssPlugin`. */
export class BundlePlugin implements Plugin {
  readonly version = "1.0.0";

  async onAssetsLoaded(assets: Asset[], builder: SiteBuilder): Promise<void> {
    const problems: Problem[] = [];
    const attempt = async (work: () => unknown): Promise<void> => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        // Beside a page, such a file is as likely a sample, or another tool's settings.
        const [{ file = "", message = "" } = {}] = error.problems;
        if (!file.startsWith("site/") || !/^Could not resolve "[^.]/.test(message))
          problems.push(...error.problems);
        else
          builder.warn({
            ...error.problems[0],
            message: `this script is left out: ${message}`,
            hint: "Install the package, or start the file's name with _.",
          });
      }
    };
    const isOnlyText = ({ filePath }: Asset): boolean => !sourcesOf(builder).of(filePath).mayRun;
    // A piece of a video may end in .ts too.
    const sources = assets.filter(
      (asset) => (SASS.test(asset.url) || SCRIPT.test(asset.url)) && isText(asset) && !isOnlyText(asset),
    );
    const used = new Set<Asset>();
    const entries = sources.filter((asset) => !isPartial(asset));
    for (const entry of entries) await attempt(() => compile(entry, assets, used, builder));
    warnOfIdleCopies(
      sources.filter((asset) => isPartial(asset) && !used.has(asset)),
      entries,
      builder,
    );

    const sheets = new Map(
      assets
        .filter((asset) => /\.css$/i.test(asset.url) && !isOnlyText(asset))
        .map((asset) => [asset.url, asset]),
    );
    const bundled = new Map<Asset, Uint8Array>();
    for (const sheet of sheets.values()) {
      if (
        !isUtf8(sheet.bytes) ||
        !/@import\s*(?!\s|(?:url\()?["']?(?:https?:|\/\/))/i.test(new TextDecoder().decode(sheet.bytes))
      )
        continue;
      const imported = new Set<Asset>();
      await attempt(() => bundled.set(sheet, Buffer.from(bundleImports(sheet, sheets, imported))));
      sheet.inputs = [...(sheet.inputs ?? []), ...[...imported].map(({ filePath }) => filePath)];
      for (const asset of imported) used.add(asset);
    }
    for (const [sheet, bytes] of bundled) sheet.bytes = bytes;

    const gone = new Set([...sources, ...[...used].filter(isPartial)]);
    assets.splice(0, assets.length, ...assets.filter((asset) => !gone.has(asset)));
    if (problems.length) throw new BuildError(problems);
  }
}

async function compile(entry: Asset, assets: Asset[], used: Set<Asset>, builder: SiteBuilder): Promise<void> {
  const urlFor = (ending: string): string => entry.url.replace(/\.\w+$/, ending);
  // A site may keep a file that was compiled elsewhere beside its source.
  if (assets.some(({ url }) => url === urlFor(SASS.test(entry.url) ? ".css" : ".js"))) return;
  const src = realPathOf(builder.src);
  // A theme's file lies outside the sources.
  const onDisk = isOwn(entry, builder)
    ? entry
    : { ...entry, filePath: inSources(src, builder.pathOf(entry.filePath)) };
  const { files, inputs, warnings = [] } = await kept(onDisk, src, assets, builder);
  for (const warning of warnings) builder.warn(warning);
  const read = inputs.map((path) => inSources(src, path).normalize());
  for (const asset of assets) if (read.includes(asset.filePath)) used.add(asset);
  for (const path of inputs) builder.reporter.dependency?.(path);
  // The last is the entry's own kind, which is the one that `asset()` finds by the source's name.
  for (const [ending, bytes] of Object.entries(files).sort())
    assets.push({ ...entry, url: urlFor(ending), bytes, inputs: read });
}

/** A compiler takes long to start, so a result is kept for as long as every file that it read is the same. */
async function kept(entry: Asset, src: string, assets: Asset[], builder: SiteBuilder): Promise<Compiled> {
  const basePath = homeOf(builder.data).pathname.replace(/\/$/, "");
  const make = async (): Promise<Compiled> => {
    if (SASS.test(entry.url)) return compileSass(entry, src);
    const isThemes = entry.filePath.startsWith("..");
    const scripts = isThemes ? [] : assets.filter(({ filePath }) => SCRIPT.test(filePath));
    return compileScript(entry, src, basePath, acrossThemes(scripts, builder));
  };
  // A new `_theme.scss` beside or above `theme/_index.scss` would take its place, and so would `a.ts` that of `a.js`.
  const neighboursOf = (path: string): string[] =>
    [dirname(path), dirname(dirname(path))].flatMap((folder) =>
      readdirSync(folder).filter((name) => CODE.test(name)),
    );
  const settings = ["tsconfig.json", "package.json"]
    .flatMap((name) => [src, builder.root].map((folder) => join(folder, name)))
    .filter(existsSync);
  const versionOf = ({ inputs }: Compiled): string =>
    digest(
      [...inputs, ...settings]
        .map((path) => [digest(readFileSync(path)), inputs.includes(path) && neighboursOf(path)])
        .join(),
    );
  const sources = assets
    .filter(({ url }) => SASS.test(url) || SCRIPT.test(url))
    .map((asset) => [asset.filePath, digest(contentOf(asset))]);
  const known = await builder.remember(
    ["compiled", entry.filePath, sources, basePath, assets.map(({ url }) => url).join()],
    async () => {
      const compiled = await make();
      return { compiled, version: versionOf(compiled) };
    },
  );
  try {
    if (versionOf(known.compiled) === known.version) return known.compiled;
  } catch {
    // A file has gone, and the compiler will say which.
  }
  return make();
}
