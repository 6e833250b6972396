// Which code is running. The caches are discarded when it changes, and `dev` restarts.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { checksum } from "../util/values.ts";
import { PACKAGE } from "./project.ts";

const require = createRequire(import.meta.url);

const DEPENDENCY_FILES = [
  "package.json",
  "package-lock.json",
  "node_modules/.package-lock.json",
  "bun.lock",
  "bun.lockb",
  "pnpm-lock.yaml",
  "yarn.lock",
];

/** Changes when the installed packages do. In a workspace, the files that say so are in a folder above. */
export function versionOfDependencies(folder: string = resolve()): string {
  const files = DEPENDENCY_FILES.map((name) => join(folder, name)).filter(existsSync);
  const above = dirname(folder) === folder ? "" : versionOfDependencies(dirname(folder));
  return checksum([above, ...files.map((file) => readFileSync(file))]);
}

/** Where the launcher leaves the text of each file that it bundled. */
export const BUNDLED: unique symbol = Symbol.for("sitebuilder.bundled");

/** The text of every module that is running, outside installed packages, however it was imported. */
export function runningCode(): Map<string, string> {
  const bundled = (globalThis as { [BUNDLED]?: Map<string, string> })[BUNDLED];
  const code = new Map(bundled);
  // Bun lists every kind of module in the cache of `require`. Node lists its ES modules only to a debugger.
  const others = [
    ...Object.keys(require.cache),
    ...(bundled || process.versions.bun ? [] : parsedScripts()),
    resolve(".env"),
  ];
  for (const file of others.sort()) {
    const text = code.has(file) || /[/\\]node_modules[/\\]/.test(file) ? undefined : textOf(file);
    if (text !== undefined) code.set(file, text);
  }
  return new Map([...code].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Whether a file is part of this package, compiled or as its source. In a clone, the user's own are beside those. */
export function isPackaged(file: string): boolean {
  const path = file.startsWith(PACKAGE) && file.slice(PACKAGE.length).replace(/^build[/\\]/, "");
  return Boolean(path) && existsSync(`${PACKAGE}build/${path}`.replace(/\.ts$/, ".js"));
}

/** True for our own code that reads environment variables without changing a page, such as the deploy's API key. */
export function isMachinery(file: string): boolean {
  return (
    file.startsWith(PACKAGE) &&
    /^(build|lib|cli|plugins[/\\](ngrok|output[/\\]routes))[/\\]/.test(file.slice(PACKAGE.length))
  );
}

export function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}

function parsedScripts(): string[] {
  const session = new (require("node:inspector") as typeof import("node:inspector")).Session();
  const urls: string[] = [];
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
  session.post("Debugger.enable");
  session.disconnect();
  return urls.map((url) => (url.startsWith("file:") ? fileURLToPath(url) : url)).filter(isAbsolute);
}
