import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { read, type Source } from "../load/Loader.ts";
import { PACKAGE, projectRootOf } from "../load/project.ts";
import { problemsIn } from "../load/schemaFaults.ts";
import type { Manifest } from "../model/settings.ts";
import { foldersUpFrom, pathFrom } from "../util/paths.ts";
import { type Problem, Problems } from "../util/problems.ts";
import { sourcePathOf } from "../util/urls.ts";
import { type Data, isRecord, memo } from "../util/values.ts";
import { ProjectFolder } from "./ProjectFolder.ts";
import type { LoadContext } from "./SourceProvider.ts";

export const BUNDLED_THEMES = ["blog", "docs"];
/** Stands before the name of a layout or partial that another has replaced: `include("theme:head")`. */
export const REPLACED = "theme:";
const MANIFEST = "theme.yaml";
const SETTINGS = "data/site.yaml";

export const isSettings = ({ filePath }: { filePath: string }): boolean => /^data\/site\.\w+$/.test(filePath);

export function settingsIn(sources: Source[]): Data {
  const settings = sources.find(isSettings);
  return settings?.kind === "data" && isRecord(settings.value) ? settings.value : {};
}

export interface Theme {
  folder: string;
  manifest: Manifest | undefined;
  /** Its data files, which are merged with the site's key by key. Its features and defaults are among them, as settings. */
  data: Source[];
}

/** Loads the theme that `data/site.yaml` names, and any that it extends, and lays them under the site's own sources. */
export class Themes {
  /** Nearest first. */
  all: Theme[] = [];
  /** Where each of the themes' files comes from, by its `filePath`. Those that the site replaces are left out. */
  origins = new Map<string, { provider: ProjectFolder; onDisk: string }>();
  #src = "";
  readonly #providers = new Map<string, ProjectFolder>();

  /** Returns the site's own sources, and then the themes' that they don't replace. */
  async under(own: Source[], src: string, context: LoadContext): Promise<Source[]> {
    this.all = [];
    this.origins = new Map();
    this.#src = src;
    const all = [...own];
    let folder = findTheme(settingsIn(own).theme, projectRootOf(src), BUNDLED_THEMES);
    while (folder && !this.all.some((theme) => theme.folder === folder)) {
      const provider = memo(this.#providers, folder, () => new ProjectFolder(folder as string));
      const [sources, manifest] = await this.#load(provider, context);
      const taken = new Set(all.map(identityOf));
      for (let source of sources.filter(({ kind }) => kind !== "data")) {
        const onDisk = join(folder, source.filePath);
        while (source.kind === "include" && taken.has(identityOf(source)))
          source = { ...source, filePath: source.filePath.replace("/", `/${REPLACED}`) };
        if (taken.has(identityOf(source))) continue;
        all.push(source.kind === "page" ? { ...source, isFallback: true } : source);
        this.origins.set(source.filePath, { provider, onDisk });
      }
      const value = defaultsOf(sources, manifest);
      const data = sources.filter((source) => source.kind === "data" && !isSettings(source));
      this.all.push({ folder, manifest, data: [{ kind: "data", filePath: SETTINGS, value }, ...data] });

      const parent = findTheme(manifest?.extends ?? value.theme, folder, [...BUNDLED_THEMES, "base"]);
      if (manifest?.extends && !parent)
        context.problems.add({
          file: this.#pathTo(join(folder, MANIFEST)),
          message: `extends: there is no theme "${manifest.extends}"`,
          hint: "Name base, blog, docs, a ./folder or an installed package.",
        });
      folder = parent;
    }
    return all;
  }

  /** Makes a problem in a theme's file name that file, as a path from the source folder. */
  readonly locate = (problem: Problem): Problem => {
    const onDisk = this.origins.get(problem.file ?? "")?.onDisk;
    return onDisk ? { ...problem, file: this.#pathTo(onDisk) } : problem;
  };

  #pathTo(onDisk: string): string {
    return pathFrom(realpathSync(this.#src), onDisk);
  }

  async #load(provider: ProjectFolder, context: LoadContext): Promise<[Source[], Manifest | undefined]> {
    const { folder } = provider;
    const problems = new Problems();
    const locate = (problem: Problem): Problem => ({
      ...problem,
      file: this.#pathTo(join(folder, problem.file ?? "")),
    });
    context.onImport(folder);
    const warn = (problem: Problem): void => context.warn(locate(problem));
    const own = { ...context, problems, warn, reporter: {}, publish: [], onPage() {} };
    const sources = await provider.load(provider.list(own), own);
    const manifest = await readManifest(folder, problems);
    for (const problem of problems.all) context.problems.add(locate(problem));
    return [sources, manifest];
  }
}

async function readManifest(folder: string, problems: Problems): Promise<Manifest | undefined> {
  const file = { filePath: SETTINGS, onDisk: join(folder, MANIFEST) };
  const source = problems.attempt(() => read(file)?.source, { file: MANIFEST });
  if (source?.kind !== "data") return undefined;
  const { manifestSchema } = await import("../model/settings.ts");
  const { data, error } = manifestSchema.safeParse(source.value ?? {}, { reportInput: true });
  for (const problem of problemsIn(source.text ?? "", error?.issues ?? [], Object.keys(manifestSchema.shape)))
    problems.add({ ...problem, file: MANIFEST });
  return data;
}

/** A theme with no manifest keeps its defaults in its own `data/site.yaml`. It gets diagrams, unless it draws them itself. */
function defaultsOf(sources: Source[], manifest: Manifest | undefined): Data {
  const own = settingsIn(sources);
  if (manifest)
    return {
      ...own,
      ...Object.fromEntries(manifest.features.map((name) => [name, true])),
      ...manifest.defaults,
    };
  const drawsThem = sources.some((source) =>
    /mermaid/i.test("body" in source ? source.body : source.filePath),
  );
  return drawsThem || own.theme ? own : { diagrams: true, ...own };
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
    [MANIFEST, "includes", SETTINGS].some((part) => existsSync(join(place, part)));
  const found = places.find(isTheme);
  return found && realpathSync(found);
}
