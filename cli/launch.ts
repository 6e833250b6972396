import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseEnv } from "node:util";
import { BuildError, isBuildError, messageOf } from "../lib/problems.ts";
import { HELP } from "./flags.ts";
import { Terminal } from "./terminal.ts";

const ENTRY = "index.ts";

/** The `sitebuilder` command: sets a project up, or runs its `index.ts`. */
export async function launch(): Promise<void> {
  const args = process.argv.slice(2);
  try {
    if (args.includes("--help") || args.includes("-h")) console.log(HELP);
    else if (args[0] === "init") (await import("./init.ts")).init();
    else if (existsSync(ENTRY)) await runEntry();
    else
      throw new BuildError({
        message: `there is no ${ENTRY} in this folder`,
        hint: "Run sitebuilder init to add a starter site.",
      });
  } catch (error) {
    new Terminal().error(error);
    process.exitCode = 1;
  }
}

async function runEntry(): Promise<void> {
  // Bun reads TypeScript and .env by itself.
  if (!process.versions.bun) {
    const settings = existsSync(".env") ? parseEnv(readFileSync(".env", "utf8")) : {};
    for (const [name, value] of Object.entries(settings)) process.env[name] ??= value;
    (await import("tsx/cjs/api")).register();
    (await import("tsx/esm/api")).register();
  }
  try {
    await import(pathToFileURL(resolve(ENTRY)).href);
  } catch (error) {
    if (isBuildError(error)) throw error;
    const place = /^\s+at .*?([^\s(/\\]+\.[cm]?ts:\d+)/m.exec((error as Error).stack ?? "")?.[1];
    const message = `${place ?? ENTRY}: ${messageOf(error).replace(/\nRequire stack:.*/s, "")}`;
    throw new BuildError({ message, hint: `${ENTRY}, config.ts or a plugin could not be loaded.` });
  }
}
