import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, outputsOf, project, REPOSITORY } from "../support/project.ts";
import { write } from "../support/site.ts";

/** How many pages came from the cache. */
async function cached(root, args = [], env = {}) {
  const { stdout, stderr } = await cli(root, ["build", ...args], env);
  expect(stderr).toBe("");
  return Number(/\((\d+) cached\)/.exec(stdout)?.[1] ?? 0);
}

test("a second run reuses the first's pages, and gives the same bytes", async () => {
  const root = project();
  expect(await cached(root)).toBe(0);
  const cold = outputsOf(root);
  expect(await cached(root)).toBeGreaterThan(10);
  expect(outputsOf(root)).toEqual(cold);
  expect(await cached(root, ["--no-cache"])).toBe(0);
});

test("a change of settings, plugin code or dependencies discards it, and so does damage", async () => {
  const root = project();
  await cached(root);
  for (const file of ["config.ts", "lib/slug.ts", "package-lock.json"]) {
    appendFileSync(join(root, file), "\n");
    expect([file, await cached(root)]).toEqual([file, 0]);
  }
  const file = join(root, ".sitebuilder/cache.bin");
  writeFileSync(file, readFileSync(file, "latin1").replace("<p>", "<q>"), "latin1");
  expect(await cached(root)).toBe(0);
});

test("a page that reads the environment is never stale", async () => {
  const root = project({ "src/site/env.txt.eta": "<%= process.env.GREETING %>" });
  await cached(root, [], { GREETING: "one" });
  write(root, { "src/site/new.md": "new" });
  expect(await cached(root, [], { GREETING: "two" })).toBeGreaterThan(0);
  expect(readFileSync(join(root, "dist/env.txt"), "utf8")).toBe("two");
});

test.each([
  ["by a name from package.json", 'import { price } from "#lib/price.ts";', "price"],
  [
    "by a computed name, in mid-build",
    'let price; const name = "./own/price" + ".ts";',
    "price",
    "async beforeBuild() { ({ price } = await import(name)); },",
  ],
])(
  "a helper imported %s is never stale, nor is the environment that it reads",
  async (_, head, call, hook = "") => {
    const root = project({ "src/site/p.txt.eta": "<%= cost() %>" });
    const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const plugin = `builder.use({ version: 1, ${hook} initialize: (b) => b.addHelper("cost", () => ${call}(), { pure: true }) });`;
    write(root, {
      "package.json": JSON.stringify({ ...manifest, imports: { "#lib/*": "./own/*" } }),
      "index.ts": head + readFileSync(join(root, "index.ts"), "utf8").replace("\nrun(", `${plugin}\nrun(`),
    });
    for (const [amount, CURRENCY] of [
      [1, "a"],
      [2, "a"],
      [2, "b"],
    ]) {
      write(root, { "own/price.ts": `export const price = () => ${amount} + process.env.CURRENCY;` });
      await cached(root, [], { CURRENCY });
      expect(readFileSync(join(root, "dist/p.txt"), "utf8")).toBe(amount + CURRENCY);
    }
  },
);

test("the launcher keeps its bundle between runs, and never runs stale code", async () => {
  const root = project({ "own/word.js": 'export default "one"' });
  rmSync(join(root, "node_modules"));
  mkdirSync(join(root, "node_modules"));
  for (const name of readdirSync(join(REPOSITORY, "node_modules")).filter((name) => name[0] !== "."))
    symlinkSync(join(REPOSITORY, "node_modules", name), join(root, "node_modules", name));
  write(root, {
    "index.ts":
      'import "sitebuilder/plugins"; import word from "./own/word"; console.log(word, /bundled-entry/.test(new Error().stack))',
  });
  const said = async (changes) => {
    write(root, changes);
    return [
      (await cli(root, [])).stdout.trim(),
      statSync(join(root, "node_modules/.cache/sitebuilder/program.bin")).ino,
    ];
  };
  const first = await said({});
  expect([first[0], await said({})]).toEqual(["one true", first]);
  expect((await said({ "own/word.js": 'export default "two"' }))[0]).toBe("two true");
  expect((await said({ "own/word.ts": 'export default "new"' }))[0]).toBe("new true");
});
