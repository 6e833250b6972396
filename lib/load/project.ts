import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** This package's folder. Once compiled, this file runs from under `build/`. */
export const PACKAGE: string = fileURLToPath(
  new URL(import.meta.url.endsWith(".ts") ? "../.." : "../../..", import.meta.url),
);

export const version = (): string => JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8")).version;

/** The project that a source folder belongs to: the working folder if the sources lie in it, or else the nearest that looks like one. */
export function projectRootOf(src: string): string {
  const full = resolve(src);
  if ((full + sep).startsWith(process.cwd() + sep)) return process.cwd();
  const isProject = (folder: string): boolean =>
    ["package.json", ".git"].some((name) => existsSync(join(folder, name)));
  const own = basename(full) === "src" ? dirname(full) : full;
  return [own, dirname(own)].find(isProject) ?? own;
}
