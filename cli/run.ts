import { channel } from "node:diagnostics_channel";
import { countOf, type SiteBuilder, sourcesOf, version } from "../lib/internal.ts";
import { type Config, checkConfig } from "./config.ts";
import { builderForFolder } from "./dir.ts";
import { HELP, readArguments } from "./flags.ts";
import { withSourcePlaces } from "./launcher/sourcePlaces.ts";
import { Terminal } from "./terminal.ts";

/** Runs the command line on a builder. It never throws: it prints what went wrong, and sets the exit code. */
export async function run(given: SiteBuilder, config: Partial<Config> = {}): Promise<void> {
  // Tells the launcher that index.ts got this far.
  channel("sitebuilder").publish("run");
  let terminal = new Terminal();
  try {
    const request = readArguments(process.argv.slice(2));
    if (request.help) return console.log(HELP);
    if (request.version) return console.log(version());
    const { dir, docs } = request.flags;
    const builder = docs
      ? (await import("./docs/builder.ts")).builderForDocs(docs, config)
      : dir
        ? builderForFolder(config)
        : given;
    checkConfig(config, builder);
    builder.flags = request.flags;
    const { quiet, verbose } = request;
    terminal = new Terminal({
      src: builder.src,
      locate: docs ? (await import("./docs/settings.ts")).locatorFor(docs) : undefined,
      quiet,
      verbose,
      onlyNews: request.flags.command === "dev",
    });
    builder.reporter = terminal;

    const { command } = request.flags;
    if (command === "dev") await (await import("./dev/dev.ts")).dev(builder, request, terminal);
    else if (command === "access")
      await (await import("./account.ts")).access(builder, request.who, verbose, terminal);
    else if (command === "check") await (await import("./check/check.ts")).check(builder, request, terminal);
    else if (command === "destroy") await (await import("./account.ts")).destroy(builder, request.yes);
    else if (command === "doctor") await (await import("./account.ts")).doctor(builder, request.url);
    else await build(builder, terminal);
  } catch (error) {
    terminal.error(await withSourcePlaces(error));
    process.exitCode = 1;
  }
  terminal.endCommand();
}

async function build(builder: SiteBuilder, terminal: Terminal): Promise<void> {
  const start = performance.now();
  const pages = await builder.build().finally(() => terminal.endBuild());
  const cached = builder.pages.length - builder.rendered;
  const seconds = ((performance.now() - start) / 1000).toFixed(2);
  terminal.info(
    !sourcesOf(builder).top.isPrebuilt
      ? `Built ${countOf(pages.length, "page")}${cached ? ` (${cached} cached)` : ""} and ${countOf(builder.assets.length, "asset")} in ${seconds} s`
      : `Took ${countOf(builder.assets.length, "file")} from ${builder.src} in ${seconds} s`,
  );
}
