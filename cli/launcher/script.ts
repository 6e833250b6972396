// Runs a bundle as a plain script. V8 can keep all the code that a script compiled as it ran, which on Node 20 it can't for a module.
import { subscribe } from "node:diagnostics_channel";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { Script } from "node:vm";
import { once } from "../../lib/util/values.ts";
import { checksum } from "../../lib/load/runningCode.ts";
import { writePrivateFile } from "../../plugins/shared/disk.ts";

/** What stands around a bundle that is a script. */
export const SCRIPT_START = '(function (require, module) { "use strict";';
export const SCRIPT_END = "})";

const CHECK_LENGTH = 64;

/** Runs `code`, which is the text at `path`, and keeps V8's compiled form of it beside that file. `version` is its digest. */
export function runScript(path: string, code: string, version: string): void {
  const file = `${path}.bin`;
  const cachedData = readCompiled(file, version);
  const script = new Script(code, { filename: path, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    // Only after a build, since V8 compiles a function when it is first called, and another command calls few.
    const save = once(() => process.once("exit", () => saveCompiled(script, file, version)));
    subscribe("sitebuilder", (what) => what === "build" && save());
  }

  const require = createRequire(resolve("index.js"));
  // A script can't call import(), so the bundler turned each into a promise of require(). Given a URL, this
  // require() returns a thenable, so that promise resolves to the imported module.
  // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
  const promised = (url: string): object => ({ then: (...ends: [() => void]) => import(url).then(...ends) });
  const load = (name: string): unknown => (/^(file|data):/.test(name) ? promised(name) : require(name));
  script.runInThisContext()(Object.assign(load, require), { exports: {} });
}

/** V8 may crash on damaged code, and checks no more than the source's length. */
function readCompiled(file: string, version: string): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const data = bytes.subarray(CHECK_LENGTH);
    return bytes.toString("latin1", 0, CHECK_LENGTH) === checksum([version, data]) ? data : undefined;
  } catch {
    return undefined;
  }
}

function saveCompiled(script: Script, file: string, version: string): void {
  try {
    const data = script.createCachedData();
    writePrivateFile(file, [checksum([version, data]), data]);
  } catch {
    // Without it, the next run only starts more slowly.
  }
}
