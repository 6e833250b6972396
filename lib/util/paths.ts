// Paths on disk, compared alike on Linux, macOS and Windows.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** `path` relative to `folder`, with forward slashes on every system. */
export const pathFrom = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, "/");

/** A folder, and each one above it. */
export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The absolute path with symbolic links resolved. Unlike `realpath`, its last parts need not exist. */
export function realPathOf(path: string): string {
  const full = resolve(path);
  if (existsSync(full)) return realpathSync.native(full);
  return dirname(full) === full ? full : join(realPathOf(dirname(full)), basename(full));
}

/** True if `path` is `folder`, or lies in it, however the two are spelt. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(realPathOf(folder), realPathOf(path));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
