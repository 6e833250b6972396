import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, BuildResult, Loader, Plugin } from "esbuild";
import { lazy } from "../util/lazy.ts";
import { BuildError } from "../util/problems.ts";

const esbuild = lazy<typeof import("esbuild")>("esbuild");

const IN_PACKAGE = /(^|[/\\])node_modules[/\\]/;
/** True for a file of a package that the project installed. The project itself may lie in one. */
export const isInstalled = (path: string): boolean => IN_PACKAGE.test(relative(".", path));

const REQUIRE =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(process.cwd() + "/");';

/** A module and all that it imports, as one ES module. `files` has the text of each that is not an installed package's. */
export type Bundle = BuildResult<{ write: false; metafile: true }> & {
  code: string;
  files: Map<string, string>;
};

/** Installed packages stay outside the bundle, unless `inlines` holds for the file and the one that imports it. */
export async function bundle(
  options: BuildOptions,
  inlines?: (path: string, importer: string) => boolean,
): Promise<Bundle> {
  const files = new Map<string, string>();
  try {
    const result = await esbuild().build({
      format: "esm",
      banner: { js: REQUIRE },
      ...options,
      // The last two resolve packages as Node does, and not as bundlers do.
      ...{ platform: "node", target: "node20", conditions: [], mainFields: ["main"] },
      ...{ outfile: "bundle.mjs", bundle: true, write: false, metafile: true, logLevel: "silent" },
      plugins: [inPlace(files, inlines)],
    });
    for (const file of Object.keys(result.metafile.inputs).map((path) => resolve(path)))
      if (file.endsWith(".json") && !isInstalled(file)) files.set(file, readFileSync(file, "utf8"));
    return { ...result, files, code: result.outputFiles.at(-1)?.text ?? "" };
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors) throw error;
    throw new BuildError(
      errors.map(({ text, location: at }) => ({ message: at ? `${at.file}:${at.line}: ${text}` : text })),
    );
  }
}

/** Leaves installed packages where they are, and gives each bundled module its own `import.meta.url`. */
function inPlace(files: Map<string, string>, inlines?: (path: string, importer: string) => boolean): Plugin {
  const setup: Plugin["setup"] = (build) => {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
      if (pluginData || kind === "entry-point" || isBuiltin(path)) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: true });
      if (found.errors.length) return kind === "import-statement" ? undefined : { path, external: true };
      if (!IN_PACKAGE.test(found.path) || inlines?.(found.path, importer)) return undefined;
      return { path: kind === "require-call" ? found.path : pathToFileURL(found.path).href, external: true };
    });
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, async ({ path }) => {
      const contents = readFileSync(path, "utf8");
      if (!isInstalled(path)) files.set(path, contents);
      const loader = extname(path).replace(/^\.[cm]?/, "") as Loader;
      if (!/import\.meta|__dirname|__filename/.test(contents)) return { contents, loader };
      const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((text) =>
        JSON.stringify(text),
      ) as [string, string, string];
      const define = {
        "import.meta.url": url,
        "import.meta.filename": file,
        "import.meta.dirname": folder,
        __filename: file,
        __dirname: folder,
      };
      const { code } = await esbuild().transform(contents, {
        loader,
        define,
        sourcefile: path,
        sourcemap: "inline",
      });
      return { contents: code };
    });
  };
  return { name: "in place", setup };
}

let imports = 0;

/** Runs a module anew, with all that it imports but installed packages. */
export async function importAfresh(
  file: string,
  onImport: (path: string) => void,
): Promise<Record<string, unknown>> {
  const { code, files } = await bundle({ entryPoints: [file] });
  for (const path of files.keys()) onImport(path);
  // Outside import(), whose argument the launcher's script evaluates only later.
  const url = dataUrl(`${code}\n// ${imports++}`, file);
  return import(url);
}

/** A URL from which any thread can import a module, even one in TypeScript. */
export async function importable(url: string): Promise<string> {
  if (!/\.[cm]?ts$/.test(url) || process.versions.bun) return url;
  return dataUrl((await bundle({ entryPoints: [fileURLToPath(url)] })).code, url);
}

function dataUrl(code: string, name: string): string {
  return `data:text/javascript;base64,${Buffer.from(`${code}\n//# sourceURL=${encodeURI(name)}`).toString("base64")}`;
}
