// Where an import goes, and the project around it.

import {
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { isInside, refuse } from "../../lib/internal.ts";
import { PACKAGE } from "../../lib/load/project.ts";
import { setUpProject } from "../init.ts";
import { packagedFiles, TEMPLATES } from "../starter.ts";

function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (!statSync(folder).isDirectory()) return [folder];
  return readdirSync(folder).flatMap((name) => filesIn(join(folder, name)));
}

/** Whether a folder holds nothing but what `init` put there, unchanged. */
function isSample(src: string): boolean {
  const files = filesIn(src);
  return TEMPLATES.some((template) => {
    const samples = new Map(
      packagedFiles(`starters/${template}`).map(([path, bytes]) => [join(src, path), bytes]),
    );
    return files.every((file) => samples.get(file)?.equals(readFileSync(file)));
  });
}

export function checkDestination(src: string, from: string): void {
  if (!isSample(src))
    refuse(`${src} already holds files of your own`, "Remove it first, or name a new folder with --src.");
  let existing = resolve(src);
  while (!existsSync(existing)) existing = dirname(existing);
  if ((realpathSync(existing) + sep).startsWith(realpathSync(from) + sep))
    refuse(`${src} is inside ${from}, which an import never changes`, "Name a folder outside it with --src.");
}

/** Call it after `checkDestination`. */
export function removeSample(src: string): void {
  for (const file of filesIn(src)) rmSync(file);
}

/** Makes `npm run dev` and `npm run deploy` take the imported site, where that costs the owner nothing. Returns the flags that they still need. */
export function pointProjectAt(src: string, from: string): string {
  const here = realpathSync(".");
  const path = relative(here, realpathSync(src)).replaceAll(sep, "/");
  const flags = path === "src" ? "" : ` -- --src ${src}`;
  if (!isInside(here, realpathSync(src)) || isInside(realpathSync(from), here) || here === resolve(PACKAGE))
    return flags;
  if (!existsSync("index.ts")) setUpProject();
  const config = existsSync("config.ts") ? readFileSync("config.ts", "utf8") : "";
  if (!flags || !isSample("src") || !config.includes('src: "src"')) return flags;
  writeFileSync(
    "config.ts",
    config.replace('src: "src"', () => `src: ${JSON.stringify(path)}`),
  );
  return "";
}
