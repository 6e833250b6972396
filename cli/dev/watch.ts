import { once } from "node:events";
import { basename } from "node:path";
import type { Terminal } from "../terminal.ts";

const NOT_OURS = ["node_modules", ".git", ".sitebuilder"];

/** Calls `onChange` for anything that happens under `paths`. Resolves, once they are all being watched, to a way to add more. */
export async function watchPaths(
  paths: string[],
  onChange: (path: string) => void,
  terminal: Terminal,
  depth?: number,
): Promise<(more: string[]) => void> {
  const { watch } = await import("chokidar");
  const ignored = (path: string): boolean => paths[0] === "." && NOT_OURS.includes(basename(path));
  const watcher = watch(paths, { ignoreInitial: true, atomic: false, followSymlinks: false, depth, ignored });
  const watched = new Set(paths);
  // Raw events too, since the library drops the second of two quick saves.
  for (const event of ["all", "raw"] as const)
    watcher.on(event, (_: string, path: string) => onChange(path ?? ""));
  watcher.on("error", (error) => terminal.error(error));
  await once(watcher, "ready");
  return (more) => void watcher.add(more.filter((path) => !watched.has(path) && watched.add(path)));
}
