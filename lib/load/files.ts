import { lstatSync, realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import type fastGlob from "fast-glob";
import { lazy } from "../lazy.ts";
import { BuildError, type Problems } from "../problems.ts";
import { compareText } from "../values.ts";

const glob = lazy<typeof fastGlob>("fast-glob");

const FOLDERS = ["data", "includes", "public", "site"];
const LITTER =
  /\/(?:\.DS_Store|Thumbs\.db|desktop\.ini|\.git(?:keep|ignore|attributes)?|\.idea|\.vscode|\.obsidian|__MACOSX|\._[^/]*|\.#[^/]*|#[^/]*#|\.[^/]*\.sw[a-p]|[^/]*(?:~|___jb_\w+___))(?:\/|$)/i;

const BACKUP =
  /\.(?:bak|backup|bkp?|old|orig|rej|save|sw[a-p]|te?mp|crdownload|autosave)(?:[._-]?\d+)*$|(?<=\/)~\$(?=[^/]*$)|\.sync-conflict(?=-)/i;
/** Any name that starts with a dot, but for the few that sites really serve. */
const HIDDEN =
  /(?<=\/)\.(?!(?:well-known|nojekyll|htaccess|domains)(?:\/|$))(?:env|svn|hg|git\w*|npmrc|htpasswd|ssh)?/;
const picomatch = lazy<typeof import("picomatch")>("picomatch");

export interface Listing {
  files: SourceFile[];
  /** For each hidden or backup file that is not published, its kind. No name is given, since one may be private. */
  leftOut: string[];
}

export interface SourceFile {
  /** Relative to the source folder, with composed accents on every file system. */
  filePath: string;
  onDisk: string;
}

/** Lists the files under `src` in one order. Links are followed as long as they stay inside it. */
export function listFiles(src: string, publish: string[], problems: Problems): Listing {
  if (!statSync(src, { throwIfNoEntry: false })?.isDirectory()) {
    throw new BuildError({
      message: `there is no source folder at ${src}`,
      hint: "Create it, or name another with --src.",
    });
  }
  const root = realpathSync(src);
  const files: SourceFile[] = [];

  const leftOut: string[] = [];
  const isWanted = publish.length
    ? picomatch()(
        publish.flatMap((glob) => [`*/${glob.replace(/^\//, "")}`, `*/${glob.replace(/^\/|\/$/g, "")}/**`]),
        { dot: true },
      )
    : () => false;
  const isLeftOut = (filePath: string): boolean => {
    const litter = LITTER.test(filePath);
    const published = /^(site|public)\//.test(filePath);
    const kind =
      published &&
      (HIDDEN.exec(filePath)?.[0].replace(/^\.$/, ".*") ??
        BACKUP.exec(filePath)?.[0]
          .replace(/^(?=\.)/, "*")
          .replace(/[._-]?\d.*/, ""));
    if ((!litter && !kind) || (published && isWanted(filePath))) return false;
    if (!litter && kind) leftOut.push(kind);
    return true;
  };

  const walk = (path: string, onDisk: string, above: string[]): void => {
    const options = { cwd: onDisk, dot: true, onlyFiles: false, followSymbolicLinks: false, unique: false };
    for (const entry of glob().sync("**/*", { ...options, objectMode: true })) {
      const filePath = `${path}/${entry.path}`.normalize();
      if (entry.dirent.isDirectory() || isLeftOut(filePath)) continue;
      if (entry.dirent.isFile()) files.push({ filePath, onDisk: `${onDisk}/${entry.path}` });
      else if (entry.dirent.isSymbolicLink()) follow(filePath, `${onDisk}/${entry.path}`, above);
    }
  };

  const follow = (filePath: string, link: string, above: string[]): void => {
    const refuse = (why: string): void =>
      problems.add({
        file: filePath,
        message: `this symbolic link ${why}`,
        hint: "Put the file itself here, or remove the link.",
      });
    let target: string;
    try {
      target = realpathSync(link);
    } catch {
      refuse("leads nowhere");
      return;
    }
    if (!`${target}${sep}`.startsWith(`${root}${sep}`)) refuse("leads out of the source folder");
    else if (statSync(target).isFile()) files.push({ filePath, onDisk: target });
    else if (above.includes(target) || link.startsWith(`${target}/`))
      refuse("leads to a folder that holds it");
    else walk(filePath, target, [...above, target]);
  };

  for (const folder of FOLDERS) {
    const onDisk = `${root}/${folder}`;
    if (lstatSync(onDisk, { throwIfNoEntry: false }))
      problems.attempt(() => follow(folder, onDisk, []), { file: folder });
  }
  return { files: files.sort((a, b) => compareText(a.filePath, b.filePath)), leftOut };
}
