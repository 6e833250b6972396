import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { BuildError } from "../../lib/index.ts";
import { type Contents, foldersOf } from "./contents.ts";
import { writeManifest } from "./manifest.ts";

/** One update of the output folder. Making it checks all that could go wrong; `write` carries it out. */
export class OutputFolder {
  readonly #root: string;
  readonly #contents: Contents;
  readonly #stale: Set<string>;
  readonly #found = new Map<string, Stats | undefined>();

  constructor(root: string, src: string, contents: Contents, written: string[]) {
    const [out, sources] = [realPath(root) + sep, realPath(src) + sep];
    if (sources.startsWith(out.replace(sep + sep, sep)) || out.startsWith(sources)) {
      throw new BuildError({
        message: `the output folder ${root} overlaps the sources in ${src}`,
        hint: "Name a folder of its own with --out.",
      });
    }
    this.#root = root;
    this.#contents = contents;
    this.#stale = new Set(written.filter((path) => !contents.has(path) && this.#stat(path)?.isFile()));

    const blocked = [
      ...[...foldersOf(contents.keys())].filter(
        (path) => this.#stat(path)?.isDirectory() === false && !this.#stale.has(path),
      ),
      ...[...contents.keys()].filter(
        (path) => this.#stat(path)?.isFile() === false && !this.#holdsOnlyStale(path),
      ),
    ];
    if (existsSync(root) && !lstatSync(out.slice(0, -1)).isDirectory()) blocked.push("");
    if (!blocked.length) return;
    throw new BuildError(
      blocked.map((path) => ({
        message: `${join(root, path)} is in the way of the output, and SiteBuilder did not write it`,
        hint: "Move it away.",
      })),
    );
  }

  write(): void {
    const [root, paths] = [this.#root, [...this.#contents.keys()]];
    mkdirSync(root, { recursive: true });
    // Listed before they are written, so that an interrupted build loses track of none.
    writeManifest(root, [...paths, ...this.#stale]);
    for (const path of this.#stale) rmSync(join(root, path));
    const folders = foldersOf(paths);
    for (const folder of [...foldersOf(this.#stale)].reverse()) {
      if (!folders.has(folder) && !readdirSync(join(root, folder)).length) rmdirSync(join(root, folder));
    }

    for (const folder of folders)
      if (!this.#stat(folder)?.isDirectory()) mkdirSync(join(root, folder), { recursive: true });
    for (const [path, { content }] of this.#contents) {
      const found = this.#stat(path);
      const mayBeSame = found?.isFile() && found.size === Buffer.byteLength(content);
      if (!mayBeSame || !readFileSync(join(root, path)).equals(Buffer.from(content)))
        writeFileSync(join(root, path), content);
    }
    if (this.#stale.size) writeManifest(root, paths);
  }

  /** What was at a path before this update. Never looks through a symbolic link. */
  #stat(path: string): Stats | undefined {
    if (!this.#found.has(path)) {
      const reachable = path.includes("/")
        ? this.#stat(dirname(path))?.isDirectory()
        : existsSync(`${this.#root}/`);
      this.#found.set(
        path,
        reachable ? lstatSync(join(this.#root, path), { throwIfNoEntry: false }) : undefined,
      );
    }
    return this.#found.get(path);
  }

  #holdsOnlyStale(path: string): boolean {
    const names = this.#stat(path)?.isDirectory() ? readdirSync(join(this.#root, path)) : [];
    return (
      names.length > 0 &&
      names.every((name) => this.#stale.has(`${path}/${name}`) || this.#holdsOnlyStale(`${path}/${name}`))
    );
  }
}

/** Follows links in as much of the path as exists. */
function realPath(path: string): string {
  const full = resolve(path);
  return existsSync(full) ? realpathSync(full) : join(realPath(dirname(full)), basename(full));
}
