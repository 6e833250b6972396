import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../../lib/internal.ts";

import { renameWithRetries } from "../../shared/disk.ts";

export const MANIFEST = ".sitebuilder-manifest.json";
const FORMAT = 1;

export interface Manifest {
  files: string[];
  /** The digest of each file, in the same order. Only a build that finished writes these. */
  versions?: string[];
  /** When it was written. A file that has not changed since need not be read. */
  time?: number;
}

/** What earlier builds wrote to a folder. Nothing if the list is damaged. Every later release must read this. */
export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) return { files: [] };
  let manifest: { format?: unknown; files?: unknown; versions?: unknown } | null;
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
  const files = manifest.files.filter(
    (file) => typeof file === "string" && !/(^|[/\\])(\.\.)?([/\\]|$)/.test(file),
  );
  const versions =
    Array.isArray(manifest.versions) && manifest.versions.length === files.length
      ? manifest.versions
      : undefined;
  return { files, versions, time: statSync(path).mtimeMs };
}

export function timeOfManifest(folder: string): number | undefined {
  const path = join(folder, MANIFEST);
  return existsSync(path) ? statSync(path).mtimeMs : undefined;
}

export function writeManifest(
  folder: string,
  paths: Iterable<string>,
  versionOf?: (path: string) => string | undefined,
): void {
  const path = join(folder, MANIFEST);
  const files = [...new Set(paths)].sort();
  writeFileSync(
    `${path}.tmp`,
    `${JSON.stringify({ format: FORMAT, files, versions: versionOf && files.map(versionOf) }, null, 1)}\n`,
  );
  renameWithRetries(`${path}.tmp`, path);
}
