import { version } from "../lib/load/project.ts";
import { refuse } from "../lib/util/problems.ts";
import { entryFor } from "./launcher/entry.ts";
import { runProject } from "./launcher/runProject.ts";

/** The `sitebuilder` command: sets a project up, or runs it. */
export async function launch(): Promise<void> {
  const args = process.argv.slice(2).filter((arg) => arg !== "--");
  try {
    if (args.includes("--help") || args.includes("-h")) console.log((await import("./flags.ts")).HELP);
    else if (args.includes("--version") || args[0] === "-v") console.log(version());
    else if (args[0] === "init") (await import("./init.ts")).init(args.slice(1));
    else if (args[0] === "token") (await import("./token.ts")).token(args.slice(1));
    else if (args[0] === "eject") await (await import("./eject.ts")).eject(args.slice(1));
    else if (process.versions.pnp)
      refuse(
        "SiteBuilder can't run under Yarn's Plug'n'Play",
        "Put nodeLinker: node-modules in .yarnrc.yml, and run yarn install.",
      );
    else if (args[0] === "import") await (await import("./import/command.ts")).importSite(args.slice(1));
    else await runProject(entryFor(args));
  } catch (error) {
    new (await import("./terminal.ts")).Terminal().error(error);
    process.exitCode = 1;
  }
}
