import { type Bundle, bundle, isInstalled } from "../../lib/load/modules.ts";
import { isPackaged } from "../../plugins/support/code.ts";

/**
 * The project's code, ready to run. From the quickest to start to the slowest, it is:
 * - a `script` that holds our libraries too, whose compiled form V8 can keep;
 * - a `module`, for a project that awaits at its top level, or imports packages of its own;
 * - `opaque`, where it finds its modules only as it runs, and must be loaded file by file.
 */
export interface Program extends Pick<Bundle, "code" | "files"> {
  kind: "script" | "module" | "opaque";
}

const OPAQUE =
  /\b(?:import|require)\s*\((?!\s*["'][^"']*["']\s*[,)])|createRequire|require\.(?:resolve|main|cache)|import\.meta\.(?!url|dirname|filename)|\bnew Worker\b/;
/** Libraries of many small files, which load several times quicker as part of a module. */
const SCATTERED = /[/\\]node_modules[/\\](zod|mime|markdown-it-emoji)[/\\]/;
/** Our calls of `lazy` for the libraries that most builds use. */
const LAZY =
  /\blazy(?:<.*>)?\(\s*("(?:@marcbachmann\/cel-js|fast-glob|feed|gray-matter|markdown-it|postcss(?:-value-parser)?|yaml)")[^)]*\)/g;

/** A script takes longer to make, so there is one only if the program `isKept`. */
export async function programOf(entry: string, isKept: boolean): Promise<Program> {
  const script = isKept ? await bundleAs("script", entry).catch(() => undefined) : undefined;
  const isWhole = script && !script.importsPackages;
  const { code, files } = isWhole ? script : await bundleAs("module", entry);
  const isOpaque = [...files].some(([file, text]) => OPAQUE.test(text) && !isPackaged(file));
  return { code, files, kind: isOpaque ? "opaque" : isWhole ? "script" : "module" };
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
