import { realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { type Flags, SiteBuilder } from "../lib/index.ts";
import { NgrokPlugin } from "../plugins/index.ts";
import { runningCode } from "../plugins/support/code.ts";
import type { Config } from "./config.ts";

/** The builder for `--dir`. It has no plugin that could change a file, or write a folder. */
export function builderForFolder(flags: Flags, config: Partial<Config>): SiteBuilder {
  // With `--dir .`, config.ts and what it imports lie in the folder, and may hold a password.
  const folder = realPathOf(flags.dir ?? ".");
  const settings = [...runningCode().keys()].filter((file) => file.startsWith(folder + sep));
  const globs = settings.map(
    (file) =>
      `/${relative(folder, file)
        .replaceAll(sep, "/")
        .replace(/[^\w/.-]/g, "\\$&")}`,
  );
  flags.exclude = [...(flags.exclude ?? []), ...globs];
  return new SiteBuilder({ publish: config.build?.publish }).use(new NgrokPlugin(config.plugins?.ngrok));
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
