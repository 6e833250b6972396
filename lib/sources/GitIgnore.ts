import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type ignore from "ignore";
import { decodeText } from "../load/decode.ts";
import { lazy } from "../util/lazy.ts";
import { foldersUpFrom } from "../util/paths.ts";
import { folderOf } from "../util/urls.ts";
import { memo } from "../util/values.ts";

const rules = lazy<typeof ignore>("ignore");

export const textAt = (path: string): string =>
  statSync(path, { throwIfNoEntry: false })?.isFile() ? decodeText(readFileSync(path)) : "";

/** The root of the repository that a folder is in, or else the folder. */
export const repositoryAround = (folder: string): string =>
  foldersUpFrom(folder).find((above) => existsSync(join(above, ".git"))) ?? folder;

/** What git ignores under a folder. It needs no git, so a downloaded copy of a repository hides the same files. */
export class GitIgnore {
  readonly #root: string;
  readonly #rules = new Map<string, ignore.Ignore | undefined>();

  constructor(root: string) {
    this.#root = root;
  }

  /** `path` is from the root, and ends in a slash if it is a folder's. The nearest rule that matches decides. */
  has(path: string): boolean {
    for (let folder = folderOf(path.replace(/\/$/, "")); ; folder = folderOf(folder)) {
      const verdict = memo(this.#rules, folder, () => this.#read(folder))?.test(
        path.slice(folder ? folder.length + 1 : 0),
      );
      if (verdict?.ignored || verdict?.unignored || !folder) return verdict?.ignored ?? false;
    }
  }

  #read(folder: string): ignore.Ignore | undefined {
    const own = join(this.#root, folder);
    const ofUser = join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git/ignore");
    const more = existsSync(join(own, ".git")) ? [ofUser, join(own, ".git/info/exclude")] : [];
    const text = [...more, join(own, ".gitignore")].map(textAt).join("\n");
    return text.trim() ? rules()({ ignorecase: false, allowRelativePaths: true }).add(text) : undefined;
  }
}
