import { relative, resolve } from "node:path";
import { type LoadEvents, Loader, read, type Source, type SourceFile } from "../load/Loader.ts";
import type { Reporter } from "../model/options.ts";
import type { Remember } from "../util/Memos.ts";
import { isInside, pathFrom, realPathOf } from "../util/paths.ts";
import { once } from "../util/values.ts";
import { codeOwnersAround } from "./codeOwners.ts";
import { commitDates } from "./git.ts";

export interface ListContext extends Pick<LoadEvents, "problems" | "warn"> {
  reporter: Reporter;
  /** Globs of hidden files and backups to list all the same. */
  publish: string[];
}

export interface LoadContext extends ListContext, LoadEvents {
  remember: Remember;
}

/**
 * A place that a site's files come from. A build knows each file by its `filePath`, such as `site/a.md`, and asks the
 * provider for all else. The defaults are the cautious ones: nothing runs, and nothing may be written among the files.
 */
export abstract class SourceProvider {
  /** As the user named it. */
  readonly folder: string;
  /** What stands for the folder in a `filePath`. With `site/`, its `a.md` is `site/a.md`. */
  abstract readonly mount: string;
  /** True if its files may be programs: templates, scripts to compile, and pages that read other files. */
  readonly mayRun: boolean = false;
  /** True if another tool has built its files, which are then served byte for byte. */
  readonly isPrebuilt: boolean = false;
  /** True if the folder serves other purposes too, so that a file which the site does not use is no mistake. */
  readonly holdsOtherFiles: boolean = false;
  /** The tool that its Markdown was written for, if that is not SiteBuilder. */
  dialect: "github" | "wiki" | "obsidian" | undefined;
  /** The `filePath` of the target of each file that is a symbolic link. */
  readonly links: Map<string, string> = new Map();
  /** Files that look like settings, and are not read as such. `why` and `hint` explain that, should one hold a mark. */
  unread: { filePath: string; text: string; why?: string; hint?: string }[] = [];
  readonly #loader = new Loader();
  #owners: (() => (onDisk: string) => string[]) | undefined;
  #dates: (() => Record<string, string>) | undefined;

  constructor(folder: string) {
    this.folder = folder;
  }

  abstract list(context: ListContext): SourceFile[];

  /** Reads and parses what `list` returned. A file that has not changed since the last build is not read again. */
  load(files: SourceFile[], context: LoadContext): Promise<Source[]> {
    this.#dates = once(() => commitDates(this.pathOf("site"), context.remember, context.reporter));
    this.#owners = once(() => codeOwnersAround(this.folder));
    this.links.clear();
    this.noteLinks(files);
    return this.#loader.load(files, context);
  }

  protected noteLinks(files: SourceFile[]): void {
    for (const { filePath, target } of files) if (target) this.links.set(filePath, this.filePathAt(target));
  }

  /** True if a page is published only if it says `publish: true`. */
  needsMark(_filePath: string): boolean {
    return false;
  }

  /** Reads one page again, after an edit. */
  readPage(filePath: string): Source | undefined {
    return read({ filePath, onDisk: this.pathOf(filePath), role: this.mayRun ? undefined : "note" })?.source;
  }

  owns(filePath: string): boolean {
    return filePath.startsWith(this.mount);
  }

  /** Where a file is on disk. */
  pathOf(filePath: string): string {
    return resolve(this.folder, this.nameOf(filePath));
  }

  /** The inverse of `pathOf`. */
  filePathAt(onDisk: string): string {
    return this.mount + pathFrom(realPathOf(this.folder), onDisk).normalize();
  }

  /** A file's name in messages: its path from `folder`. */
  nameOf(filePath: string): string {
    return this.owns(filePath) ? filePath.slice(this.mount.length) : filePath;
  }

  /** The page at its git host where a file is edited. Undefined if only the `editUrl` setting can tell. */
  editUrlOf(_filePath: string): string | undefined {
    return undefined;
  }

  /** The date of a page's last commit, in ISO 8601. */
  lastChanged(filePath: string): string | undefined {
    return this.#dates?.()[pathFrom(this.pathOf("site"), this.pathOf(filePath)).normalize()];
  }

  /** Those whom the repository's CODEOWNERS names for a file. */
  ownersOf(filePath: string): string[] {
    return this.#owners?.()(this.pathOf(filePath)) ?? [];
  }

  /** The folder with which a file that is written to `path` would be published, if any. Hidden files never are. */
  folderPublishing(path: string): string | undefined {
    const isHidden = /(^|[/\\])\.(?!\.|well-known)/.test(relative(realPathOf(this.folder), realPathOf(path)));
    return !isHidden && isInside(this.folder, path) ? this.folder : undefined;
  }
}
