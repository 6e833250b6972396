import { createInterface } from "node:readline/promises";
import { BuildError, type SiteBuilder } from "../lib/index.ts";
import * as ngrok from "../plugins/ngrok/commands.ts";

export function destroy(builder: SiteBuilder, yes: boolean): Promise<void> {
  return ngrok.destroy(builder, async (what) => !builder.flags.dryRun && (yes || (await ask(what))));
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

async function ask(what: string): Promise<boolean> {
  process.stdout.write(`Remove ${what}? [y/N] `);
  for await (const answer of createInterface({ input: process.stdin })) {
    process.stdin.destroy();
    return /^y(es)?$/i.test(answer.trim());
  }
  process.stdout.write("\n");
  throw new BuildError({
    message: "nothing was removed, since there was no answer",
    hint: "Pass --yes to destroy without asking.",
  });
}
