import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../lib/index.ts";

export const MANIFEST = ".sitebuilder-manifest.json";
const FORMAT = 1;

/** The files that earlier builds wrote to a folder. Nothing if the list is damaged. Every later release must read this. */
export function readManifest(folder: string): string[] | undefined {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) return [];
  let manifest: { format?: unknown; files?: unknown } | null;
  try {
    manifest = JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
  if (Number(manifest?.format) > FORMAT) {
    throw new BuildError({
      message: `${folder} was written by a newer SiteBuilder`,
      hint: "Upgrade this one, or empty the folder.",
    });
  }
  if (!Array.isArray(manifest?.files)) return undefined;
  return manifest.files.filter(
    (file) => typeof file === "string" && !file.split(/[/\\]/).some((part) => part === ".." || !part),
  );
}

export function writeManifest(folder: string, files: Iterable<string>): void {
  const path = join(folder, MANIFEST);
  writeFileSync(
    `${path}.tmp`,
    `${JSON.stringify({ format: FORMAT, files: [...new Set(files)].sort() }, null, 1)}\n`,
  );
  renameSync(`${path}.tmp`, path);
}
