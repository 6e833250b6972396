import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Bundle, bundle } from "../lib/load/modules.ts";
import { digest } from "../lib/values.ts";
import { DEPENDENCY_FILES, textOf } from "../plugins/support/code.ts";
import { writePrivateFile } from "../plugins/support/files.ts";

const FILE = "node_modules/.cache/sitebuilder/entry.json";
/** What decides where an import leads, besides the code itself. */
const SETTINGS = [...DEPENDENCY_FILES, "tsconfig.json"];
/** Our own libraries of many small files, which load several times quicker as part of the bundle. */
const INLINED = /[/\\]node_modules[/\\](zod|mime|markdown-it-emoji)[/\\]/;

/** The bundle of `entry`: the last run's, if nothing that went into it has changed. */
export async function keptBundle(entry: string): Promise<Bundle> {
  // A linked folder of packages may serve several projects.
  if (!lstatSync("node_modules", { throwIfNoEntry: false })?.isDirectory()) return bundle(entry);
  try {
    const { version, paths, code, sourceMap } = JSON.parse(readFileSync(FILE, "utf8"));
    const files = new Map<string, string>(paths.map((path: string) => [path, textOf(path) ?? ""]));
    if (version === versionOf(files, code)) return { code, sourceMap, files };
  } catch {
    // One that is missing or damaged only costs time.
  }
  const made = await bundle(entry, INLINED);
  try {
    const { code, sourceMap, files } = made;
    writePrivateFile(
      FILE,
      JSON.stringify({ version: versionOf(files, code), paths: [...files.keys()], code, sourceMap }),
    );
  } catch {
    // Nor does a folder that can't be written to.
  }
  return made;
}

function versionOf(files: Map<string, string>, code: string): string {
  // A new file beside one that is imported may take its place.
  const folders = [...new Set([...files.keys()].map(dirname))];
  const names = folders.flatMap((folder) =>
    readdirSync(folder).filter((name) => /\.[cm]?[jt]sx?$/.test(name)),
  );
  const settings = [...SETTINGS, ...folders.map((folder) => `${folder}/package.json`)].map(textOf);
  return digest([resolve(), code, ...files.values(), ...names, ...settings].join("\0"));
}
