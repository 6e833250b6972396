import { existsSync, realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { type Problem, Problems } from "../util/problems.ts";
import { sourcePathOf } from "../util/urls.ts";
import { isRecord } from "../util/values.ts";
import { listSources } from "./files.ts";
import { type LoadEvents, Loader, type Source } from "./Loader.ts";
import { foldersUpFrom, PACKAGE, projectRootOf } from "./project.ts";

export const BUNDLED_THEMES = ["blog", "docs"];
/** Stands before the name of a layout or partial that another has replaced: `include("theme:head")`. */
export const REPLACED = "theme:";

export const isSettings = ({ filePath }: { filePath: string }): boolean => /^data\/site\.\w+$/.test(filePath);

function themeNameIn(sources: Source[]): unknown {
  const settings = sources.find(isSettings);
  return settings?.kind === "data" && isRecord(settings.value) ? settings.value.theme : undefined;
}

/** Loads the theme that `data/site.yaml` names, and any that it builds on, and lays them under the site's own sources. */
export class Themes {
  /** Nearest first. */
  folders: string[] = [];
  /** Where each of the themes' files is on disk, by its `filePath`. Those that the site replaces are left out. */
  origins = new Map<string, string>();
  /** Each theme's data files, nearest first. They are merged with the site's, key by key. */
  data: Source[][] = [];
  #src = "";
  readonly #loaders = new Map<string, Loader>();

  /** Returns the site's own sources, and then the themes' that they don't replace. */
  async under(own: Source[], src: string, events: LoadEvents): Promise<Source[]> {
    this.folders = [];
    this.origins = new Map();
    this.data = [];
    this.#src = src;
    const all = [...own];
    let folder = findTheme(themeNameIn(own), projectRootOf(src), BUNDLED_THEMES);
    while (folder && !this.folders.includes(folder)) {
      const sources = await this.#load(folder, events);
      const taken = new Set(all.map(identityOf));
      for (let source of sources.filter(({ kind }) => kind !== "data")) {
        const onDisk = join(folder, source.filePath);
        while (source.kind === "include" && taken.has(identityOf(source)))
          source = { ...source, filePath: source.filePath.replace("/", `/${REPLACED}`) };
        if (taken.has(identityOf(source))) continue;
        all.push(
          source.kind === "page"
            ? { ...source, frontmatter: { ...source.frontmatter, _fallback: true } }
            : source,
        );
        this.origins.set(source.filePath, onDisk);
      }
      this.folders.push(folder);
      this.data.push(sources.filter(({ kind }) => kind === "data"));
      folder = findTheme(themeNameIn(sources), folder, [...BUNDLED_THEMES, "base"]);
    }
    return all;
  }

  /** Makes a problem in a theme's file name that file, as a path from the source folder. */
  readonly locate = (problem: Problem): Problem => {
    const onDisk = this.origins.get(problem.file ?? "");
    return onDisk ? { ...problem, file: this.#pathTo(onDisk) } : problem;
  };

  #pathTo(onDisk: string): string {
    return relative(realpathSync(this.#src), onDisk).replaceAll("\\", "/");
  }

  async #load(folder: string, events: LoadEvents): Promise<Source[]> {
    const loader = this.#loaders.get(folder) ?? new Loader();
    const problems = new Problems();
    this.#loaders.set(folder, loader);
    const locate = (problem: Problem): Problem => ({
      ...problem,
      file: this.#pathTo(join(folder, problem.file ?? "")),
    });
    events.onImport(folder);
    const sources = await loader.load(listSources(folder, [], problems, {}), {
      problems,
      warn: (problem) => events.warn(locate(problem)),
      onPage: () => {},
      onImport: events.onImport,
    });
    for (const problem of problems.all) events.problems.add(locate(problem));
    return sources;
  }
}

/** `includes/head.html` replaces `includes/head.eta`, `_defaults.json` replaces `_defaults.yaml`, and `site/a.png` replaces `public/a.png`. */
function identityOf({ kind, filePath }: Source): string {
  if (kind === "asset") return sourcePathOf(filePath);
  return kind === "page" ? filePath : filePath.replace(/\.(eta|html|ya?ml|json|toml)$/i, "");
}

/** Undefined if `name` is no theme's. It is then the site's own data, as in `theme: dark`. */
function findTheme(name: unknown, from: string, bundled: string[]): string | undefined {
  if (typeof name !== "string" || !name) return undefined;
  const places = bundled.includes(name)
    ? [join(PACKAGE, "themes", name)]
    : /^\.\.?[/\\]/.test(name)
      ? [resolve(from, name)]
      : foldersUpFrom(from).map((folder) => join(folder, "node_modules", name));
  const isTheme = (place: string): boolean =>
    ["includes", "data/site.yaml"].some((part) => existsSync(join(place, part)));
  const found = places.find(isTheme);
  return found && realpathSync(found);
}
