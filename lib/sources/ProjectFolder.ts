import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import type { Reporter } from "../model/options.ts";
import { globMatcher } from "../util/globs.ts";
import { type Problems, refuse } from "../util/problems.ts";
import { compareText } from "../util/values.ts";
import { walk } from "./walk.ts";

const FOLDERS = ["data", "includes", "public", "site"];
const LITTER =
  /\/(?:\.DS_Store|Thumbs\.db|desktop\.ini|\.git(?:keep|ignore|attributes)?|\.idea|\.vscode|\.obsidian|__MACOSX|\._[^/]*|\.#[^/]*|#[^/]*#|\.[^/]*\.sw[a-p]|[^/]*(?:~|___jb_\w+___))(?:\/|$)/i;

const BACKUP =
  /\.(?:bak|backup|bkp?|old|orig|rej|save|sw[a-p]|te?mp|crdownload|autosave)(?:[._-]?\d+)*$|(?<=\/)~\$(?=[^/]*$)|\.sync-conflict(?=-)/i;
/** Any name that starts with a dot, but for the few that sites really serve. */
const HIDDEN =
  /(?<=\/)\.(?!(?:well-known|nojekyll|htaccess|domains)(?:\/|$))(?:env|svn|hg|git\w*|npmrc|htpasswd|ssh)?/;

export interface SourceFile {
  /** Relative to the source folder, with composed accents on every file system. */
  filePath: string;
  onDisk: string;
  /** Under `--docs`: a `note` is text and no program, and a `file` is served as it is, whatever its name. */
  role?: "note" | "file";
}

/** Points to `--docs` if a folder has Markdown, and no HTML page at its top. */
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

/** Lists the files under `src` in one order. Links are followed as long as they stay inside it. */
export function listSources(
  src: string,
  publish: string[],
  problems: Problems,
  reporter: Reporter,
): SourceFile[] {
  if (!statSync(src, { throwIfNoEntry: false })?.isDirectory())
    refuse(
      `there is no source folder at ${src}`,
      "Run sitebuilder init, name another with --src, take a folder of Markdown with --docs, or a built one with --dir.",
    );
  if (!FOLDERS.some((folder) => existsSync(`${src}/${folder}`))) refuseIfMarkdown(src, "a project's sources");
  const root = realpathSync.native(src);
  const leftOut: string[] = [];
  const isListed = globMatcher(publish, "top");
  const isWanted = (filePath: string): boolean => isListed(filePath.replace(/^\w+\//, ""));
  const isLeftOut = (filePath: string): boolean => {
    // `.defaults.yaml` is a near miss, which a later check reports, and then withholds.
    if (/^site\/(.*\/)?\.defaults?\.(ya?ml|json|toml)$/i.test(filePath)) return false;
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

  const onBadLink = (file: string, why: string): void =>
    problems.add({
      file,
      message: `this symbolic link ${why}`,
      hint: "Put the file itself here, or remove the link.",
    });
  const files = FOLDERS.filter((folder) => lstatSync(`${root}/${folder}`, { throwIfNoEntry: false }))
    .flatMap(
      (folder) =>
        problems.attempt(() => walk(root, folder, (path) => isLeftOut(path.normalize()), onBadLink), {
          file: folder,
        }) ?? [],
    )
    .map(({ filePath, onDisk }) => ({ filePath: filePath.normalize(), onDisk }));

  // By kind and not by name, since a name may be private.
  const kinds = [...new Set(leftOut)].sort().join(", ");
  const note = `Hidden and backup files left out: ${leftOut.length} (${kinds}). To publish one, list it in build.publish.`;
  if (kinds) reporter.info?.(note);
  return files.sort((a, b) => compareText(a.filePath, b.filePath));
}
