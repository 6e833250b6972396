import { BuildError, refuse, type SiteBuilder } from "../lib/internal.ts";
import * as ngrok from "../plugins/ngrok/commands.ts";

import { ask, type Terminal } from "./terminal.ts";

export function destroy(builder: SiteBuilder, yes: boolean): Promise<void> {
  const confirm = async (what: string): Promise<boolean> =>
    (await ask(`Remove ${what}?`)) ??
    refuse("nothing was removed, since there was no answer", "Pass --yes to destroy without asking.");
  return ngrok.destroy(builder, async (what) => !builder.flags.dryRun && (yes || (await confirm(what))));
}

export async function access(
  builder: SiteBuilder,
  who: string | undefined,
  verbose: boolean,
  terminal: Terminal,
): Promise<void> {
  builder.reporter = { warn: (problem) => terminal.warn(problem), hidden: (files) => terminal.hidden(files) };
  const lines = await ngrok.access(builder, who, verbose).finally(() => terminal.endBuild());
  console.log(lines.join("\n"));
}

export async function doctor(builder: SiteBuilder, url: string | undefined): Promise<void> {
  const { reporter, flags } = builder;
  if (flags.dryRun)
    throw new BuildError({
      message: "doctor has no dry run",
      hint: "It only makes endpoints of its own, and removes them.",
    });
  const stop = new AbortController();
  // Not once: npm passes on a Ctrl-C that the terminal has already sent.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());
  builder.reporter = {};
  await ngrok.doctor(builder, url, stop.signal, { info: (line) => reporter.info?.(line) });
  if (stop.signal.aborted) process.exitCode = 130;
}
