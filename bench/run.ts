import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writeCorpus } from "./corpus.ts";
import { memoryOverRebuilds, saveToResponse, withDevServer } from "./dev.ts";
import { type Contender, isInstalled, median, race, run } from "./measure.ts";
import { CLI, makeProject } from "./project.ts";

const { values, positionals } = parseArgs({
  options: { posts: { type: "string", default: "4000" }, rounds: { type: "string", default: "5" } },
  allowPositionals: true,
});
const [posts, rounds] = [Number(values.posts), Number(values.rounds)];
const node = process.execPath;
const root = mkdtempSync(join(tmpdir(), "sitebuilder-bench-"));
const row = (name: string, figure: string): void => console.log(`${name.padEnd(56)}${figure}`);

// Otherwise the starter's settings would deploy the benchmark's posts.
for (const name of Object.keys(process.env)) if (name.startsWith("NGROK_")) delete process.env[name];

function peers(): Record<string, Contender> {
  const eleventy = writeCorpus(join(root, "eleventy"), "eleventy", posts);
  run(eleventy, ["npm", "install", "--prefix", ".", "@11ty/eleventy@3.1"]);
  const found: Record<string, Contender> = {
    "Eleventy, to a folder": {
      cwd: eleventy,
      command: [node, "node_modules/.bin/eleventy", "--quiet"],
      clean: ["_site"],
    },
  };
  if (!isInstalled("hugo")) return found;
  const hugo = writeCorpus(join(root, "hugo"), "hugo", posts);
  return { "Hugo, in memory": { cwd: hugo, command: ["hugo", "--quiet", "--renderToMemory"] }, ...found };
}

function cold(cwd: string): void {
  const clean = ["dist", ".sitebuilder"];
  const contenders: Record<string, Contender> = {
    ...peers(),
    "In memory": { cwd, command: [node, "memory.js"] },
    "To a folder": { cwd, command: [node, "folder.js"], clean },
    ...(isInstalled("bun") && {
      "In memory, Bun": { cwd, command: ["bun", "memory.js"] },
      "Starter's settings, Bun": { cwd, command: ["bun", CLI, "build"], clean },
    }),
    "Starter's settings": { cwd, command: [node, CLI, "build"], clean },
    "Starter's settings, run again": { cwd, command: [node, CLI, "build"] },
  };
  const results = race(contenders, rounds);
  for (const [name, { seconds, mebibytes }] of results)
    row(name, `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB`);
  for (const [ours, peer] of [
    ["In memory", "Hugo, in memory"],
    ["To a folder", "Eleventy, to a folder"],
  ] as const) {
    const [a, b] = [results.get(ours), results.get(peer)];
    row(`${ours} ÷ ${peer}`, a && b ? (a.seconds / b.seconds).toFixed(2) : "not installed");
  }
}

/** The median of each number that a script prints. */
function figures(cwd: string, ...command: string[]): [number, number] {
  const runs: number[][] = Array.from({ length: rounds }, () => JSON.parse(run(cwd, [node, ...command])));
  return [median(runs.map(([first = 0]) => first)), median(runs.map(([, second = 0]) => second))];
}

function rebuild(cwd: string): void {
  const [first, second] = figures(cwd, "rebuild.js");
  row(
    "Second build() after one edit",
    `${second.toFixed(0)} ms, ${(second / first).toFixed(2)} of the first`,
  );
}

async function dev(cwd: string): Promise<void> {
  const starter = makeProject(join(root, "starter"));
  const post: [string, string] = ["src/site/posts/7.md", "/posts/7/"];
  const starterPost: [string, string] = ["src/site/blog/writing.md", "/blog/writing/"];
  row("Save to response", await withDevServer(cwd, ["plain.js"], post, saveToResponse));
  row("Save to response, starter's settings", await withDevServer(cwd, [CLI], post, saveToResponse));
  row("Save to response, the starter site", await withDevServer(starter, [CLI], starterPost, saveToResponse));
  row(
    "Memory every 200 rebuilds, the starter site",
    await withDevServer(starter, [CLI], starterPost, memoryOverRebuilds),
  );
}

function scale(cwd: string): void {
  const command = [node, "memory.js"];
  const large = makeProject(join(root, "large"), posts * 10);
  const [few, many] = race({ few: { cwd, command }, many: { cwd: large, command } }, rounds).values();
  if (!few || !many) return;
  const ratios = `${(many.seconds / few.seconds).toFixed(1)} × the time, ${(many.mebibytes / few.mebibytes).toFixed(1)} × the memory`;
  row("Ten times the posts", `${many.seconds.toFixed(2)} s, ${many.mebibytes.toFixed(0)} MiB: ${ratios}`);
}

function policy(cwd: string): void {
  const large = makeProject(join(root, "fourfold"), posts * 4);
  for (const layout of ["rules", "packed"]) {
    const [[size, seconds], [, longer]] = [
      figures(cwd, "policy.js", layout),
      figures(large, "policy.js", layout),
    ];
    row(
      `Policy, ${layout}`,
      `${size.toFixed(2)} × the site, ${seconds.toFixed(2)} s; ${longer.toFixed(2)} s for four times the posts`,
    );
  }
}

try {
  const parts = Object.entries({ cold, rebuild, dev, scale, policy });
  const chosen = parts.filter(([name]) => !positionals.length || positionals.includes(name));
  if (chosen.length < positionals.length)
    throw new Error(`Choose from: ${parts.map(([name]) => name).join(", ")}`);
  console.log(
    `${posts} posts; medians of ${rounds}; Node ${process.version}; ${availableParallelism()} × ${cpus()[0]?.model}`,
  );
  const project = makeProject(join(root, "sitebuilder"), posts);
  for (const [, part] of chosen) await part(project);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  rmSync(root, { recursive: true, force: true });
}
