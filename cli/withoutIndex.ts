import { suggest } from "../lib/util/suggest.ts";
import { type Config, standardBuilder } from "./config.ts";
import { run } from "./run.ts";

/** Runs a command in a folder with no index.ts, or with `--dir`. `module` is config.ts, if there is one. */
export function runWithoutIndex(module?: { default?: object }): Promise<void> {
  // Anything near our settings is checked, so that a misspelt login is never taken for another tool's file.
  const keys = Object.keys(module?.default ?? {});
  const isOurs = keys.some((key) => suggest(key, ["build", "plugins", "ngrok", "access"]));
  if (module && !isOurs && (keys.length || !module.default))
    console.error(
      "warning: config.ts has no default export with SiteBuilder's settings, so none are taken from it",
    );
  const config: Partial<Config> = (isOurs && module?.default) || {
    plugins: { ngrok: { guardAccess: true } },
  };
  return run(standardBuilder(config), config);
}
