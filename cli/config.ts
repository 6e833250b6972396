import { BuildError, type BuildOptions, SiteBuilder } from "../lib/internal.ts";
import { didYouMean, suggest } from "../lib/util/suggest.ts";
import { type FolderOptions, FolderPlugin, type NgrokOptions, NgrokPlugin } from "../plugins/index.ts";
import { STANDARD, standard } from "../plugins/standard.ts";

type Standard = typeof STANDARD;

/** The shape of `config.ts`. `Own` adds the options of your own plugins. */
export interface Config<Own extends object = object> {
  build: BuildOptions;
  plugins: { [Key in keyof Standard]?: ConstructorParameters<Standard[Key]>[0] | boolean } & {
    ngrok?: NgrokOptions;
    folder?: FolderOptions;
  } & Own;
}

/** The starter's `build` settings. */
export const STARTER: BuildOptions = {
  defaultLayout: ["page", "base"],
  readmeIndex: true,
  mergeTags: true,
  holdFuture: true,
  strictPrivacy: true,
};

/** What the starter's index.ts makes, for a project that has none. */
export function standardBuilder({ build, plugins }: Partial<Config>): SiteBuilder {
  const outputs = [new NgrokPlugin(plugins?.ngrok), new FolderPlugin(plugins?.folder)];
  return new SiteBuilder({ ...STARTER, ...build }).use([...standard(plugins), ...outputs]);
}

const SECTIONS = ["build", "plugins"];

/** Catches settings that nothing would read. The builder and each plugin check their own. */
export function checkConfig(config: Partial<Config>, builder: SiteBuilder): void {
  const classes = Object.entries({ ...STANDARD, ngrok: NgrokPlugin, folder: FolderPlugin });
  const inUse = classes
    .filter(([, Class]) => builder.plugins.some((plugin) => plugin instanceof Class))
    .map(([key]) => key);
  const given = Object.entries(config.plugins ?? {});
  const problems = [
    ...Object.keys(config)
      .filter((key) => !SECTIONS.includes(key))
      .map((key) => ({ message: `config.ts: unknown setting "${key}"`, hint: didYouMean(key, SECTIONS) })),
    // A name far from all of those in use is taken to be for a plugin of the user's own.
    ...given
      .filter(([key]) => !classes.some(([name]) => name === key) && suggest(key, inUse))
      .map(([key]) => ({
        message: `config.ts: unknown setting "plugins.${key}"`,
        hint: didYouMean(key, inUse),
      })),
    ...given
      .filter(([key, value]) => value === false && inUse.includes(key))
      .map(([key]) => ({
        message: `config.ts: plugins.${key} is false, but that plugin is in use`,
        hint: "false works only with plugins.standard(config.plugins). Remove the plugin's own line from index.ts.",
      })),
  ];
  if (problems.length) throw new BuildError(problems);
}
