import { subscribe } from "node:diagnostics_channel";
import { existsSync, readFileSync } from "node:fs";
import Module from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { BUNDLED } from "../../lib/load/runningCode.ts";
import { BuildError, isBuildError, messageOf, refuse } from "../../lib/util/problems.ts";
import { withBundle } from "./bundleCache.ts";
import { loadEnvFile } from "./env.ts";
import { runScript, SCRIPT_START } from "./script.ts";
import { sourcePlaceIn } from "./sourcePlaces.ts";

const HINT = "index.ts, config.ts or a plugin could not be loaded.";

/**
 * Runs the project's index.ts, or else the standard set of plugins. The code runs as one bundle, which starts
 * twice as fast as TypeScript that is loaded file by file. That is the fallback, for code that can't be bundled.
 */
export async function runProject(entry: string | undefined): Promise<void> {
  loadEnvFile();
  for (const file of entry ? [entry, "config.ts"].filter(existsSync) : [])
    if (readFileSync(file).subarray(0, 200).includes(0))
      refuse(
        `${file} is saved as UTF-16, and code must be UTF-8`,
        "Save it again as UTF-8. In PowerShell, > writes UTF-16.",
      );
  const started = new Set<unknown>();
  subscribe("sitebuilder", (what) => void started.add(what));
  try {
    // Bun reads TypeScript by itself.
    if (process.versions.bun) await runFileByFile(entry);
    else
      await withBundle(entry, async (bundle) => {
        if (!bundle) return runFileByFile(entry);
        Object.assign(globalThis, { [BUNDLED]: bundle.files });
        if (bundle.code.startsWith(SCRIPT_START)) return runScript(bundle.path, bundle.code, bundle.version);
        // From Node 22 on, V8 keeps a module's compiled code too.
        if (bundle.compileCache)
          (Module as { enableCompileCache?(folder: string): unknown }).enableCompileCache?.(
            bundle.compileCache,
          );
        await import(pathToFileURL(bundle.path).href);
      });
  } catch (error) {
    if (isBuildError(error))
      throw new BuildError(error.problems.map((problem) => ({ hint: HINT, ...problem })));
    const { stack = "" } = error as Error;
    const place =
      (await sourcePlaceIn(stack, entry)) ?? /^\s+at .*?([^\s(/\\]+\.[cm]?ts:\d+)/m.exec(stack)?.[1] ?? entry;
    throw new BuildError({
      message: `${place}: ${messageOf(error).replace(/\nRequire stack:.*/s, "")}`,
      hint: HINT,
    });
  }
  // Not sooner, since index.ts may call it after some asynchronous work.
  process.once("beforeExit", () => started.has("run") || reportMissingRun(started.has("build")));
}

async function runFileByFile(entry: string | undefined): Promise<void> {
  if (!process.versions.bun) {
    for (const api of [await import("tsx/cjs/api"), await import("tsx/esm/api")]) api.register();
    Module.register("./moduleFormat.js", import.meta.url);
  }
  const module = entry && (await import(pathToFileURL(resolve(entry)).href));
  if (entry !== "index.ts") await (await import("../withoutIndex.ts")).runWithoutIndex(module);
}

/** A script that calls `builder.build()` by itself has done a plain build's job, so only its flags are lost. */
function reportMissingRun(hasBuilt: boolean): void {
  const isPlain = hasBuilt && process.argv.slice(2).every((arg) => arg === "build" || arg === "--");
  console.error(
    `${isPlain ? "warning" : "error"}: index.ts never calls run, so the command and its flags were ignored`,
  );
  console.error(
    '  End it with run(builder, config), from "sitebuilder/cli". Or delete it, to use the standard plugins.',
  );
  if (!isPlain) process.exitCode = 1;
}
