import { isBuiltin } from "node:module";
import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, type Loader, transformSync } from "esbuild";
import { type Bundle, bundle, isInstalled } from "../../lib/load/modules.ts";
import { isPackaged } from "../../lib/load/runningCode.ts";
import { canKeepBundle } from "./canKeepBundle.ts";
import { SCRIPT_END, SCRIPT_START } from "./script.ts";

const WITHOUT_INDEX = fileURLToPath(new URL(`../withoutIndex${extname(import.meta.url)}`, import.meta.url));
/** Libraries that only some commands load, and that are quicker left as they are. */
const LOADED_LATE = /node_modules[/\\](ky|chokidar|tsx|esbuild)[/\\]/;

const LIBRARIES = fileURLToPath(new URL(`./libraries${extname(import.meta.url)}`, import.meta.url));

const AS_SCRIPT = {
  format: "cjs",
  banner: { js: SCRIPT_START },
  footer: { js: SCRIPT_END },
  supported: { "dynamic-import": false },
  inject: [LIBRARIES],
} satisfies BuildOptions;

/** Bundles index.ts, or else a call of the standard set with config.ts. */
export async function bundleProject(entry: string | undefined, withSourceMap = false): Promise<Bundle> {
  const contents = `import { runWithoutIndex } from ${JSON.stringify(WITHOUT_INDEX)};
    ${entry ? `import * as config from "./${entry}"; runWithoutIndex(config);` : "runWithoutIndex();"}`;
  const options = {
    ...(entry === "index.ts"
      ? { entryPoints: [resolve(entry)] }
      : { stdin: { contents, resolveDir: resolve() } }),
    sourcemap: withSourceMap && "external",
    sourcesContent: false,
    minifyWhitespace: true,
    lineLimit: 200,
    logOverride: {
      "unsupported-dynamic-import": "warning",
      "unsupported-require-call": "warning",
      "indirect-require": "warning",
    },
  } as const;
  const isOurs = (path: string, importer: string): boolean =>
    isPackaged(path) || ((isPackaged(importer) || isInstalled(importer)) && !LOADED_LATE.test(path));
  // A script takes longer to make, which pays only if it is kept. Top-level await can't be in one, and fails here.
  const script =
    canKeepBundle() && (await bundle({ ...options, ...AS_SCRIPT }, isOurs).catch(() => undefined));
  if (script && worksAsScript(script)) return script;
  const whole = await bundle(options, isOurs);
  // Another package may import SiteBuilder too, and must then get the same copy as the project does.
  return importsPackages(whole)
    ? bundle(options, (_, importer) => isPackaged(importer) && !isInstalled(importer) && isOurs(_, importer))
    : whole;
}

const isProjects = (file: string): boolean => !isPackaged(resolve(file)) && !isInstalled(resolve(file));

const importsPackages = (bundled: Bundle): boolean =>
  importsOf(bundled).some(({ path, external }) => external && !isBuiltin(path));

/** Other packages, `import()` and `import.meta` must work as they do in Node, which takes a module. */
function worksAsScript(bundled: Bundle): boolean {
  return (
    !importsPackages(bundled) &&
    !needsRealModules(bundled) &&
    ![...bundled.files].some(([path, text]) => isProjects(path) && /\bimport\s*[(.]/.test(text))
  );
}

/** What the project's own files import. */
function importsOf({ metafile }: Bundle): { path: string; external?: boolean }[] {
  return Object.entries(metafile.inputs)
    .flatMap(([file, { imports }]) => (isProjects(file) ? imports : []))
    .filter(({ path }) => path !== "<runtime>" && resolve(path) !== LIBRARIES);
}

/** True if the project finds some of its modules only as it runs, as with `import(name)`, so that a bundle would lack them. */
export function needsRealModules(bundled: Bundle): boolean {
  const marker = "__needsRealModules";
  const define = Object.fromEntries(
    ["import.meta.resolve", "import.meta.main", "require.resolve", "require.main", "require.cache"].map(
      (name) => [name, marker],
    ),
  );
  const asksTheRuntime = ([path, text]: [string, string]): boolean =>
    isProjects(path) &&
    !path.endsWith(".json") &&
    transformSync(text, { loader: extname(path).replace(/^\.[cm]?/, "") as Loader, define }).code.includes(
      marker,
    );
  return (
    bundled.warnings.some(
      ({ id, location }) => /^(unsupported|indirect)-/.test(id) && isProjects(location?.file ?? ""),
    ) ||
    importsOf(bundled).some(
      ({ path }) => path.includes("*") || ["module", "worker_threads"].includes(path.replace("node:", "")),
    ) ||
    [...bundled.files].some(asksTheRuntime)
  );
}
