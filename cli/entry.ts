import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseEnv } from "node:util";
import { decodeText } from "../lib/load/decode.ts";
import type { Bundle } from "../lib/load/modules.ts";
import { BuildError, isBuildError, messageOf } from "../lib/problems.ts";
import { BUNDLED, isPackaged } from "../plugins/support/code.ts";
import { keptBundle } from "./keptBundle.ts";

export const ENTRY = "index.ts";
const HINT = `${ENTRY}, config.ts or a plugin could not be loaded.`;
/** Code that finds its modules only as it runs, which a bundler can't follow. */
const OPAQUE =
  /\b(?:import|require)\s*\((?!\s*["'][^"']*["']\s*[,)])|createRequire|require\.(?:resolve|main|cache)|import\.meta\.(?!url|dirname|filename)|\bnew Worker\b/;

/** The settings in `.env`. */
export function readEnvFile(): Record<string, string | undefined> {
  const text = existsSync(".env") ? decodeText(readFileSync(".env"), () => {}) : "";
  // Node's parser takes a line of spaces for the start of the next name.
  return { ...parseEnv(text.replace(/^[ \t]+(?=$|#|(?:export )?\w+\s*=)/gm, "")) };
}

/** Runs the project's `index.ts`. Bundling it is several times quicker than loading TypeScript file by file. */
export async function runEntry(): Promise<void> {
  for (const [name, value] of Object.entries(readEnvFile())) process.env[name] ??= value;
  let bundled: Bundle | undefined;
  try {
    // Bun reads TypeScript by itself.
    bundled = process.versions.bun ? undefined : await keptBundle(resolve(ENTRY));
    if (bundled && ![...bundled.files].some(([file, text]) => OPAQUE.test(text) && !isPackaged(file)))
      return await runBundle(bundled);
    if (bundled) for (const api of [await import("tsx/cjs/api"), await import("tsx/esm/api")]) api.register();
    await import(pathToFileURL(resolve(ENTRY)).href);
  } catch (error) {
    if (isBuildError(error))
      throw new BuildError(error.problems.map((problem) => ({ hint: HINT, ...problem })));
    const message = `${placeOf((error as Error).stack ?? "", bundled) ?? ENTRY}: ${messageOf(error).replace(/\nRequire stack:.*/s, "")}`;
    throw new BuildError({ message, hint: HINT });
  }
}

async function runBundle({ code, files }: Bundle): Promise<void> {
  Object.assign(globalThis, { [BUNDLED]: files });
  const folder = mkdtempSync(join(tmpdir(), "sitebuilder-"));
  const file = join(folder, "bundled-entry.mjs");
  // It removes itself as soon as it runs, since it may never return.
  const tidy = `import { rmSync as __remove } from "node:fs"; __remove(${JSON.stringify(folder)}, { recursive: true });`;
  try {
    writeFileSync(file, tidy + code);
    await import(pathToFileURL(file).href);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function placeOf(stack: string, bundled: Bundle | undefined): string | undefined {
  const [, line, column] = /bundled-entry\.mjs:(\d+):(\d+)/.exec(stack) ?? [];
  if (!bundled || !line) return /^\s+at .*?([^\s(/\\]+\.[cm]?ts:\d+)/m.exec(stack)?.[1];
  const entry = new SourceMap(JSON.parse(bundled.sourceMap)).findEntry(Number(line) - 1, Number(column) - 1);
  return "originalSource" in entry
    ? `${basename(entry.originalSource)}:${entry.originalLine + 1}`
    : undefined;
}
