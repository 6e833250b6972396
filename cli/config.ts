import { BuildError, type BuildOptions, type SiteBuilder } from "../lib/index.ts";
import { didYouMean, suggest } from "../lib/suggest.ts";
import type * as plugins from "../plugins/index.ts";
import { NgrokPlugin } from "../plugins/index.ts";
import { Configurable } from "../plugins/support/settings.ts";

type Bundled = typeof plugins;

/** Each bundled plugin that takes options, under its name: `linkCheck` for `LinkCheckPlugin`. */
type BundledOptions = {
  [Class in keyof Bundled as ConstructorParameters<Bundled[Class]> extends []
    ? never
    : Class extends `${infer Name}Plugin`
      ? Uncapitalize<Name>
      : never]?: ConstructorParameters<Bundled[Class]>[0];
};

/** The shape of `config.ts`. `Own` adds the options of your own plugins. */
export interface Config<Own extends object = object> {
  build: BuildOptions;
  plugins: BundledOptions & Own;
}

const SECTIONS = ["build", "plugins"];

/** Catches sections that nothing would read. The builder and each plugin check their own. */
export function checkConfig(config: Partial<Config>, builder: SiteBuilder): void {
  const names = builder.plugins.flatMap((plugin) =>
    plugin instanceof Configurable ? plugin.section : plugin instanceof NgrokPlugin ? "ngrok" : [],
  );
  const problems = [
    ...Object.keys(config)
      .filter((key) => !SECTIONS.includes(key))
      .map((key) => ({ message: `config.ts: unknown setting "${key}"`, hint: didYouMean(key, SECTIONS) })),
    // A name far from all of those in use is taken to be for a plugin of the user's own.
    ...Object.keys(config.plugins ?? {})
      .filter((key) => ![undefined, key].includes(suggest(key, names)))
      .map((key) => ({
        message: `config.ts: unknown setting "plugins.${key}"`,
        hint: didYouMean(key, names),
      })),
  ];
  if (problems.length) throw new BuildError(problems);
}
