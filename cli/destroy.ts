import { createInterface } from "node:readline/promises";
import { BuildError, type SiteBuilder } from "../lib/index.ts";
import { destroy } from "../plugins/ngrok/deploy/destroy.ts";
import { readOptions } from "../plugins/ngrok/settings/options.ts";
import { requireTarget } from "../plugins/ngrok/settings/target.ts";
import { NgrokPlugin } from "../plugins/ngrok.ts";

/** Needs no sources, so it works on a site that no longer builds. */
export async function destroySite({ plugins, flags, reporter }: SiteBuilder, yes: boolean): Promise<void> {
  const settings = readOptions(plugins.find((plugin) => plugin instanceof NgrokPlugin)?.options ?? {}, flags);
  await destroy(
    settings,
    requireTarget(settings),
    reporter,
    async (what) => !flags.dryRun && (yes || (await ask(what))),
  );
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
