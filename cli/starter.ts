import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE } from "../plugins/cache/runningCode.ts";

export const TEMPLATES = ["blog", "docs"];

/** A starter's source folder: what all share, and then its own files. */
export function starterFiles(template: string): [path: string, content: Buffer][] {
  return [...packagedFiles("starters/common"), ...packagedFiles(`starters/${template}`)];
}

/** The files at or under a path in this package, by their paths below it. */
export function packagedFiles(path: string, below = ""): [path: string, content: Buffer][] {
  const full = join(PACKAGE, path, below);
  if (!statSync(full).isDirectory()) return [[below, readFileSync(full)]];
  return readdirSync(full)
    .sort()
    .flatMap((name) => packagedFiles(path, below ? `${below}/${name}` : name));
}
