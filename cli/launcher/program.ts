import { type Bundle, bundle, isInstalled } from "../../lib/load/modules.ts";
import { isPackaged } from "../../plugins/support/code.ts";

/**
 * The project's code, ready to run. From the quickest to start to the slowest, it is:
 * - a `script` that holds our libraries too, whose compiled form V8 can keep;
 * - a `module`, for a project that imports packages of its own, awaits at its top level, or makes code as it runs;
 * - `opaque`, where it finds its modules only as it runs, and must be loaded file by file.
 */
export interface Program extends Pick<Bundle, "code" | "files"> {
  kind: "script" | "module" | "opaque";
}

const OPAQUE =
  /\b(?:import|require)\s*\((?!\s*["'][^"']*["']\s*[,)])|createRequire|require\.(?:resolve|main|cache)|import\.meta\.(?!url|dirname|filename)|\bnew Worker\b/;
/** Code that is made as the program runs may call `import()`, which a script lacks. */
const MAKES_CODE = /\b(?:eval|Function)\s*\(/;
/** Libraries of many small files, which load several times quicker as part of a module. */
const SCATTERED = /[/\\]node_modules[/\\](zod|mime|markdown-it-emoji)[/\\]/;
/** Our calls of `lazy` for the libraries that most builds use. */
const LAZY =
  /\blazy(?:<.*>)?\(\s*("(?:@marcbachmann\/cel-js|fast-glob|feed|gray-matter|markdown-it|postcss(?:-value-parser)?|yaml)")[^)]*\)/g;

/** A script takes longer to make, so there is one only if the program `isKept`. */
export async function programOf(entry: string, isKept: boolean): Promise<Program> {
  const script = isKept ? await bundleAs("script", entry).catch(() => undefined) : undefined;
  const isWhole = script && !script.importsPackages && !ownCodeHas(MAKES_CODE, script);
  const bundled = isWhole ? script : await bundleAs("module", entry);
  const kind = ownCodeHas(OPAQUE, bundled) ? "opaque" : isWhole ? "script" : "module";
  return { kind, code: bundled.code, files: bundled.files };
}

function ownCodeHas(pattern: RegExp, { files }: Bundle): boolean {
  return [...files].some(([file, text]) => pattern.test(text) && !isPackaged(file));
}

export function bundleAs(kind: Program["kind"], entry: string, withSourceMap = false): Promise<Bundle> {
  if (kind !== "script") return bundle(entry, { withSourceMap, inlines: (path) => SCATTERED.test(path) });
  return bundle(entry, {
    withSourceMap,
    format: "cjs",
    compact: true,
    inlines: isPackaged,
    inlinesFrom: (importer) => isInstalled(importer) || isPackaged(importer),
    adapt: (text, path) =>
      text.includes("lazy") && isPackaged(path) ? text.replace(LAZY, "(() => require($1))") : text,
  });
}
