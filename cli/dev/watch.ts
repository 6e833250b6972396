import { once } from "node:events";
import { watch } from "chokidar";

/** Calls `onChange` for anything that happens under `paths`. Resolves once they are all being watched. */
export async function watchPaths(
  paths: string[],
  onChange: () => void,
  onError: (error: unknown) => void,
  depth?: number,
): Promise<(more: string[]) => void> {
  const watcher = watch(paths, { ignoreInitial: true, atomic: false, followSymlinks: false, depth });
  // Raw events too, since the library drops the second of two quick saves.
  watcher.on("all", onChange).on("raw", onChange).on("error", onError);
  await once(watcher, "ready");
  return (more) => void watcher.add(more);
}
