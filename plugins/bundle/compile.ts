import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { BuildFailure } from "esbuild";
import type { Exception } from "sass";
import { type Asset, BuildError, lazy } from "../../lib/index.ts";

const esbuild = lazy<typeof import("esbuild")>("esbuild", import.meta.url);

/** What an entry point gives. */
export interface Compiled {
  /** By their endings, such as `.js`. */
  files: Record<string, Uint8Array>;
  /** The full path of each file that was read. */
  inputs: string[];
}

export const inSources = (src: string, path: string): string => relative(src, path).replaceAll("\\", "/");

export function compileSass({ bytes, filePath }: Asset, src: string): Compiled {
  const sass = loadSass(filePath);
  try {
    // Jekyll asks for empty front matter here. Its lines stay, so that errors have the right ones.
    const source = new TextDecoder()
      .decode(bytes)
      .replace(/^---\r?\n(?:.*\r?\n)*?---/, (head) => head.replace(/.+/g, ""));
    const { css, loadedUrls } = sass.compileString(source, {
      url: pathToFileURL(resolve(src, filePath)),
      syntax: /\.sass$/i.test(filePath) ? "indented" : "scss",
      loadPaths: ["node_modules"],
      importers: [new sass.NodePackageImporter(process.cwd())],
      logger: sass.Logger.silent,
    });
    return {
      files: { ".css": Buffer.from(`${css}\n`) },
      inputs: loadedUrls.map((url) => fileURLToPath(url)),
    };
  } catch (error) {
    const { sassMessage, span } = error as Exception;
    if (!span) throw error;
    const file = span.url ? inSources(src, fileURLToPath(span.url)) : filePath;
    throw new BuildError({ file, line: span.start.line + 1, message: `invalid Sass: ${sassMessage}` });
  }
}

function loadSass(file: string): typeof import("sass") {
  for (const from of [resolve("index.js"), import.meta.url]) {
    try {
      return createRequire(from)("sass");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new BuildError({
    file,
    message: "this needs Sass, which is not installed",
    hint: "Run npm install -D sass.",
  });
}

/** A script that exports or awaits becomes a module. Any other keeps its names to itself, and suits any `<script>`. */
export async function compileScript(
  { filePath }: Asset,
  src: string,
  format: "iife" | "esm" = "esm",
): Promise<Compiled> {
  try {
    const { outputFiles, metafile } = await esbuild().build({
      entryPoints: [resolve(src, filePath)],
      outdir: "out",
      bundle: true,
      minify: true,
      write: false,
      metafile: true,
      format,
      target: "es2022",
      external: ["http://*", "https://*"],
      logLevel: "silent",
    });
    const isModule = Object.values(metafile.outputs).some(
      ({ exports, imports }) => exports?.length || imports.length,
    );
    const plain =
      format === "esm" &&
      !isModule &&
      (await compileScript({ filePath } as Asset, src, "iife").catch(() => undefined));
    return (
      plain || {
        files: Object.fromEntries(
          outputFiles.map(({ path, contents }) => [path.slice(path.lastIndexOf(".")), Buffer.from(contents)]),
        ),
        inputs: Object.keys(metafile.inputs)
          .map((path) => resolve(path))
          .filter(existsSync),
      }
    );
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors) throw error;
    throw new BuildError(
      errors.map(({ text, location }) => ({
        file: location ? inSources(src, resolve(location.file)) : filePath,
        line: location?.line,
        message: text,
      })),
    );
  }
}
