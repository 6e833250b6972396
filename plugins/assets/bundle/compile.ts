import { existsSync } from "node:fs";
import { createRequire, SourceMap, type SourceMapPayload } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { BuildFailure, Plugin } from "esbuild";
import type { Exception, Logger } from "sass";
import {
  type Asset,
  BuildError,
  decodePath,
  encodePath,
  lazy,
  type Problem,
  rewriteCssUrls,
} from "../../../lib/internal.ts";
import { scriptFiles } from "./scriptFiles.ts";

const acorn = lazy<typeof import("acorn")>("acorn", import.meta.url);
const esbuild = lazy<typeof import("esbuild")>("esbuild", import.meta.url);

/** Stands for `import.meta.url`, which only a module has. */
const OWN_URL = "__scriptUrl";

/** What an entry point gives. */
export interface Compiled {
  /** By their endings, such as `.js`. */
  files: Record<string, Uint8Array>;
  /** The full path of each file that was read. */
  inputs: string[];
  /** What a stylesheet said with `@warn`. */
  warnings?: Problem[];
}

export const inSources = (src: string, path: string): string => relative(src, path).replaceAll("\\", "/");

export function compileSass({ bytes, filePath }: Asset, src: string): Compiled {
  const sass = loadSass(filePath);
  const warnings: Problem[] = [];
  // Sass's own notices of deprecation are left out, since most are about libraries that the author can't change.
  const warn: Logger["warn"] = (message, { deprecation, stack = "" }) => {
    const [, path, line] = /^(.+?) (\d+):\d+/.exec(stack) ?? [];
    const file = path && existsSync(path) ? inSources(src, resolve(path)) : undefined;
    if (!deprecation)
      warnings.push({
        file: file ?? filePath,
        line: file ? Number(line) : undefined,
        message: `Sass warns: ${message}`,
      });
  };
  try {
    // Jekyll asks for empty front matter here. Its lines stay, so that errors have the right ones.
    const source = new TextDecoder()
      .decode(bytes)
      .replace(/^---\r?\n(?:.*\r?\n)*?---/, (head) => head.replace(/.+/g, ""));
    const { css, loadedUrls, sourceMap } = sass.compileString(source, {
      sourceMap: true,
      url: pathToFileURL(resolve(src, filePath)),
      syntax: /\.sass$/i.test(filePath) ? "indented" : "scss",
      loadPaths: ["node_modules"],
      importers: [new sass.NodePackageImporter(process.cwd())],
      logger: { warn, debug() {} },
    });
    return {
      files: { ".css": Buffer.from(`${rebased(css, sourceMap, dirname(resolve(src, filePath)))}\n`) },
      inputs: loadedUrls.map((url) => fileURLToPath(url)),
      warnings,
    };
  } catch (error) {
    const { sassMessage, span } = error as Exception;
    if (!span) throw error;
    const file = span.url ? inSources(src, fileURLToPath(span.url)) : filePath;
    throw new BuildError({ file, line: span.start.line + 1, message: `invalid Sass: ${sassMessage}` });
  }
}

/** A relative `url()` starts at the entry's folder. Where no file is there, but one is beside the partial that wrote it, it means that one. */
function rebased(css: string, map: unknown, folder: string): string {
  if (!css.includes("url(")) return css;
  const places = new SourceMap(map as SourceMapPayload);
  const rebase = (line: string, number: number): string =>
    rewriteCssUrls(line, (url) => {
      const [path = "", rest = ""] = url.split(/(?=[?#])/);
      const origin = /^[^/:]+(\/|$)/.test(path) && places.findEntry(number, line.length);
      if (!origin || !("originalSource" in origin) || !origin.originalSource.startsWith("file:"))
        return undefined;
      const beside = resolve(dirname(fileURLToPath(origin.originalSource)), decodePath(path));
      return existsSync(beside) && !existsSync(resolve(folder, decodePath(path)))
        ? encodePath(inSources(folder, beside)) + rest
        : undefined;
    });
  return css
    .split("\n")
    .map((line, number) => (line.includes("url(") ? rebase(line, number) : line))
    .join("\n");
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

/** A worker or a module that a script names by its source, as in `new URL("./a.ts", …)`, is served as JavaScript. */
function withCompiledUrls(code: string): string {
  if (!code.includes("new URL(")) return code;
  const tokens = [...acorn().tokenizer(code, { ecmaVersion: "latest", sourceType: "module" })];
  const textOf = ({ start, end }: { start: number; end: number }): string => code.slice(start, end);
  return tokens.reduceRight((linked, token, index) => {
    const isArgument =
      token.type.label === "string" &&
      tokens
        .slice(Math.max(0, index - 3), index)
        .map(textOf)
        .join(" ") === "new URL (";
    // A file on another host is not ours to compile, and there `.ts` may well be a video.
    if (!isArgument || /^.([a-z][a-z\d+.-]*:|\/\/)/i.test(textOf(token))) return linked;
    return (
      linked.slice(0, token.start) + textOf(token).replace(/\.m?tsx?(?=.$)/, ".js") + linked.slice(token.end)
    );
  }, code);
}

/** A script that exports or awaits becomes a module. Any other keeps its names to itself, and suits any `<script>`. */
export async function compileScript(
  entry: Asset,
  src: string,
  basePath: string,
  resolver: Plugin,
  format: "iife" | "esm" = "esm",
): Promise<Compiled> {
  const { filePath, url } = entry;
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
      // A theme's script gives the same bytes wherever the theme is installed.
      tsconfigRaw: filePath.startsWith("..") ? {} : undefined,
      plugins: [scriptFiles(src, basePath), resolver],
      define: { "import.meta.url": format === "iife" ? OWN_URL : "import.meta.url" },
      logLevel: "silent",
    });
    const isModule = Object.values(metafile.outputs).some(
      ({ exports, imports }) => exports?.length || imports.some(({ kind }) => kind === "import-statement"),
    );
    const plain =
      format === "esm" &&
      !isModule &&
      (await compileScript(entry, src, basePath, resolver, "iife").catch(() => undefined));
    const finish = (code: string): string => {
      const linked = withCompiledUrls(code);
      const own = JSON.stringify(basePath + encodePath(url.replace(/\.\w+$/, ".js")));
      return linked.includes(OWN_URL)
        ? `{const ${OWN_URL}=new URL(${own},location.href).href;${linked}}\n`
        : linked;
    };
    return (
      plain || {
        files: Object.fromEntries(
          outputFiles.map(({ path, text }) => [
            path.slice(path.lastIndexOf(".")),
            Buffer.from(path.endsWith(".js") ? finish(text) : text),
          ]),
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
