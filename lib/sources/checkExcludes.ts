// Finds what was meant to keep a file of a built folder off the web, and does not.
import { isAbsolute, posix, relative } from "node:path";
import type { Asset, Problem } from "../index.ts";
import { formatOf } from "../load/formats.ts";
import { hidingKeyOf } from "../access/nearMisses.ts";
import { globMatcher } from "../util/globs.ts";
import { editsBetween } from "../util/suggest.ts";

const DEFAULTS = /\/[_.]defaults?\.\w+$/i;
const HIDES = /^[\s{"']*(private|draft)["']?\s*[:=](?!\s*["']?(false|no|off|0)\b)/im;

/** Judges the `--exclude` globs that match none of `paths`. One that just misses is an error. */
export function checkExcludes(
  globs: string[],
  paths: string[],
  dir: string,
): Record<"errors" | "warnings", Problem[]> {
  const matches = (glob: string): boolean => {
    const isMatch = globMatcher([glob], "anywhere");
    return paths.some((path) => isMatch(path));
  };
  const found: Record<"errors" | "warnings", Problem[]> = { errors: [], warnings: [] };
  for (const glob of globs.filter((glob) => !matches(glob))) {
    const message = `--exclude ${JSON.stringify(glob)} matches nothing in ${dir}`;
    const meant = respellings(glob, paths, dir).filter((other) => other && matches(other));
    const isList = glob.split(/[,;\s]+/).filter((part) => part && matches(part)).length > 0;
    if (meant.length)
      found.errors.push({
        message,
        hint: `Did you mean "${meant[0]}"? A path starts inside ${dir}, and letter case counts.`,
      });
    else if (isList) found.errors.push({ message, hint: "Give each glob an --exclude of its own." });
    else found.warnings.push({ message, hint: "Correct it, or remove it." });
  }
  return found;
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

/** Front matter and `_defaults.yaml` mean nothing in a built folder, so one that asks for a login is an error. */
export function checkPrivateMarks(assets: Pick<Asset, "filePath" | "bytes">[]): Problem[] {
  return assets.flatMap((asset) => {
    const path = asset.filePath.slice("./".length);
    const isDefaults = DEFAULTS.test(asset.filePath) && formatOf(path);
    const key = isDefaults ? HIDES.exec(String(Buffer.from(asset.bytes)))?.[1] : hidingKeyOf(asset);
    if (!key || (!isDefaults && key !== "private")) return [];
    const hidden = isDefaults ? posix.dirname(path) : path;
    return {
      file: path,
      message: `"${key}" hides nothing in a built folder, which is served as it is`,
      hint: `${hidden === "." ? "Put" : `Leave it out with --exclude /${hidden}, or put`} the whole site behind a login, with --oauth or SITEBUILDER_PASSWORD, and delete this line.`,
    };
  });
}
