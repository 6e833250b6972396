import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { COMMANDS } from "./flags.ts";

// This runs from build/cli/.
const PACKAGE = fileURLToPath(new URL("../..", import.meta.url));
const COPIED = ["index.ts", "config.ts", "src", ".github/workflows/deploy.yml"];
const IGNORED = ["node_modules/", "dist/", ".sitebuilder/", ".env"];
const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    module: "preserve",
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  },
};

/** Adds the starter to the project in this folder. What is already there is kept. */
export function init(): void {
  for (const path of COPIED.flatMap(filesAt)) create(path, readFileSync(join(PACKAGE, path)));
  create("tsconfig.json", `${JSON.stringify(TSCONFIG, null, 2)}\n`);
  if (!create(".gitignore", `${IGNORED.join("\n")}\n`)) {
    const missing = IGNORED.filter(
      (entry) => !readFileSync(".gitignore", "utf8").includes(entry.replace(/\/$/, "")),
    );
    if (missing.length)
      console.log(`        Add to it: ${missing.join(" ")} (.sitebuilder and .env can hold secrets)`);
  }
  addScripts();
  console.log("\nNext: npm run dev");
}

function filesAt(path: string): string[] {
  const full = join(PACKAGE, path);
  return statSync(full).isDirectory()
    ? readdirSync(full).flatMap((name) => filesAt(join(path, name)))
    : [path];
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
