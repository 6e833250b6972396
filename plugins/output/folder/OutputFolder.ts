import {
  accessSync,
  appendFileSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, sep } from "node:path";
import { BuildError, type Problem, realPathOf } from "../../../lib/internal.ts";
import { type Contents, foldersOf } from "./contents.ts";
import { refuseRace, withLock } from "./lock.ts";
import { type Manifest, timeOfManifest, writeManifest } from "./manifest.ts";
import { collisions, folded, notOnWindows, tooLong } from "./names.ts";

/** The little that is needed of a file's `Stats`, of which thousands are kept. */
interface Found {
  kind: "file" | "folder" | "other";
  size: number;
  ino: number;
  changed: number;
}

/** One update of the output folder. Making it checks all that could go wrong; `write` carries it out. */
export class OutputFolder {
  readonly warnings: Problem[];
  readonly #root: string;
  readonly #contents: Contents;
  readonly #folders: Set<string>;
  /** What earlier builds wrote, or were about to, and this one does not. */
  readonly #stale: Set<string>;
  readonly #toWrite: string[];
  readonly #found = new Map<string, Found | undefined>();

  /** The user's own files that equal the site's. They stay out of the manifest, so they are never removed. */
  readonly #foreign: Set<string>;
  readonly #manifestTime: number | undefined;

  /** `manifest` is undefined if it is damaged. */
  constructor(root: string, contents: Contents, manifest: Manifest | undefined) {
    const { files: written = [], versions = [], time = 0 } = manifest ?? {};
    this.#manifestTime = timeOfManifest(root);
    const out = realPathOf(root) + sep;
    this.#root = root;
    this.#contents = contents;
    this.#folders = foldersOf(contents.keys());
    this.#stale = new Set(written.filter((path) => !contents.has(path)));

    const foldsCase = ignoresCase(out);
    const clashes = collisions(contents, this.#folders);
    const refused = notOnWindows(contents);
    const isWindows = process.platform === "win32";
    if (isWindows && refused.length) throw new BuildError(refused);
    this.warnings = [...(foldsCase ? [] : clashes), ...refused];
    const keyOf = (path: string): string => (foldsCase ? folded(path) : path);
    const ours = new Set(written.map(keyOf));
    const going = new Set([...this.#stale].map(keyOf));
    const recorded = new Map(written.map((path, index) => [path, versions[index]]));
    const isAsRecorded = (path: string): boolean => {
      const found = recorded.get(path) === contents.get(path)?.version && this.#stat(path);
      return found ? found.kind === "file" && found.changed < time : false;
    };
    this.#toWrite = [...contents.keys()].filter(
      (path) => going.has(keyOf(path)) || !(isAsRecorded(path) || this.#isCurrent(path)),
    );

    const isForeign = (path: string): boolean => !ours.has(keyOf(path)) && this.#isFile(path);
    this.#foreign = new Set(manifest ? [...contents.keys()].filter(isForeign) : []);

    const blocked = [
      ...[...this.#folders].filter(
        (path) => this.#stat(path) && !this.#isFolder(path) && !this.#isStaleFile(path),
      ),
      ...this.#toWrite.filter(
        (path) =>
          this.#stat(path) && !(this.#isFile(path) ? ours.has(keyOf(path)) : this.#holdsOnlyStale(path)),
      ),
    ];
    if (existsSync(root) && !lstatSync(out.slice(0, -1)).isDirectory()) blocked.push("");
    const problems = [
      ...tooLong(contents, out),
      ...(foldsCase ? clashes : []),
      ...blocked.map((path) => ({
        message: `${join(root, path)} is in the way of the output, and SiteBuilder did not write it`,
        hint: "Move it away, or name another folder with --out.",
      })),
      ...this.#unwritable(),
    ];
    if (problems.length) this.#checkUntouched();
    if (problems.length) throw new BuildError(problems);
  }

  write(): void {
    mkdirSync(this.#root, { recursive: true });
    withLock(this.#root, () => {
      this.#checkUntouched();
      this.#write();
    });
  }

  /** All that was planned rests on what was in the folder then. */
  #checkUntouched(): void {
    if (timeOfManifest(this.#root) !== this.#manifestTime) refuseRace(this.#root);
  }

  #write(): void {
    const root = this.#root;
    const paths = [...this.#contents.keys()].filter((path) => !this.#foreign.has(path));
    // Listed before they are written, so that an interrupted build loses track of none.
    if (this.#toWrite.length) writeManifest(root, [...paths, ...this.#stale]);
    for (const path of this.#stale) if (this.#isStaleFile(path)) rmSync(join(root, path));
    for (const folder of [...foldersOf(this.#stale)].reverse()) {
      const isEmpty =
        !this.#folders.has(folder) && this.#isFolder(folder) && !readdirSync(join(root, folder)).length;
      if (isEmpty) rmdirSync(join(root, folder));
    }

    for (const folder of foldersOf(this.#toWrite)) mkdirSync(`${root}/${folder}`, { recursive: true });
    for (const path of this.#toWrite) {
      // Only empty folders are left in it.
      if (this.#isFolder(path)) rmSync(join(root, path), { recursive: true, force: true });
      const content = this.#contents.get(path)?.content ?? "";
      const isWhole = typeof content === "string" || content instanceof Uint8Array;
      writeFileSync(`${root}/${path}`, isWhole ? content : "");
      for (const piece of isWhole ? [] : content.pieces()) appendFileSync(`${root}/${path}`, piece);
    }
    writeManifest(root, paths, (path) => this.#contents.get(path)?.version);
  }

  #isCurrent(path: string): boolean {
    const found = this.#stat(path);
    const given = this.#contents.get(path)?.content ?? "";
    const content = typeof given === "string" ? Buffer.from(given) : given;
    if (found?.kind !== "file" || found.size !== content.length) return false;
    const file = `${this.#root}/${path}`;
    try {
      return content instanceof Uint8Array ? readFileSync(file).equals(content) : content.equals(file);
    } catch {
      return false;
    }
  }

  /** The files and folders that this update must change, and may not. */
  #unwritable(): Problem[] {
    const nearest = (path: string): string =>
      path === "." || this.#isFolder(path) ? path : nearest(dirname(path));
    const changed = new Set([
      ...this.#toWrite.map((path) => (this.#isFile(path) ? path : nearest(dirname(path)))),
      ...[...this.#stale, ...foldersOf(this.#stale)]
        .filter((path) => this.#stat(path) && !this.#folders.has(path))
        .map(dirname),
    ]);
    const places = new Set([
      existingPart(this.#root),
      ...[...changed].filter((path) => path !== ".").map((path) => join(this.#root, path)),
    ]);
    return [...places].flatMap((path) => {
      try {
        if (path !== this.#root && !existsSync(this.#root) && !lstatSync(realpathSync(path)).isDirectory())
          throw new Error();
        accessSync(path, constants.W_OK);
        return [];
      } catch {
        return {
          message: `${path} can't be written to`,
          hint: "Change its permissions, or name another folder with --out.",
        };
      }
    });
  }

  /** What was at a path before this update. Never looks through a symbolic link. */
  #stat(path: string): Found | undefined {
    if (!this.#found.has(path)) {
      const slash = path.lastIndexOf("/");
      const reachable = slash === -1 || this.#isFolder(path.slice(0, slash));
      this.#found.set(path, reachable ? statOf(`${this.#root}/${path}`) : undefined);
    }
    return this.#found.get(path);
  }

  #isFile(path: string): boolean {
    return this.#stat(path)?.kind === "file";
  }

  #isFolder(path: string): boolean {
    return this.#stat(path)?.kind === "folder";
  }

  #isStaleFile(path: string): boolean {
    return this.#stale.has(path) && this.#isFile(path);
  }

  #holdsOnlyStale(path: string): boolean {
    if (!this.#isFolder(path)) return this.#isStaleFile(path);
    return readdirSync(join(this.#root, path)).every((name) => this.#holdsOnlyStale(`${path}/${name}`));
  }
}

/** Nothing also for a name that can't exist, such as one too long. */
function statOf(path: string): Found | undefined {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
    return { kind, size: stats.size, ino: stats.ino, changed: Math.max(stats.ctimeMs, stats.mtimeMs) };
  } catch {
    return undefined;
  }
}

function existingPart(path: string): string {
  return existsSync(path) ? path : existingPart(dirname(path));
}

function ignoresCase(path: string): boolean {
  const real = realpathSync(existingPart(path));
  const swapped = real.replace(/[a-z](?=[^a-z]*$)/i, (letter) =>
    letter < "a" ? letter.toLowerCase() : letter.toUpperCase(),
  );
  return swapped !== real && statOf(swapped)?.ino === statOf(real)?.ino;
}
