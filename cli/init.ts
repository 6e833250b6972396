import { existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { refuse } from "../lib/internal.ts";
import { didYouMean } from "../lib/util/suggest.ts";
import { COMMANDS, parseFlags } from "./flags.ts";
import { settingsFor, WORKFLOW, workflowForProject } from "./packageManagers.ts";
import { packagedFiles, TEMPLATES } from "./starter.ts";

const IGNORED = ["node_modules/", "dist/", ".sitebuilder/", ".env"];
const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    module: "preserve",
    types: ["node"],
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  },
};

/** Adds the starter to the project in this folder. What is already there is kept. */
export function init(args: string[]): void {
  const { given, positionals } = parseFlags(args, { template: ["blog|docs"] });
  const template = String(given.template ?? "blog");
  if (positionals.length)
    refuse(`unexpected argument "${positionals[0]}"`, "Write sitebuilder init --template docs.");
  if (!TEMPLATES.includes(template))
    refuse(`there is no template "${template}"`, didYouMean(template, TEMPLATES));

  const manager = setUpProject(() => addSamples(template));
  console.log(
    `\nTo check the types of your own plugins: ${manager} ${manager === "npm" ? "install" : "add"} -D typescript @types/node, then npx tsc`,
  );
  console.log(`Next: ${manager} run dev`);
}

function addSamples(template: string): void {
  if (!["site", "public", "includes", "data"].some((folder) => existsSync(join("src", folder))))
    for (const [path, content] of packagedFiles(`starters/${template}`)) create(join("src", path), content);
  else if (!["data", "includes"].some((folder) => existsSync(join("src", folder))))
    create(join("src", "data", "site.yaml"), `theme: ${template}\ntitle: My site\n`);
  else console.log("kept    src, and added no samples");
}

/** Writes the settings, the scripts and the workflow. Returns the package manager's name. */
export function setUpProject(addSources?: () => void): string {
  for (const name of ["config.ts", "index.ts"]) create(name, packagedFiles(name)[0]?.[1] ?? "");
  if (existsSync("index.ts") && !/sitebuilder|\/lib\//i.test(readFileSync("index.ts", "utf8")))
    console.log(
      "        That is not SiteBuilder's, and builds will fail. Rename it, or delete it and run init again.",
    );
  addSources?.();
  const [manager, workflow] = workflowForProject();
  create(WORKFLOW, workflow);
  for (const [path, content, why] of settingsFor(manager))
    if (
      create(path, content) ||
      !readFileSync(path, "utf8").includes(content.trim().split("\n").at(-1) ?? "")
    )
      console.log(
        `        It needs ${content.trim().replace(/\s+/g, " ")}, ${why}. Then run ${manager} install.`,
      );
  create("tsconfig.json", `${JSON.stringify(TSCONFIG, null, 2)}\n`);
  if (!create(".gitignore", `${IGNORED.join("\n")}\n`)) {
    const missing = IGNORED.filter(
      (entry) => !readFileSync(".gitignore", "utf8").includes(entry.replace(/\/$/, "")),
    );
    if (missing.length)
      console.log(`        Add to it: ${missing.join(" ")} (.sitebuilder and .env can hold secrets)`);
  }
  addScripts();
  return manager;
}

function create(path: string, content: string | Buffer): boolean {
  const isNew = !lstatSync(path, { throwIfNoEntry: false });
  if (isNew) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  console.log(`${isNew ? "created" : "kept   "} ${path}`);
  return isNew;
}

function addScripts(): void {
  const text = existsSync("package.json")
    ? readFileSync("package.json", "utf8")
    : '{ "private": true, "type": "module" }';
  const manifest: { scripts?: Record<string, string> } = JSON.parse(text.trimStart());
  const scripts = { ...manifest.scripts };
  for (const command of Object.keys(COMMANDS)) {
    scripts[command] ??= `sitebuilder ${command}`;
    if (!scripts[command].includes("sitebuilder"))
      console.log(`kept    your "${command}" script; ours is: sitebuilder ${command}`);
  }
  if (Object.keys(scripts).length === Object.keys(manifest.scripts ?? {}).length) return;
  writeFileSync(
    "package.json",
    `${JSON.stringify({ ...manifest, scripts }, null, /^[ \t]+/m.exec(text)?.[0] ?? 2)}\n`,
  );
  console.log("added   scripts to package.json");
}
