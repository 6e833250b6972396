import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { textOf, versionOfDependencies } from "../../lib/load/runningCode.ts";
import { checksum } from "../../lib/util/values.ts";
import { writePrivateFile } from "../../plugins/shared/disk.ts";
import { canKeepBundle } from "./canKeepBundle.ts";

const BUNDLE_SUFFIX = "bundle.mjs";
const FOLDER = "node_modules/.cache/sitebuilder";
/** A linked folder of packages may serve several projects, and each has a folder here. */
const MOST_PROJECTS = 8;

export interface SavedBundle {
  path: string;
  /** The text of each of the project's files in it. */
  files: Map<string, string>;
  code: string;
  /** Changes with the code. */
  version: string;
  /** A folder in which Node may keep its compiled form. */
  compileCache?: string;
}

/** Calls `use` with the project's bundle, which is made anew only if something in it changed. It gets undefined if the project can't be bundled. */
export async function withBundle(
  entry: string | undefined,
  use: (bundle: SavedBundle | undefined) => Promise<void>,
): Promise<void> {
  const isKept = canKeepBundle();
  const folder = isKept
    ? resolve(FOLDER, checksum([resolve(), entry ?? ""]).slice(0, 16))
    : mkdtempSync(join(tmpdir(), "sitebuilder-"));
  if (!isKept) process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, BUNDLE_SUFFIX);
  const record = join(folder, "record.json");

  let saved = readRecord(record, path);
  if (!saved) {
    const { bundleProject, needsRealModules } = await import("./bundleProject.ts");
    const bundled = await bundleProject(entry);
    const { files, code } = bundled;
    saved = { files, code, version: versionOf(files, code), isWhole: !needsRealModules(bundled) };
    writePrivateFile(path, code);
    writePrivateFile(
      record,
      JSON.stringify({ files: [...files.keys()], version: saved.version, isWhole: saved.isWhole }),
    );
    if (isKept) dropOldest();
  }
  await use(saved.isWhole ? { ...saved, path, compileCache: isKept ? folder : undefined } : undefined);
}

/** Undefined if the bundle is missing, damaged or out of date. */
function readRecord(
  record: string,
  path: string,
): (Pick<SavedBundle, "files" | "code" | "version"> & { isWhole: boolean }) | undefined {
  try {
    const { files: paths, isWhole, version } = JSON.parse(readFileSync(record, "utf8"));
    const files = new Map<string, string>(paths.map((file: string) => [file, textOf(file) ?? ""]));
    const code = readFileSync(path);
    return version === versionOf(files, code) ? { files, code: String(code), version, isWhole } : undefined;
  } catch {
    return undefined;
  }
}

function versionOf(files: Map<string, string>, code: string | Buffer): string {
  // A new file beside one that is imported may take its place.
  const folders = [...new Set([...files.keys()].map(dirname))];
  const names = folders.flatMap((folder) =>
    readdirSync(folder).filter((name) => /\.[cm]?[jt]sx?$/.test(name)),
  );
  const settings = ["tsconfig.json", ...folders.map((folder) => `${folder}/package.json`)].map(textOf);
  const inputs = [import.meta.url, versionOfDependencies(), ...files.values(), names.join("/"), ...settings];
  return checksum([code, ...inputs.map((text) => `${text}\0`)]);
}

function dropOldest(): void {
  const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const paths = readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`);
  for (const path of paths.sort((a, b) => timeOf(b) - timeOf(a)).slice(MOST_PROJECTS))
    rmSync(path, { recursive: true, force: true });
}
