import { existsSync, readFileSync } from "node:fs";
import { packagedFiles } from "./starter.ts";

export const WORKFLOW = ".github/workflows/deploy.yml";

/** Each package manager's lock files, and the steps that install what is locked. */
const MANAGERS: Record<string, [lockFiles: string[], steps: string[]]> = {
  npm: [["package-lock.json"], ["run: npm ci"]],
  bun: [
    ["bun.lock", "bun.lockb"],
    ["uses: oven-sh/setup-bun@v2", "run: bun install --frozen-lockfile"],
  ],
  pnpm: [["pnpm-lock.yaml"], ["run: corepack enable", "run: pnpm install --frozen-lockfile"]],
  yarn: [["yarn.lock"], ["run: corepack enable", "run: yarn install --frozen-lockfile"]],
};

/** The package manager of the project in this folder, and a deploy workflow that uses it. */
export function workflowForProject(): [manager: string, workflow: string] {
  const declared =
    existsSync("package.json") &&
    /"packageManager"\s*:\s*"(\w+)@/.exec(readFileSync("package.json", "utf8"))?.[1];
  const names = Object.keys(MANAGERS);
  const manager =
    names.find((name) => name === declared) ??
    names.find((name) => MANAGERS[name]?.[0].some(existsSync)) ??
    "npm";
  const steps = MANAGERS[manager]?.[1] ?? [];
  const workflow = String(packagedFiles(WORKFLOW)[0]?.[1])
    .replace("run: npm ci", steps.join("\n      - "))
    .replace("npm run", `${manager} run`);
  return [manager, workflow];
}

/** The files that a package manager needs before it can install or run SiteBuilder. */
export function settingsFor(manager: string): [path: string, content: string, why: string][] {
  if (manager === "pnpm")
    return [
      ["pnpm-workspace.yaml", "allowBuilds:\n  esbuild: true\n", "or pnpm refuses esbuild's install script"],
    ];
  const isModernYarn =
    manager === "yarn" &&
    existsSync("yarn.lock") &&
    readFileSync("yarn.lock", "utf8").includes("__metadata:");
  return isModernYarn
    ? [[".yarnrc.yml", "nodeLinker: node-modules\n", "since SiteBuilder can't run under Plug'n'Play"]]
    : [];
}
