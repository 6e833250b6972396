import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { BuildError, SiteBuilder } from "../../lib/index.ts";
import { importAfresh } from "../../lib/load/modules.ts";
import { problemsOf } from "../../lib/problems.ts";
import { suggest } from "../../lib/suggest.ts";
import { BUNDLED } from "../../plugins/support/code.ts";
import type { Config } from "../config.ts";
import { run } from "../run.ts";
import { loadEnvFile } from "./env.ts";

const CONFIG = "config.ts";

/** Runs the command with no index.ts, and with config.ts if there is one. */
export async function runWithConfig(): Promise<void> {
  loadEnvFile();
  const files = new Map<string, string>();
  Object.assign(globalThis, { [BUNDLED]: files });
  await run(new SiteBuilder(), existsSync(CONFIG) ? await loadConfig(files) : {});
}

async function loadConfig(files: Map<string, string>): Promise<Partial<Config>> {
  const onImport = (path: string): unknown => files.set(path, readFileSync(path, "utf8"));
  const { default: config } = await importAfresh(resolve(CONFIG), onImport).catch((error) => {
    const hint = `${CONFIG} could not be loaded. If it is another tool's, run this from another folder.`;
    throw new BuildError(problemsOf(error).map((problem) => ({ ...problem, hint })));
  });
  // Anything near our settings is checked, so that a misspelt login is never taken for another tool's file.
  const isOurs = Object.keys(config ?? {}).some((key) =>
    suggest(key, ["build", "plugins", "ngrok", "access"]),
  );
  if (!isOurs)
    console.error(
      `warning: ${CONFIG} has no default export with SiteBuilder's settings, so none are taken from it`,
    );
  return isOurs ? (config as Config) : {};
}
