import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SourceFile } from "../load/Loader.ts";
import { globMatcher } from "../util/globs.ts";
import { isInside } from "../util/paths.ts";
import { refuse } from "../util/problems.ts";
import { compareText } from "../util/values.ts";
import { textAt } from "./GitIgnore.ts";
import { type ListContext, SourceProvider } from "./SourceProvider.ts";
import { refuseIfMarkdown, walk } from "./walk.ts";

const FOLDERS = ["data", "includes", "public", "site"];
const LITTER =
  /\/(?:\.DS_Store|Thumbs\.db|desktop\.ini|\.git(?:keep|ignore|attributes)?|\.idea|\.vscode|\.obsidian|__MACOSX|\._[^/]*|\.#[^/]*|#[^/]*#|\.[^/]*\.sw[a-p]|[^/]*(?:~|___jb_\w+___))(?:\/|$)/i;

const BACKUP =
  /\.(?:bak|backup|bkp?|old|orig|rej|save|sw[a-p]|te?mp|crdownload|autosave)(?:[._-]?\d+)*$|(?<=\/)~\$(?=[^/]*$)|\.sync-conflict(?=-)/i;
/** Any name that starts with a dot, but for the few that sites really serve. */
const HIDDEN =
  /(?<=\/)\.(?!(?:well-known|nojekyll|htaccess|domains)(?:\/|$))(?:env|svn|hg|git\w*|npmrc|htpasswd|ssh)?/;

/** A project's source folder, or a theme: `site/`, `public/`, `includes/` and `data/`. */
export class ProjectFolder extends SourceProvider {
  readonly mount = "";
  override readonly mayRun = true;

  override folderPublishing(path: string): string | undefined {
    return FOLDERS.map((name) => join(this.folder, name)).find((folder) => isInside(folder, path));
  }

  /** In the same order on every system. Symbolic links are followed as long as they stay inside the folder. */
  list({ problems, reporter, publish }: ListContext): SourceFile[] {
    const src = this.folder;
    if (!statSync(src, { throwIfNoEntry: false })?.isDirectory())
      refuse(
        `there is no source folder at ${src}`,
        "Run sitebuilder init, name another with --src, take a folder of Markdown with --docs, or a built one with --dir.",
      );
    if (!FOLDERS.some((folder) => existsSync(`${src}/${folder}`)))
      refuseIfMarkdown(src, "a project's sources");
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
      .map((file) => ({ ...file, filePath: file.filePath.normalize() }));

    // By kind and not by name, since a name may be private.
    const kinds = [...new Set(leftOut)].sort().join(", ");
    const note = `Hidden and backup files left out: ${leftOut.length} (${kinds}). To publish one, list it in build.publish.`;
    if (kinds) reporter.info?.(note);
    const settings = files.filter(({ filePath }) => /^data\/_?site\.\w+$/.test(filePath));
    const why = "no login is read from this file";
    this.unread = settings.map(({ filePath, onDisk }) => ({ filePath, text: textAt(onDisk), why }));
    return files.sort((a, b) => compareText(a.filePath, b.filePath));
  }
}
