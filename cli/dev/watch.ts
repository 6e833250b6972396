import { once } from "node:events";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Terminal } from "../terminal.ts";

const NOT_OURS = ["node_modules", ".git", ".sitebuilder"];

const POLL_MS = 200;

/** Adds more paths to a watcher. */
type WatchAlso = ((more: string[]) => void) & { close(): Promise<void> };

/** Watches a folder that may be a symbolic link, or be deleted and made anew, as other generators do with their output. */
export async function watchFolder(
  folder: string,
  onChange: (path?: string) => void,
  terminal: Terminal,
  isProject = false,
): Promise<(more: string[]) => void> {
  const identity = (): string => {
    const stats = statSync(folder, { throwIfNoEntry: false });
    return `${stats?.ino} ${stats?.birthtimeMs}`;
  };
  const others = new Set<string>();
  const start = (): Promise<WatchAlso> =>
    watchPaths([existsSync(folder) ? realpathSync(folder) : resolve(folder), ...others], onChange, terminal, {
      isProject,
    });
  let known = identity();
  let watcher = await start();
  const poll = async (): Promise<void> => {
    if (known !== identity()) {
      known = identity();
      await watcher.close();
      watcher = await start();
      onChange();
    }
    setTimeout(() => poll().catch((error) => terminal.error(error)), POLL_MS).unref();
  };
  await poll();
  return (more) => {
    for (const path of more) others.add(path);
    watcher(more);
  };
}

/** Calls `onChange` for anything that happens under `paths`. Resolves once they are all being watched. */
export async function watchPaths(
  paths: string[],
  onChange: (path: string) => void,
  terminal: Terminal,
  { depth, isProject = paths[0] === "." }: { depth?: number; isProject?: boolean } = {},
): Promise<WatchAlso> {
  const { watch } = await import("chokidar");
  const ignored = (path: string): boolean =>
    isProject && !paths.includes(path) && NOT_OURS.includes(basename(path));
  const watcher = watch(paths, { ignoreInitial: true, atomic: false, followSymlinks: false, depth, ignored });
  const watched = new Set(paths);
  // Raw events too, since the library drops the second of two quick saves.
  watcher.on("raw", (_, name, details) => {
    const { watchedPath = "" } = details as { watchedPath?: string };
    const path =
      basename(watchedPath) === name ? watchedPath : name && watchedPath && join(watchedPath, name);
    onChange(path ? resolve(path) : "");
  });
  watcher.on("all", (_, path) => onChange(resolve(path)));
  watcher.on("error", (error) => terminal.error(error));
  await once(watcher, "ready");
  const add = (more: string[]): void =>
    void watcher.add(more.filter((path) => !watched.has(path) && watched.add(path)));
  return Object.assign(add, { close: () => watcher.close() });
}
