import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { scratch, write } from "./site.ts";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

let usualPlace;

/** The same empty folder for test after test, so that the launcher finds the code that it compiled there. */
function usualScratch() {
  if (!usualPlace || existsSync(usualPlace)) {
    const folder = scratch();
    usualPlace ??= folder;
    return folder;
  }
  mkdirSync(usualPlace);
  onTestFinished(() => rmSync(usualPlace, { recursive: true, force: true }));
  return usualPlace;
}

/** A copy of the template, as someone who cloned and installed it has. With no `starter`, its site is one page. */
export function project(files = {}, starter = "blog") {
  const root = Object.keys(files).some((path) => path.endsWith(".ts")) ? scratch() : usualScratch();
  for (const name of [
    "bin",
    "build",
    "cli",
    "lib",
    "plugins",
    "starters",
    "themes",
    "index.ts",
    "config.ts",
    "package.json",
    "tsconfig.json",
  ]) {
    cpSync(join(REPOSITORY, name), join(root, name), {
      recursive: true,
      filter: (path) => !path.endsWith(".d.ts"),
    });
  }
  // Not `src`, which the owner of a clone replaces with their own site.
  if (!starter) write(root, { "src/site/index.md": "Home" });
  else cpSync(join(REPOSITORY, "starters", starter), join(root, "src"), { recursive: true });
  symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  write(root, files);
  return root;
}

export function start(cwd, [command, ...args], env = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, detached: true });
  const running = { child, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (chunk) => {
      running[stream] += chunk;
    });
  }
  onTestFinished(
    () => void (child.exitCode === null && child.signalCode === null && process.kill(-child.pid)),
  );
  return running;
}

export async function exec(cwd, command, env?, input = "") {
  const running = start(cwd, command, env);
  running.child.stdin.on("error", () => {}).end(input);
  const [code] = await once(running.child, "close");
  return { code, stdout: running.stdout, stderr: running.stderr };
}

export const SITEBUILDER = [process.execPath, "bin/sitebuilder.js"];

export const cli = (cwd, args, env?, input?) => exec(cwd, [...SITEBUILDER, ...args], env, input);

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 });

export async function devServer(cwd, command = [...SITEBUILDER, "dev", "--port", "0"], env?) {
  const running = start(cwd, command, env);
  const url = await eventually(() => {
    const found = /http:\/\/127\.0\.0\.1:\d+/.exec(running.stdout);
    if (!found) throw new Error(`not serving: ${running.stdout}${running.stderr}`);
    return found[0];
  });
  return Object.assign(running, { url, text: async (path) => (await fetch(url + path)).text() });
}

/** Every file under a folder, by path. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), "latin1")]));
}

/** What a project's build left behind: the folder's files, and the policy. */
export const outputsOf = (root) => [
  filesIn(join(root, "dist")),
  readFileSync(join(root, ".sitebuilder/policy.yml"), "utf8"),
];
