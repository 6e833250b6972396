import { isAbsolute, posix, relative } from "node:path";
import { globMatcher } from "../util/globs.ts";
import { editsBetween } from "../util/suggest.ts";
import type { ListContext } from "./SourceProvider.ts";

/** Reports each `--exclude` glob that matches none of `paths`: an error if it looks like a typo, or else a warning. */
export function checkExcludes(
  globs: string[],
  paths: string[],
  dir: string,
  { problems, warn }: ListContext,
): void {
  const matches = (glob: string): boolean => {
    const isMatch = globMatcher([glob], "anywhere");
    return paths.some((path) => isMatch(path));
  };
  for (const glob of globs.filter((glob) => !matches(glob))) {
    const message = `--exclude ${JSON.stringify(glob)} matches nothing in ${dir}`;
    const meant = respellings(glob, paths, dir).filter((other) => other && matches(other));
    const isList = glob.split(/[,;\s]+/).filter((part) => part && matches(part)).length > 0;
    if (meant.length)
      problems.add({
        message,
        hint: `Did you mean "${meant[0]}"? A path starts inside ${dir}, and letter case counts.`,
      });
    else if (isList) problems.add({ message, hint: "Give each glob an --exclude of its own." });
    else warn({ message, hint: "Correct it, or remove it." });
  }
}

/** What someone who wrote `glob` may have meant, the likeliest first. */
function respellings(glob: string, paths: string[], dir: string): string[] {
  const plain = glob
    .trim()
    .replace(/^(["'])(.*)\1$/, "$2")
    .replaceAll("\\", "/");
  const inside = relative(dir, plain).replaceAll("\\", "/");
  const segments = plain.split("/").filter((segment) => segment && segment !== ".");
  // `team` for `public/team`, `./public/team` and `/team`, where it lies deeper.
  const tails = segments
    .map((_, index) => segments.slice(index).join("/"))
    .filter((tail) => /^[^*]/.test(tail));
  const names = [...new Set(paths.flatMap((path) => path.split("/")))];
  const words = names.flatMap((name) => [name, `*${posix.extname(name)}`]);
  const nearest = (segment: string): string => {
    const lower = segment.toLowerCase().normalize();
    const isSame = (word: string): boolean => word.toLowerCase().normalize() === lower;
    const isNear = (name: string): boolean =>
      !segment.includes("*") &&
      (name.replace(/\.html?$/, "") === lower.replace(/\.(html?|md)$/, "") ||
        (lower.length > 3 && editsBetween(name.toLowerCase(), lower) <= 1));
    return names.includes(segment) ? segment : (words.find(isSame) ?? names.find(isNear) ?? segment);
  };
  const guesses = [plain, ...(inside.startsWith("..") || isAbsolute(inside) ? [] : [inside]), ...tails];
  const mended = guesses.map((guess) => guess.split("/").map(nearest).join("/"));
  return [...guesses, ...mended, ...mended.map((guess) => `**/${guess}`)];
}
