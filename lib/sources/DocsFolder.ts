import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { Loader, type Source, type SourceFile } from "../load/Loader.ts";
import { isMarkdown } from "../model/Page.ts";
import { foldersUpFrom, pathFrom } from "../util/paths.ts";
import { type Problems, refuse } from "../util/problems.ts";
import { decodePath, folderOf } from "../util/urls.ts";
import { compareText, type Data, isRecord, once } from "../util/values.ts";
import { countOf } from "../util/words.ts";
import { GitIgnore, repositoryAround, textAt } from "./GitIgnore.ts";
import { choiceOfNotes } from "./optIn.ts";
import { findRemote, type Remote } from "./remote.ts";
import { type ListContext, type LoadContext, SourceProvider } from "./SourceProvider.ts";
import { BUNDLED_THEMES, isSettings } from "./Themes.ts";
import { readVault, usesWikilinks, type Vault } from "./vault.ts";

export const SETTINGS_FILE = "_site.yaml";
/** Where pictures from elsewhere in the repository stand, under `site/`. */
export const OUTSIDE = "_repository";
const PICTURE = /\.(png|jpe?g|gif|svg|webp|avif|bmp|mp4|webm|mov)$/i;
const DEFAULTS = /(^|\/)_defaults\.(ya?ml|json|toml)$/i;
/** Paths that are never sources. An output folder is skipped too, and is recognised by its manifest. */
const NEVER = /(^|\/)(\.[^/]*|node_modules|__MACOSX)(\/|$)/;
/** Names near `_defaults.yaml` and `_site.yaml`. */
const MAY_BE_SETTINGS = /^[_.]?(site|de\w{3,7})\.(ya?ml|json|toml)\b|^[_.]de\w{3,7}(\.txt)?$/i;
const TEMPLATES = /^(Templates|_templates)\//;

/** The end of a file's name, which no link encodes: `shot.png` in `screen shot.png` and in `screen%20shot.png`. */
const TAIL = /[\w-]*\.\w+(?![\w-]*\.\w)/g;
const tailsIn = (text: string): string[] =>
  text
    .replace(/%[\da-f]{2}/gi, (code) => (/%[2-7]/.test(code) ? decodePath(code) : " "))
    .toLowerCase()
    .match(TAIL) ?? [];

/** A folder of Markdown, as `--docs` names it. It stands where `site/` does in a project. */
export class DocsFolder extends SourceProvider {
  readonly mount = "site/";
  override readonly holdsOtherFiles = true;
  /** The folder's real path. */
  readonly root: string;
  /** The root of its repository, or else `root`. */
  readonly repository: string;
  /** The folder's path in the repository: empty, or ending in a slash. */
  readonly prefix: string;
  /** The repository at its git host, if it has one. */
  readonly remote: () => Remote | undefined = once(() => findRemote(this.repository));
  vault: Vault | undefined;
  /** Every file that may be published, by its path in the folder. */
  #paths: string[] = [];
  /** How many files and folders were left out as templates, or because the vault excludes them. */
  #excluded = 0;
  #ignore!: GitIgnore;
  #onDisk = new Map<string, string>();
  /** The real path of each symbolic link. */
  readonly #targets = new Map<string, string>();
  #choice: (filePath: string) => boolean = () => false;
  readonly #attachments = new Loader();

  constructor(dir: string) {
    super(dir);
    if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory())
      refuse(`there is no folder at ${dir}`, "--docs takes a folder of Markdown files.");
    this.root = realpathSync.native(dir);
    const top = repositoryAround(this.root);
    const path = pathFrom(top, this.root);
    // A folder that its repository ignores, such as a generated one, is no part of it.
    this.repository = path && !new GitIgnore(top).has(`${path}/`) ? top : this.root;
    this.prefix = this.repository === this.root ? "" : `${path}/`;
    this.#readRules();
  }

  #looksLikeWiki(): boolean {
    const names = readdirSync(this.root);
    // A vault may have a Home too, but a wiki has no space in a name.
    const looksSo =
      names.includes("_Sidebar.md") ||
      (names.includes("Home.md") && !names.some((name) => name.includes(" ")));
    return this.root.endsWith(".wiki") || looksSo;
  }

  /** Whether there is anything at a path in the repository, published or not. */
  holds(path: string): boolean {
    return existsSync(join(this.repository, path));
  }

  override owns(filePath: string): boolean {
    return super.owns(filePath) || isSettings({ filePath });
  }

  override pathOf(filePath: string): string {
    return (
      this.#onDisk.get(filePath) ??
      join(this.root, isSettings({ filePath }) ? SETTINGS_FILE : filePath.replace(/^site(\/|$)/, ""))
    );
  }

  override nameOf(filePath: string): string {
    return this.owns(filePath) ? pathFrom(this.root, this.pathOf(filePath)) : filePath;
  }

  override needsMark(filePath: string): boolean {
    return this.#choice(filePath);
  }

  override editUrlOf(filePath: string): string | undefined {
    return this.remote()?.edit(this.prefix + this.nameOf(filePath).normalize());
  }

  /** True if a path in the repository exists, and neither git nor the vault ignores it. */
  isShared(path: string): boolean {
    if (
      path.startsWith("..") ||
      !this.holds(path) ||
      /(^|\/)(\.git|\.obsidian|node_modules)(\/|$)/.test(path)
    )
      return false;
    return !path || !this.#isLeftOut(statSync(join(this.repository, path)).isDirectory() ? `${path}/` : path);
  }

  /** The pages, with their defaults and the settings. */
  list({ reporter }: ListContext): SourceFile[] {
    this.#readRules();
    this.#paths = [];
    this.#excluded = 0;
    this.unread = [];
    this.#targets.clear();
    this.#onDisk = new Map();
    this.#walk("");
    this.#paths.sort(compareText);
    const notes = this.#paths.filter(isMarkdown);
    if (!notes.length)
      refuse(`there is no Markdown in ${this.root}`, "For a site that is already built, use --dir.");
    if (this.#excluded)
      reporter.info?.(
        `Left out as templates, or as excluded by the vault: ${countOf(this.#excluded, "path")}.`,
      );
    // In a wiki, Home comes before a README.
    const index = this.dialect === "wiki" ? /(^|\/)_?index\.\w+$/i : /(^|\/)(_?index|readme)\.\w+$/i;
    const indexed = new Set(notes.filter((path) => index.test(path)).map(folderOf));
    const files = [...notes, ...this.#paths.filter((path) => DEFAULTS.test(path))].map((path): SourceFile => {
      const isHome = /(^|\/)home\.\w+$/i.test(path) && !indexed.has(folderOf(path));
      const filePath = `site/${isHome ? path.replace(/[^/]*$/, "index.md") : path}`;
      this.#onDisk.set(filePath, this.pathOf(`site/${path}`));
      return this.#fileAt(filePath, "note");
    });
    return [...files, { filePath: "data/site.yaml", onDisk: join(this.root, SETTINGS_FILE) }];
  }

  override async load(files: SourceFile[], context: LoadContext): Promise<Source[]> {
    const pages = await super.load(files, context);
    const named = this.#filesNamedIn(pages);
    const attachments = await this.#attachments.load(named, context);
    this.noteLinks(named);
    this.#choice = choiceOfNotes(pages, this.vault, (filePath) => this.pathOf(filePath), context);
    return this.#withSettings([...pages, ...attachments], context.problems);
  }

  /** The other files that `sources` seem to name. Only those that a page then reaches are published. */
  #filesNamedIn(sources: Source[]): SourceFile[] {
    const texts = sources.map(
      (source) =>
        [
          source.filePath,
          source.kind === "page" ? source.body : source.kind === "data" ? (source.text ?? "") : "",
        ] as const,
    );
    const named = new Set(texts.flatMap(([, text]) => tailsIn(text)));
    const isNamed = (path: string): boolean => named.has(tailsIn(basename(path)).at(-1) ?? "");
    // A folder's own page keeps its URL. An `index.html` beside it is another tool's, and may run scripts.
    const indexed = new Set([
      "site",
      ...sources
        .filter(({ filePath }) => /\/(_?index|readme)\.\w+$/i.test(filePath))
        .map(({ filePath }) => folderOf(filePath)),
    ]);
    const isRival = (path: string): boolean =>
      /(^|\/)index\.html$/.test(path) && indexed.has(folderOf(`site/${path}`));
    const own = this.#paths.filter(
      (path) =>
        !isMarkdown(path) &&
        !DEFAULTS.test(path) &&
        path !== SETTINGS_FILE &&
        isNamed(path) &&
        !isRival(path),
    );
    const outside = new Set<string>();
    for (const [filePath, text] of this.prefix ? texts : [])
      for (const [, link = ""] of text.matchAll(/(?:^|[\s"'(<=])((?:\/|(?:\.\/)?\.\.\/)[^\s"'()<>?#]+)/g)) {
        const from = link.startsWith("/") ? "." : this.prefix + folderOf(filePath).slice("site/".length);
        const path = posix.join(from, decodePath(link));
        if (
          PICTURE.test(path) &&
          !path.startsWith(this.prefix) &&
          this.isShared(path) &&
          this.#staysInside(join(this.repository, path), true)
        )
          outside.add(path);
      }
    for (const path of outside) this.#onDisk.set(`site/${OUTSIDE}/${path}`, join(this.repository, path));
    return [...own, ...[...outside].map((path) => `${OUTSIDE}/${path}`)].map((path) =>
      this.#fileAt(`site/${path}`, "file"),
    );
  }

  #fileAt(filePath: string, role: SourceFile["role"]): SourceFile {
    const onDisk = this.pathOf(filePath);
    return { filePath, onDisk, role, target: this.#targets.get(onDisk) };
  }

  /** Fills in the settings' defaults, and removes `access`, which no page may show. Only a bundled theme is allowed, since a theme runs code. */
  #withSettings(sources: Source[], problems: Problems): Source[] {
    const given = sources.find(isSettings);
    const value = given?.kind === "data" ? (given.value ?? {}) : {};
    if (!isRecord(value)) return sources;
    const {
      access: _,
      publish: _publish,
      linkCheck: _links,
      verify: _verify,
      bucketPrivate: _files,
      ...own
    }: Data = value;
    const name = /^(docs?|documentation|wiki|src|content|en)$/i.test(basename(this.root))
      ? join(this.root, "..")
      : this.root;
    const settings = { theme: "docs", title: basename(name), ...own };
    if (!BUNDLED_THEMES.includes(String(settings.theme)))
      problems.add({
        file: "data/site.yaml",
        message: "theme: with --docs, this is docs or blog",
        hint: "A theme of your own needs a project: sitebuilder init.",
      });
    return [
      ...sources.filter((source) => source !== given),
      {
        ...given,
        kind: "data",
        filePath: "data/site.yaml",
        value: problems.any ? { ...settings, theme: "docs" } : settings,
      },
    ];
  }

  #readRules(): void {
    this.#ignore = new GitIgnore(this.repository);
    const root = foldersUpFrom(this.root).find((folder) => existsSync(join(folder, ".obsidian")));
    const isWiki = !root && this.#looksLikeWiki();
    // Many repositories leave .obsidian out.
    this.vault = root || (!isWiki && usesWikilinks(this.root)) ? readVault(root ?? this.root) : undefined;
    this.dialect = this.vault ? "obsidian" : isWiki ? "wiki" : "github";
  }

  /** True if git or the vault ignores a path in the repository. A folder's path ends in a slash. */
  #isLeftOut(path: string): boolean {
    return this.#ignore.has(path) || this.#isExcluded(path);
  }

  #isExcluded(path: string): boolean {
    return (
      (path.startsWith(this.prefix) && TEMPLATES.test(path.slice(this.prefix.length))) ||
      Boolean(this.vault?.excludes(`${this.repository.replaceAll("\\", "/")}/${path}`))
    );
  }

  /** A symbolic link must not bring in what is outside the repository, or left out of the site. */
  #staysInside(onDisk: string, mayBeHidden = false): boolean {
    const path =
      existsSync(onDisk) &&
      statSync(onDisk).isFile() &&
      pathFrom(this.repository, realpathSync.native(onDisk));
    return Boolean(path && this.isShared(path) && (!NEVER.test(path) || (mayBeHidden && PICTURE.test(path))));
  }

  #noteUnread(path: string, onDisk: string): void {
    const file = { filePath: `site/${path}`, text: textAt(onDisk) };
    if (!DEFAULTS.test(path)) this.unread.push(file);
    else if (this.#isLeftOut(this.prefix + path))
      this.unread.push({
        ...file,
        why: "git or the vault ignores this file",
        hint: "Stop ignoring it, and commit it. A build from a clone would lack it, and publish the folder.",
      });
  }

  #walk(folder: string): void {
    const entries = readdirSync(join(this.root, folder), { withFileTypes: true });
    if (folder && entries.some(({ name }) => name === ".sitebuilder-manifest.json")) return;
    for (const entry of entries) {
      const path = folder + entry.name + (entry.isDirectory() ? "/" : "");
      const onDisk = join(this.root, path);
      if (entry.isFile() && path !== SETTINGS_FILE && MAY_BE_SETTINGS.test(entry.name))
        this.#noteUnread(path, onDisk);
      if (NEVER.test(path) || this.#ignore.has(this.prefix + path)) continue;
      if (this.#isExcluded(this.prefix + path)) this.#excluded++;
      else if (entry.isDirectory()) this.#walk(path);
      else if (entry.isFile() || this.#staysInside(onDisk)) {
        this.#paths.push(path.normalize());
        this.#onDisk.set(`site/${path.normalize()}`, onDisk);
        if (!entry.isFile()) this.#targets.set(onDisk, realpathSync.native(onDisk));
      }
    }
  }
}
