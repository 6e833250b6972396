import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import type { Reporter } from "../index.ts";
import { refuseIfMarkdown, type SourceFile } from "./ProjectFolder.ts";
import { walk } from "./walk.ts";
import { globMatcher } from "../util/globs.ts";
import { BuildError } from "../util/problems.ts";
import { compareText } from "../util/values.ts";

const HIDDEN = /[/\\]\.(?!well-known[/\\])/;
const PROJECT_FILES =
  "package.json hugo.toml hugo.yaml config.toml mkdocs.yml book.toml _config.yml Gemfile".split(" ");
const OUTPUT_FOLDERS = "dist build public _site site book out".split(" ");

/** Lists a folder that another tool built. Each `filePath` starts with `./`, so none is taken for a page or for data. `paths` has those that were left out too. */
export function listBuiltFolder(
  dir: string,
  exclude: string[],
  publish: string[],
  reporter: Reporter,
): { files: SourceFile[]; paths: string[] } {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new BuildError({
      message: `there is no folder at ${dir}`,
      hint: "Build the site first, or correct --dir.",
    });
  const isExcluded = matcher(exclude);
  const isWanted = matcher(publish);
  const has = (name: string): boolean => existsSync(join(dir, name)) && !isExcluded(`./${name}`);
  refuseProjectRoot(dir, has);
  if (!has("_redirects") && !isWanted("./README.md")) refuseIfMarkdown(dir, "a built site");

  const root = realpathSync.native(dir);
  const leftOut = { hidden: 0, excluded: 0, "links that lead out of it or nowhere": 0 };
  const paths = new Set<string>();
  const skips = (path: string): boolean => {
    paths.add(path.slice("./".length).replaceAll(sep, "/"));
    const reason = isExcluded(path) ? "excluded" : HIDDEN.test(path) && !isWanted(path) && "hidden";
    if (reason) leftOut[reason]++;
    return Boolean(reason);
  };
  const files = walk(root, ".", skips, () => leftOut["links that lead out of it or nowhere"]++)
    // A link must not bring a hidden or excluded file in under another name.
    .filter(({ onDisk }) => !skips(`.${onDisk.slice(root.length)}`))
    .sort((a, b) => compareText(a.filePath, b.filePath));
  if (!files.length)
    throw new BuildError({
      message: `${dir} holds no file to serve`,
      hint: "Build the site first, or correct --dir.",
    });

  const counts = Object.entries(leftOut).flatMap(([reason, count]) => (count ? `${reason}: ${count}` : []));
  if (counts.length) reporter.info?.(`Left out of ${dir}: ${counts.join("; ")}.`);
  if (!has("index.html") && !has("_redirects"))
    reporter.info?.(`There is no index.html in ${dir}, so / answers 404.`);
  return { files, paths: [...paths] };
}

function matcher(globs: string[]): (path: string) => boolean {
  const matches = globMatcher(globs, "anywhere");
  return (path) => matches(path.slice("./".length).replaceAll(sep, "/"));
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
  throw new BuildError({
    message: `${dir} looks like a project, and not like a built site: it has ${signs.join(" and ")}`,
    hint: `Run the project's own build, and name its output: --dir ${join(dir, built ?? "dist")}. If this is the site, leave those files out with --exclude.`,
  });
}
