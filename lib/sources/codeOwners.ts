// Who answers for each file of a repository, by its CODEOWNERS.
import { join } from "node:path";
import type ignore from "ignore";
import { lazy } from "../util/lazy.ts";
import { pathFrom, realPathOf } from "../util/paths.ts";
import { repositoryAround, textAt } from "./GitIgnore.ts";

const rules = lazy<typeof ignore>("ignore");

/** Where GitHub and GitLab look, in order. */
const PLACES = [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS"];
/** GitLab's `[Section] @owner`, whose owners stand for those that a line below it leaves out. */
const SECTION = /^\^?\[[^\]]*\](\[\d+\])?(?=\s|$)/;

/** Returns a function that gives a file's owners, by its path on disk. The last line that matches decides. */
export function codeOwnersAround(folder: string): (onDisk: string) => string[] {
  const root = repositoryAround(realPathOf(folder));
  const text = PLACES.map((place) => textAt(join(root, place))).find(Boolean) ?? "";
  let usual: string[] = [];
  const lines = text.split("\n").flatMap((line) => {
    const [pattern, ...owners] =
      line
        .replace(SECTION, "[")
        .replace(/(^|\s)#.*/, "")
        .match(/(\\.|\S)+/g) ?? [];
    if (pattern === "[") usual = owners;
    if (!pattern || pattern === "[") return [];
    // Unlike in .gitignore, `docs/*` does not reach into subfolders.
    const matcher = rules()({ ignorecase: false, allowRelativePaths: true }).add(
      pattern.endsWith("/*") ? [pattern, `!${pattern}/`] : pattern,
    );
    return { matcher, owners: owners.length ? owners : usual };
  });
  return (onDisk) => {
    const path = lines.length ? pathFrom(root, realPathOf(onDisk)) : "";
    return lines.findLast(({ matcher }) => matcher.ignores(path))?.owners ?? [];
  };
}
