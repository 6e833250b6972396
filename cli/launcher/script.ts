// Runs a bundle as a plain script. V8 can keep all the code that a script compiled as it ran, which on Node 20 it can't for a module.
import { subscribe } from "node:diagnostics_channel";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { Script } from "node:vm";
import { once } from "../../lib/util/values.ts";
import { readChecked, writeChecked } from "../../plugins/shared/checkedFile.ts";

/** What stands around a bundle that is a script. */
export const SCRIPT_START = '(function (require, module) { "use strict";';
export const SCRIPT_END = "})";

/** Runs `code`, which is the text at `path`, and keeps V8's compiled form of it beside that file. `version` is its digest. */
export function runScript(path: string, code: string, version: string): void {
  const file = `${path}.bin`;
  // V8 may crash on damaged code, and itself checks no more than the source's length.
  const cachedData = readChecked(file, () => version)?.body;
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

function saveCompiled(script: Script, file: string, version: string): void {
  try {
    writeChecked(file, { key: version }, [script.createCachedData()]);
  } catch {
    // Without it, the next run only starts more slowly.
  }
}
