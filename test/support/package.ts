import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "./project.ts";
import { scratch } from "./site.ts";

/** A copy of the working tree, with nothing built or installed. */
export function workingTree() {
  const root = scratch();
  const files = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard", "-z"], {
    cwd: REPOSITORY,
    encoding: "utf8",
  });
  for (const file of files.split("\0").filter(Boolean)) cpSync(join(REPOSITORY, file), join(root, file));
  return root;
}

/** Packs a copy and returns the tarball's path. `npm pack` may compile `build/` anew, which other tests run from. */
export function tarball() {
  const root = workingTree();
  cpSync(join(REPOSITORY, "build"), join(root, "build"), { recursive: true });
  symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  const name = execFileSync("npm", ["pack", "--silent", "--ignore-scripts"], { cwd: root, encoding: "utf8" });
  return join(root, name.trim());
}
