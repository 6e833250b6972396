import type { Problem } from "../../../lib/internal.ts";
import type { Contents } from "./contents.ts";

/** The usual limits of a file system, in bytes. */
const LONGEST_NAME = 255;
const LONGEST_PATH = process.platform === "linux" ? 4095 : 1023;

export const folded = (path: string): string => path.normalize().toLowerCase();

export function tooLong(contents: Contents, root: string): Problem[] {
  const isTooLong = (path: string): boolean =>
    path.length * 3 > LONGEST_NAME &&
    (Buffer.byteLength(`${root}/${path}`) > LONGEST_PATH ||
      path.split("/").some((name) => Buffer.byteLength(name) > LONGEST_NAME));
  return [...contents]
    .filter(([path]) => isTooLong(path))
    .map(([path, { filePath }]) => ({
      file: filePath,
      message: `/${path} is too long for a file system, which takes ${LONGEST_NAME} bytes in a name`,
      hint: "Shorten the name, tag or permalink that it comes from.",
    }));
}

const NOT_ON_WINDOWS = /[<>:"|?*\\]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i;

export function notOnWindows(contents: Contents): Problem[] {
  return [...contents]
    .filter(([path]) => NOT_ON_WINDOWS.test(path))
    .map(([path, { filePath }]) => ({
      file: filePath,
      message: `/${path} can't be a file's name on Windows`,
      hint: 'Choose a URL without : " < > | ? or *, a dot at its end, or a name such as con or aux.',
      kind: "name that Windows refuses",
    }));
}

/** Files that a disk which ignores letter case would take for one, or for a file and a folder. */
export function collisions(contents: Contents, folders: Set<string>): Problem[] {
  const seen = new Map([...folders].map((path) => [folded(path), path]));
  return [...contents].flatMap(([path, { filePath }]) => {
    const rival = seen.get(folded(path));
    seen.set(folded(path), path);
    if (!rival) return [];
    return {
      file: filePath,
      message: `/${path} and /${rival} are one name on a disk that ignores letter case`,
      hint: "Rename one.",
      kind: "names that differ only in case",
    };
  });
}
