import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import type { SourceFile } from "../load/Loader.ts";
import { runningCode } from "../load/runningCode.ts";
import { globMatcher } from "../util/globs.ts";
import { isInside, pathFrom, realPathOf } from "../util/paths.ts";
import { refuse } from "../util/problems.ts";
import { compareText, once } from "../util/values.ts";
import { checkExcludes } from "./checkExcludes.ts";
import { type ListContext, SourceProvider } from "./SourceProvider.ts";
import { refuseIfMarkdown, walk } from "./walk.ts";

const HIDDEN = /[/\\]\.(?!well-known[/\\])/;
const PROJECT_FILES =
  "package.json hugo.toml hugo.yaml config.toml mkdocs.yml book.toml _config.yml Gemfile".split(" ");
const OUTPUT_FOLDERS = "dist build public _site site book out".split(" ");
const BUILD_FIRST = "Build the site first, or correct --dir.";

/** A folder that another tool built, as `--dir` names it. */
export class BuiltFolder extends SourceProvider {
  /** Live policies hold digests of paths that start so, by which a deploy recognises a private file that has moved. */
  readonly mount = "./";
  override readonly isPrebuilt = true;
  readonly #exclude: string[];

  constructor(folder: string, exclude: string[] = []) {
    super(folder);
    this.#exclude = exclude;
  }

  list(context: ListContext): SourceFile[] {
    const { reporter, publish } = context;
    const dir = this.folder;
    if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory())
      refuse(`there is no folder at ${dir}`, BUILD_FIRST);
    const nameOf = (path: string): string => this.nameOf(path.replaceAll(sep, "/"));
    const isExcluded = globMatcher([...this.#exclude, ...codeIn(dir)], "anywhere");
    const isWanted = globMatcher(publish, "anywhere");
    const has = (name: string): boolean => existsSync(join(dir, name)) && !isExcluded(name);
    refuseProjectRoot(dir, has);
    if (!has("_redirects") && !isWanted("README.md")) refuseIfMarkdown(dir, "a built site");

    const root = realpathSync.native(dir);
    const leftOut = { hidden: 0, excluded: 0, "links that lead out of it or nowhere": 0 };
    const names = new Set<string>();
    const skips = (path: string): boolean => {
      const name = nameOf(path);
      names.add(name);
      const reason = isExcluded(name) ? "excluded" : HIDDEN.test(path) && !isWanted(name) && "hidden";
      if (reason) leftOut[reason]++;
      return Boolean(reason);
    };
    const files = walk(root, ".", skips, () => leftOut["links that lead out of it or nowhere"]++)
      // A link must not bring a hidden or excluded file in under another name.
      .filter(({ onDisk }) => !skips(`.${onDisk.slice(root.length)}`))
      .sort((a, b) => compareText(a.filePath, b.filePath));
    if (!files.length) refuse(`${dir} holds no file to serve`, BUILD_FIRST);

    const counts = Object.entries(leftOut).flatMap(([reason, count]) => (count ? `${reason}: ${count}` : []));
    if (counts.length) reporter.info?.(`Left out of ${dir}: ${counts.join("; ")}.`);
    if (!has("index.html") && !has("_redirects"))
      reporter.info?.(`There is no index.html in ${dir}, so / answers 404.`);
    checkExcludes(this.#exclude, [...names], dir, context);
    return files.map((file) => ({ ...file, role: "file" }));
  }
}

const codeAtStart = once(() => [...runningCode().keys()]);

/** Globs for the running code that lies in `dir`. With `--dir .` that is config.ts, which may hold a password. */
function codeIn(dir: string): string[] {
  const folder = realPathOf(dir);
  return codeAtStart()
    .filter((file) => isInside(folder, file))
    .map((file) => `/${pathFrom(folder, file).replace(/[^\w/.-]/g, "\\$&")}`);
}

/** One sign alone is too little: some tools copy package.json into their output, and a folder of downloads has no index. */
function refuseProjectRoot(dir: string, has: (name: string) => boolean): void {
  const isBuildable =
    has("package.json") && /"build"\s*:/.test(readFileSync(join(dir, "package.json"), "utf8"));
  const signs = [
    PROJECT_FILES.find(has),
    has("node_modules") && "node_modules",
    !has("index.html") && "no index.html",
  ].filter(Boolean);
  if (signs.length < 2 && !isBuildable) return;
  const built = OUTPUT_FOLDERS.find((name) => has(`${name}/index.html`));
  refuse(
    `${dir} looks like a project, and not like a built site: it has ${signs.join(" and ")}`,
    `Run the project's own build, and name its output: --dir ${join(dir, built ?? "dist")}. If this is the site, leave those files out with --exclude.`,
  );
}
