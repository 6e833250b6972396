import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE } from "../lib/load/project.ts";

export const TEMPLATES = ["blog", "docs"];

/** The files at or under a path in this package, by their paths below it. */
export function packagedFiles(path: string, below = ""): [path: string, content: Buffer][] {
  const full = join(PACKAGE, path, below);
  if (!statSync(full).isDirectory()) return [[below, readFileSync(full)]];
  return readdirSync(full)
    .sort()
    .flatMap((name) => packagedFiles(path, below ? `${below}/${name}` : name));
}
