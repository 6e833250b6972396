import { existsSync, realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import type fastGlob from "fast-glob";
import type { SourceFile } from "../load/Loader.ts";
import { lazy } from "../util/lazy.ts";
import { refuse } from "../util/problems.ts";

const glob = lazy<typeof fastGlob>("fast-glob");

/**
 * Lists the files under `folder`, by their paths from `root`, which must be a real path. Symbolic links are
 * followed as long as they stay inside `root`. `onBadLink` hears of the others.
 */
export function walk(
  root: string,
  folder: string,
  skips: (filePath: string) => boolean,
  onBadLink: (filePath: string, why: string) => void,
): SourceFile[] {
  const files: SourceFile[] = [];

  const enter = (path: string, onDisk: string, above: string[]): void => {
    const options = { cwd: onDisk, dot: true, onlyFiles: false, followSymbolicLinks: false, unique: false };
    for (const entry of glob().sync("**/*", { ...options, objectMode: true })) {
      const filePath = `${path}/${entry.path}`;
      if (entry.dirent.isDirectory() || skips(filePath)) continue;
      if (entry.dirent.isFile()) files.push({ filePath, onDisk: onDisk + sep + entry.path });
      else if (entry.dirent.isSymbolicLink()) follow(filePath, onDisk + sep + entry.path, above);
    }
  };

  const follow = (filePath: string, link: string, above: string[]): void => {
    let target: string;
    try {
      target = realpathSync.native(link);
    } catch {
      onBadLink(filePath, "leads nowhere");
      return;
    }
    if (!(target + sep).startsWith(root + sep)) onBadLink(filePath, "leads out of the source folder");
    else if (statSync(target).isFile()) files.push({ filePath, onDisk: target });
    else if (above.includes(target) || (above.length && link.startsWith(target + sep)))
      onBadLink(filePath, "leads to a folder that holds it");
    else enter(filePath, target, [...above, target]);
  };

  follow(folder, root + sep + folder, []);
  const isLink = ({ filePath, onDisk }: SourceFile): boolean =>
    onDisk.slice(root.length + 1).replaceAll(sep, "/") !== filePath.replace(/^\.\//, "");
  return files.map((file) => (isLink(file) ? { ...file, target: file.onDisk } : file));
}

/** Throws, and suggests `--docs`, if a folder is mostly Markdown and has no `index.html`. */
export function refuseIfMarkdown(dir: string, expected: string): void {
  if (existsSync(`${dir}/index.html`)) return;
  const paths = walk(
    realpathSync.native(dir),
    ".",
    (path) => /\/(\.|node_modules\/)/.test(path),
    () => {},
  ).map(({ filePath }) => filePath);
  const count = (ending: RegExp): number => paths.filter((path) => ending.test(path)).length;
  const notes = count(/\.(md|markdown)$/i);
  // A folder of downloads may have a README.
  if (notes > count(/\.html?$/i) && (notes > 1 || paths.length === 1))
    refuse(
      `${dir} is a folder of Markdown, and not ${expected}`,
      `Make a site of it with --docs ${/\s/.test(dir) ? `"${dir}"` : dir}.`,
    );
}
