import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeCorpus } from "./corpus.ts";
import { run } from "./measure.ts";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
export const CLI = "node_modules/sitebuilder/bin/sitebuilder.js";

const CORE = 'import { SiteBuilder } from "sitebuilder";';
const PLUGINS = `${CORE} import { FolderPlugin, NgrokPlugin } from "sitebuilder/plugins";`;
const SCRIPTS = {
  "memory.js": `${CORE} await new SiteBuilder().build();`,
  "folder.js": `${PLUGINS} await new SiteBuilder().use(new FolderPlugin()).build();`,
  "plain.js": `${CORE} import { run } from "sitebuilder/cli"; run(new SiteBuilder());`,
  "rebuild.js": `${CORE} import { appendFileSync } from "node:fs";
    const builder = new SiteBuilder();
    const time = async () => { const start = performance.now(); await builder.build(); return performance.now() - start; };
    const cold = await time();
    appendFileSync("src/site/posts/7.md", "\\nMore.\\n");
    console.log(JSON.stringify([cold, await time()]));`,
  "policy.js": `${PLUGINS} import { statSync } from "node:fs";
    let start;
    const builder = new SiteBuilder().use({ version: 1, afterBuild() { start = performance.now(); } });
    const pages = await builder.use(new NgrokPlugin({ layout: process.argv[2], policyFile: "policy.yml" })).build();
    const seconds = (performance.now() - start) / 1000;
    const bytes = pages.reduce((sum, page) => sum + Buffer.byteLength(page.output), 0);
    console.log(JSON.stringify([statSync("policy.yml").size / bytes, seconds]));`,
};

/** A project with the built package installed, the starter's settings, and either the starter site or `posts` posts. */
export function makeProject(folder: string, posts?: number): string {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(PACKAGE, join(folder, "node_modules/sitebuilder"));
  run(folder, [process.execPath, CLI, "init"]);
  for (const [name, code] of Object.entries(SCRIPTS)) writeFileSync(join(folder, name), code);
  if (!posts) return folder;
  rmSync(join(folder, "src"), { recursive: true });
  return writeCorpus(folder, "sitebuilder", posts);
}
