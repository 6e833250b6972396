import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, SourceMap } from "node:module";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { BuildError, isBuildError, messageOf } from "../../lib/problems.ts";
import { BUNDLED } from "../../plugins/support/code.ts";
import { loadEnvFile } from "./env.ts";
import { canKeep, type Kept, keeper, readKept } from "./kept.ts";
import type { Program } from "./program.ts";

export const ENTRY = "index.ts";
const HINT = `${ENTRY}, config.ts or a plugin could not be loaded.`;
const NAME = "bundled-entry.mjs";

/** Runs the project's `index.ts`. Bundling it is several times quicker than loading TypeScript file by file. */
export async function runEntry(): Promise<void> {
  loadEnvFile();
  let program: Kept | undefined;
  try {
    // Bun reads TypeScript by itself.
    program = process.versions.bun ? undefined : await findProgram();
    if (program && program.kind !== "opaque") {
      Object.assign(globalThis, { [BUNDLED]: program.files });
      return program.kind === "script" ? runScript(program) : await runModule(program);
    }
    if (program) for (const api of [await import("tsx/cjs/api"), await import("tsx/esm/api")]) api.register();
    await import(pathToFileURL(resolve(ENTRY)).href);
  } catch (error) {
    if (isBuildError(error))
      throw new BuildError(error.problems.map((problem) => ({ hint: HINT, ...problem })));
    const place = (await placeOf((error as Error).stack ?? "", program)) ?? ENTRY;
    throw new BuildError({
      message: `${place}: ${messageOf(error).replace(/\nRequire stack:.*/s, "")}`,
      hint: HINT,
    });
  }
}

async function findProgram(): Promise<Kept> {
  const kept = await readKept();
  if (kept) return kept;
  const isKept = canKeep();
  const program = await (await import("./program.ts")).programOf(resolve(ENTRY), isKept);
  if (isKept) keeper(program)();
  return program;
}

function runScript(program: Kept): void {
  const script = new Script(`(function (require, module, __import) {${program.code}\n})`, {
    filename: NAME,
    cachedData: program.compiled,
  });
  if (script.cachedDataRejected !== false) {
    const keep = keeper(program);
    // By then it holds every function that the build called.
    process.once("exit", (status) => status || keep(script.createCachedData()));
  }
  script.runInThisContext()(createRequire(resolve(ENTRY)), { exports: {} }, (url: string) => import(url));
}

async function runModule({ code }: Program): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sitebuilder-"));
  // It removes itself as soon as it runs, since it may never return.
  const tidy = `import { rmSync as __remove } from "node:fs"; __remove(${JSON.stringify(folder)}, { recursive: true });`;
  try {
    writeFileSync(join(folder, NAME), tidy + code);
    await import(pathToFileURL(join(folder, NAME)).href);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function placeOf(stack: string, program: Program | undefined): Promise<string | undefined> {
  const [, line, column] = new RegExp(`${NAME}:(\\d+):(\\d+)`).exec(stack) ?? [];
  if (!program || !line) return /^\s+at .*?([^\s(/\\]+\.[cm]?ts:\d+)/m.exec(stack)?.[1];
  const { sourceMap } = await (await import("./program.ts")).bundleAs(program.kind, resolve(ENTRY), true);
  const entry = new SourceMap(JSON.parse(sourceMap)).findEntry(Number(line) - 1, Number(column) - 1);
  return "originalSource" in entry
    ? `${basename(entry.originalSource)}:${entry.originalLine + 1}`
    : undefined;
}
