import { constants, copyFileSync, existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { didYouMean, refuse } from "../lib/internal.ts";
import { ProjectFolder } from "../lib/sources/ProjectFolder.ts";
import type { LoadContext } from "../lib/sources/SourceProvider.ts";
import { isSettings, Themes } from "../lib/sources/Themes.ts";
import { Problems } from "../lib/util/problems.ts";
import { parseFlags } from "./flags.ts";

/** Copies one file of the site's theme into the sources, where it takes that file's place. With no path, lists them. */
export async function eject(args: string[]): Promise<void> {
  const { given, positionals } = parseFlags(args, { src: ["DIR"] });
  const src = String(given.src ?? "src");
  const files = await filesOfTheme(src);
  if (!positionals.length) {
    for (const path of files.keys())
      console.log(`${path}${existsSync(join(src, path)) ? "  (you have your own)" : ""}`);
    return console.log("\nTo change one: sitebuilder eject PATH");
  }
  for (const written of positionals) {
    const wanted = written.replaceAll("\\", "/");
    const path = [wanted, `includes/${wanted}`, `includes/${wanted}.eta`].find((path) => files.has(path));
    if (!path) refuse(`the theme has no file ${written}`, didYouMean(wanted, [...files.keys()]));
    const target = join(src, path);
    if (existsSync(target))
      refuse(`${target} is already there`, "To start again from the theme's, move it away first.");
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(files.get(path) ?? "", target, constants.COPYFILE_EXCL);
    console.log(`created ${target}`);
  }
}

/** Where each is on disk, by its path in a source folder. */
async function filesOfTheme(src: string): Promise<Map<string, string>> {
  const problems = new Problems();
  const themes = new Themes();
  const context: LoadContext = {
    problems,
    reporter: {},
    publish: [],
    remember: (_, make) => make(),
    warn() {},
    onPage() {},
    onImport() {},
  };
  const own = new ProjectFolder(src);
  await themes.under(await own.load(own.list(context).filter(isSettings), context), src, context);
  problems.throwIfAny();
  if (!themes.all.length)
    refuse("this site has no theme", `Put theme: blog or theme: docs in ${join(src, "data/site.yaml")}.`);
  const files = themes.all.toReversed().flatMap(({ folder }) => new ProjectFolder(folder).list(context));
  return new Map(
    files
      .filter((file) => !isSettings(file))
      .map(({ filePath, onDisk }): [string, string] => [filePath, onDisk])
      .sort(([a], [b]) => a.localeCompare(b)),
  );
}
