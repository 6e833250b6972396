import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { writeBuiltFolder } from "./builtFolder.ts";
import { writeCorpus } from "./corpus.ts";
import { saveToResponse } from "./dev.ts";
import { type Contender, isInstalled, type Result, race } from "./measure.ts";
import { CLI, makeProject, PACKAGE } from "./project.ts";

const { values, positionals } = parseArgs({
  options: {
    posts: { type: "string", default: "4000" },
    rounds: { type: "string", default: "5" },
    papermod: { type: "string" },
  },
  allowPositionals: true,
});
const posts = Number(values.posts);
const rounds = Number(values.rounds);
const node = process.execPath;
const root = mkdtempSync(join(tmpdir(), "sitebuilder-bench-"));
const row = (name: string, figure: string): void => console.log(`${name.padEnd(40)}${figure}`);
const cold = (cwd: string, runtime = node): Contender => ({
  cwd,
  command: [runtime, CLI, "build"],
  clean: ["dist", ".sitebuilder"],
});

// Otherwise the starter's settings would deploy the benchmark's posts.
for (const name of Object.keys(process.env)) if (name.startsWith("NGROK_")) delete process.env[name];

/** Each result, and its time as a multiple of the first's. */
function print(results: Map<string, Result>): void {
  const [[baseline, first] = []] = results;
  for (const [name, { seconds, mebibytes }] of results)
    row(
      name,
      `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB, ${(seconds / (first?.seconds ?? 1)).toFixed(2)} × ${baseline}`,
    );
}

function hugo(site: "hugoBlog" | "hugoPlain" | "paperMod", ...flags: string[]): Contender[] {
  return isInstalled("hugo")
    ? [
        {
          cwd: writeCorpus(join(root, site), site, posts),
          command: ["hugo", "--quiet", ...flags],
          clean: ["public"],
        },
      ]
    : [];
}

function blog(cwd: string): void {
  const again = { cwd, command: [node, CLI, "build"] };
  const contenders = {
    ...Object.fromEntries(hugo("hugoBlog").map((contender) => ["Hugo", contender])),
    Cold: cold(cwd),
    "Again, with nothing changed": again,
    "Again, with one post changed": {
      ...again,
      before: () => appendFileSync(join(cwd, "src/site/posts/7.md"), "\nMore.\n"),
    },
    ...(isInstalled("bun") && { "Cold, under Bun": cold(cwd, "bun") }),
  };
  print(race(contenders, rounds));
}

function themed(cwd: string): void {
  const theme = values.papermod && resolve(values.papermod);
  const [peer] = theme ? hugo("paperMod", "--themesDir", dirname(theme), "--theme", basename(theme)) : [];
  if (peer) print(race({ "Hugo with PaperMod": peer, Cold: cold(cwd) }, rounds));
  else row("Hugo with PaperMod", "skipped: it needs hugo, and --papermod with the theme's folder");
}

function docs(): void {
  const pages = Math.ceil(posts / 8);
  const contenders = {
    ...(isInstalled("mdbook") && {
      mdBook: {
        cwd: writeCorpus(join(root, "mdBook"), "mdBook", pages),
        command: ["mdbook", "build"],
        clean: ["book"],
      },
    }),
    [`${pages} docs pages, cold`]: cold(makeProject(join(root, "docs"), pages, "docs")),
  };
  print(race(contenders, rounds));
}

function plain(): void {
  const ours = { cwd: makeProject(join(root, "plain"), posts, "plain"), command: [node, "memory.js"] };
  const peer = hugo("hugoPlain", "--renderToMemory").map((contender) => [
    "Hugo, plain, in memory",
    contender,
  ]);
  print(race({ ...Object.fromEntries(peer), "No plugins, in memory": ours }, rounds));
}

function starter(): void {
  const cwd = makeProject(join(root, "starter"));
  print(
    race({ "node -e 0": { cwd, command: [node, "-e", "0"] }, "The starter, cold": cold(cwd) }, rounds * 3),
  );
}

async function dev(cwd: string): Promise<void> {
  const ours = (port: string): string[] => [node, CLI, "dev", "--port", port];
  const theirs = (port: string): string[] => [
    "hugo",
    "server",
    "--bind",
    "127.0.0.1",
    "--port",
    port,
    "--renderToMemory",
  ];
  for (const { cwd } of hugo("hugoBlog"))
    row(
      "Save to response, hugo server",
      await saveToResponse(cwd, theirs, "content/posts/7.md", "/posts/7/"),
    );
  row("Save to response", await saveToResponse(cwd, ours, "src/site/posts/7.md", "/posts/7/"));
  row(
    "Save to response, the starter site",
    await saveToResponse(
      makeProject(join(root, "small")),
      ours,
      "src/site/blog/writing.md",
      "/blog/writing/",
    ),
  );
}

/** A Jekyll blog whose posts link to one another. The time includes the build that an import makes of its result. */
function moving(): void {
  const cwd = join(root, "moving");
  mkdirSync(join(cwd, "old/_posts"), { recursive: true });
  for (let number = 0; number < posts; number++) {
    const links = [1, 7, 31].map(
      (step) => `[Another]({% post_url 2020-01-01-p${(number + step) % posts} %})`,
    );
    writeFileSync(
      join(cwd, `old/_posts/2020-01-01-p${number}.md`),
      `---\ntitle: Post ${number}\n---\n${links.join(" ")}\n`,
    );
  }
  print(
    race(
      {
        Import: {
          cwd,
          command: [node, join(PACKAGE, "bin/sitebuilder.js"), "import", "old"],
          clean: ["src"],
        },
      },
      rounds,
    ),
  );
}

function scale(cwd: string): void {
  print(
    race(
      { Cold: cold(cwd), "Ten times the posts": cold(makeProject(join(root, "large"), posts * 10)) },
      1,
      0,
    ),
  );
}

function folder(): void {
  const contender = (files: number, ...flags: string[]): Contender => ({
    cwd: writeBuiltFolder(join(root, `folder-${files}`), files),
    command: [node, join(PACKAGE, "bin/sitebuilder.js"), "build", "--dir", "out", ...flags],
  });
  const contenders = {
    "--dir, 5,000 files": contender(5000),
    "--dir, packed": contender(5000, "--layout", "packed"),
    "--dir, 20,000 files": contender(20_000),
    "--dir, 20,000 files, packed": contender(20_000, "--layout", "packed"),
  };
  print(race(contenders, rounds));
}

try {
  const parts = Object.entries({ blog, themed, docs, plain, starter, dev, scale, folder, import: moving });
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
