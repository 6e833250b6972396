import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeCorpus } from "./corpus.ts";
import { run } from "./measure.ts";

export const PACKAGE: string = fileURLToPath(new URL("..", import.meta.url));
export const CLI = "node_modules/sitebuilder/bin/sitebuilder.js";

/** A project that `init` made, with the built package linked in. With `posts`, they take the place of the starter's. */
export function makeProject(
  folder: string,
  posts?: number,
  site: "blog" | "docs" | "plain" = "blog",
): string {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(PACKAGE, join(folder, "node_modules/sitebuilder"));
  run(folder, [process.execPath, CLI, "init", ...(site === "docs" ? ["--template", "docs"] : [])]);
  writeFileSync(
    join(folder, "memory.js"),
    'import { SiteBuilder } from "sitebuilder"; await new SiteBuilder().build();',
  );
  if (!posts) return folder;
  for (const path of site === "plain" ? ["src"] : ["src/site"])
    rmSync(join(folder, path), { recursive: true });
  return writeCorpus(folder, site, posts);
}
