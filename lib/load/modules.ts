import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { BuildFailure, Loader, Plugin } from "esbuild";
import { lazy } from "../lazy.ts";
import { BuildError } from "../problems.ts";

const esbuild = lazy<typeof import("esbuild")>("esbuild");

/** A module and all that it imports, as JavaScript in one piece. Installed packages stay outside it. */
export interface Bundle {
  code: string;
  sourceMap: string;
  /** The text of each file in it, by path. */
  files: Map<string, string>;
  /** Whether it imports any installed package. */
  importsPackages: boolean;
}

export interface BundleOptions {
  format?: "esm" | "cjs";
  withSourceMap?: boolean;
  /** Leaves out comments and spaces. Names stay, since errors show them. */
  compact?: boolean;
  /** Whether a file of an installed package goes into it too. */
  inlines?(path: string): boolean;
  /** Whether all that a file imports does. */
  inlinesFrom?(importer: string): boolean;
  /** May change a file's text on its way in. */
  adapt?(text: string, path: string): string;
}

const IN_PACKAGE = /(^|[/\\])node_modules[/\\]/;
/** Whether a file is of a package that the project installed. The project itself may lie in one. */
export const isInstalled = (path: string): boolean => IN_PACKAGE.test(relative(".", path));

const LOCATION = /\bimport\.meta\.(?:url|dirname|filename)\b|\b__(?:dirname|filename)\b/;
const REQUIRE =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(process.cwd() + "/");';

export async function bundle(entry: string, options: BundleOptions = {}): Promise<Bundle> {
  const { format = "esm", withSourceMap, compact = false } = options;
  const files = new Map<string, string>();
  try {
    const { outputFiles, metafile } = await esbuild().build({
      entryPoints: [entry],
      outfile: "bundle.mjs",
      bundle: true,
      write: false,
      metafile: true,
      sourcemap: withSourceMap && "external",
      sourcesContent: false,
      minifyWhitespace: compact,
      lineLimit: compact ? 200 : 0,
      format,
      platform: "node",
      // As Node resolves packages, and not as bundlers do.
      conditions: [],
      mainFields: ["main"],
      target: "node20",
      supported: { "dynamic-import": format === "esm" },
      logLevel: "silent",
      banner: { js: format === "esm" ? REQUIRE : '"use strict";' },
      define: {
        "import.meta.url": "__url",
        "import.meta.dirname": "__dirname",
        "import.meta.filename": "__filename",
      },
      plugins: [inPlace(files, options)],
    });
    for (const file of Object.keys(metafile.inputs).map((path) => resolve(path)))
      if (!files.has(file) && file.endsWith(".json") && !isInstalled(file))
        files.set(file, readFileSync(file, "utf8"));
    const [code = "", sourceMap = ""] = outputFiles.map(({ text }) => text).reverse();
    const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
    return { code, sourceMap, files, importsPackages: imports.some(({ path }) => !isBuiltin(path)) };
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors) throw error;
    throw new BuildError(
      errors.map(({ text, location }) => ({
        message: location ? `${location.file}:${location.line}: ${text}` : text,
      })),
    );
  }
}

/** Lets each module keep its own location, and leaves installed packages where they are. */
function inPlace(files: Map<string, string>, { inlines, inlinesFrom, adapt }: BundleOptions): Plugin {
  return {
    name: "in place",
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || kind === "entry-point" || isBuiltin(path) || inlinesFrom?.(importer))
          return undefined;
        const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: true });
        if (found.errors.length) return kind === "import-statement" ? undefined : { path, external: true };
        return IN_PACKAGE.test(found.path) && !inlines?.(found.path)
          ? { path: kind === "require-call" ? found.path : pathToFileURL(found.path).href, external: true }
          : undefined;
      });
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path }) => {
        const written = readFileSync(path, "utf8");
        if (!isInstalled(path)) files.set(path, written);
        const text = adapt?.(written, path) ?? written;
        const loader = extname(path).replace(/^\.[cm]?/, "") as Loader;
        if (!LOCATION.test(text))
          return text === written && !files.has(path) ? undefined : { contents: text, loader };
        const values = Object.entries({
          __url: pathToFileURL(path).href,
          __filename: path,
          __dirname: dirname(path),
        })
          .filter(([name]) => !new RegExp(`(?:const|let|var)\\s+${name}\\b`).test(text))
          .map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`);
        // On the first line, so that every line keeps its number.
        return { contents: values.join("") + text.replace(/^#!.*/, ""), loader };
      });
    },
  };
}

/** In the launcher's script, where `import()` does not work. */
declare const __import: typeof importModule | undefined;

export function importModule(url: string): Promise<Record<string, unknown>> {
  return typeof __import === "function" ? __import(url) : import(url);
}

let imports = 0;

/** Runs a module anew, with all that it imports but installed packages. */
export async function importAfresh(
  file: string,
  onImport: (path: string) => void,
): Promise<Record<string, unknown>> {
  const { code, files } = await bundle(file);
  for (const path of files.keys()) onImport(path);
  return importModule(dataUrl(`${code}\n// ${imports++}`, file));
}

/** A URL from which any thread can import a module, even one in TypeScript. */
export async function importable(url: string): Promise<string> {
  if (!/\.[cm]?ts$/.test(url) || process.versions.bun) return url;
  return dataUrl((await bundle(fileURLToPath(url))).code, url);
}

function dataUrl(code: string, name: string): string {
  return `data:text/javascript;base64,${Buffer.from(`${code}\n//# sourceURL=${encodeURI(name)}`).toString("base64")}`;
}
