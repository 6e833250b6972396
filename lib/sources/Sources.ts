import type { Source, SourceFile } from "../load/Loader.ts";
import { lineOfPath } from "../load/schemaFaults.ts";
import type { Flags } from "../model/options.ts";
import type { Problem } from "../util/problems.ts";
import { memo } from "../util/values.ts";
import { BuiltFolder } from "./BuiltFolder.ts";
import { DocsFolder } from "./DocsFolder.ts";
import { ProjectFolder } from "./ProjectFolder.ts";
import type { LoadContext, SourceProvider } from "./SourceProvider.ts";
import { isSettings, Themes } from "./Themes.ts";

/** Turns the flags that name a folder into providers. Nothing else in the core or a plugin reads those flags. */
export function sourcesFor(flags: Flags, option: string | undefined, known: Map<string, Sources>): Sources {
  const { dir, exclude, docs, src = option ?? "src" } = flags;
  return memo(known, `${dir}\0${exclude}\0${docs}\0${src}`, () => {
    if (dir !== undefined) return new Sources([new BuiltFolder(dir, exclude)]);
    return new Sources([docs === undefined ? new ProjectFolder(src) : new DocsFolder(docs)]);
  });
}

/** All the places that a site's files come from: its own providers, and its themes under them. */
export class Sources {
  readonly providers: SourceProvider[];
  /** The first provider, which holds the site's settings. */
  readonly top: SourceProvider;
  readonly themes: Themes = new Themes();
  #settings: Source | undefined;

  constructor(providers: [SourceProvider, ...SourceProvider[]]) {
    this.providers = providers;
    this.top = providers[0];
  }

  /** Returns the site's own sources, and those with the themes' added. `onListed` runs before any file is read. */
  async load(
    context: LoadContext,
    onListed?: (files: SourceFile[]) => unknown,
  ): Promise<Record<"own" | "all", Source[]>> {
    const lists = this.providers.map((provider) => [provider, provider.list(context)] as const);
    await onListed?.(lists.flatMap(([, files]) => files));
    let own: Source[] = [];
    for (const [provider, files] of lists) own = own.concat(await provider.load(files, context));
    this.#settings = own.find(isSettings);
    return { own, all: await this.themes.under(own, this.top.folder, context) };
  }

  /** The `filePath` of each symbolic link's target. */
  get links(): Map<string, string> {
    return new Map(this.providers.flatMap(({ links }) => [...links]));
  }

  /** The provider of a file. One that a plugin made belongs to the provider at its path. */
  of(filePath: string): SourceProvider {
    const own = this.providers.findLast((provider) => provider.owns(filePath));
    return this.themes.origins.get(filePath)?.provider ?? own ?? this.top;
  }

  pathOf(filePath: string): string {
    return this.themes.origins.get(filePath)?.onDisk ?? this.of(filePath).pathOf(filePath);
  }

  /** Makes a problem name the file that its reader must open. One about a setting gets that setting's line. */
  locate(problem: Problem): Problem {
    const { file, line, message } = problem;
    if (!file) return problem;
    if (this.themes.origins.has(file)) return this.themes.locate(problem);
    const settings = this.#settings;
    if (file !== "data/site.yaml" || settings?.kind !== "data")
      return { ...problem, file: this.of(file).nameOf(file) };
    const settingsLine = line ?? lineOfPath(settings.text ?? "", message.split(":", 1));
    return { ...problem, file: this.top.nameOf(settings.filePath), line: settingsLine };
  }
}
