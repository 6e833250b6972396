import { existsSync } from "node:fs";
import { BuildError } from "../lib/problems.ts";
import { ENTRY, runEntry } from "./launcher/entry.ts";

/** The `sitebuilder` command: sets a project up, or runs its `index.ts`. */
export async function launch(): Promise<void> {
  const args = process.argv.slice(2).filter((arg) => arg !== "--");
  try {
    if (args.includes("--help") || args.includes("-h")) console.log((await import("./flags.ts")).HELP);
    else if (args[0] === "init") (await import("./init.ts")).init(args.slice(1));
    else if (process.versions.pnp)
      throw new BuildError({
        message: "SiteBuilder can't run under Yarn's Plug'n'Play",
        hint: "Put nodeLinker: node-modules in .yarnrc.yml, and run yarn install.",
      });
    else if (args[0] === "import") (await import("./import/command.ts")).importSite(args.slice(1));
    else if (args.some((arg) => /^--dir(=|$)/.test(arg)))
      await (await import("./launcher/config.ts")).runWithConfig();
    else if (existsSync(ENTRY)) await runEntry();
    else
      throw new BuildError({
        message: `there is no ${ENTRY} in this folder`,
        hint: "Run sitebuilder init to add a starter site, or pass --dir DIR to take a folder that is already built.",
      });
  } catch (error) {
    new (await import("./terminal.ts")).Terminal().error(error);
    process.exitCode = 1;
  }
}
