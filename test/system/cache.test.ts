import { appendFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, exec, outputsOf, project, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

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
  const root = project({}, null);
  await cached(root);
  for (const file of ["config.ts", "lib/util/slug.ts", "package-lock.json"]) {
    appendFileSync(join(root, file), "\n");
    expect([file, await cached(root)]).toEqual([file, 0]);
  }
  const file = join(root, ".sitebuilder/cache.bin");
  const bytes = readFileSync(file);
  bytes[bytes.length - 100] ^= 1;
  writeFileSync(file, bytes);
  expect(await cached(root)).toBe(0);
});

test("a page that reads the environment is never stale", async () => {
  const root = project({ "src/site/env.txt.eta": "<%= process.env.GREETING %>" }, null);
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
    const root = project({ "src/site/p.txt.eta": "<%= cost() %>" }, null);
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

test("the launcher keeps its bundle, and never runs stale or damaged code", async () => {
  const root = join(scratch(), "member");
  write(root, {
    "index.ts":
      'await 0; import word from "./own/word"; console.log(word, /bundle.mjs/.test(new Error().stack))',
    "own/word.js": 'export default "one"',
    "node_modules/.keep": "",
  });
  const kept = () => {
    const folder = join(root, "node_modules/.cache/sitebuilder");
    return join(folder, readdirSync(folder)[0], "bundle.mjs");
  };
  const said = async (changes) => {
    write(root, changes);
    const { stdout } = await exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js")]);
    return [stdout.trim(), statSync(kept()).mtimeMs];
  };
  const first = await said({});
  expect([first[0], await said({})]).toEqual(["one true", first]);
  expect(await said({ "../pnpm-lock.yaml": "a workspace's" })).not.toEqual(first);
  writeFileSync(kept(), readFileSync(kept(), "latin1").replace('"one"', '"bad"'), "latin1");
  expect((await said({}))[0]).toBe("one true");
  expect((await said({ "own/word.js": 'export default "two"' }))[0]).toBe("two true");
  expect((await said({ "own/word.ts": 'export default "new"' }))[0]).toBe("new true");
});

test("V8's compiled code is kept, and made again if it is damaged", async () => {
  const root = scratch();
  write(root, { "src/site/index.md": "Home", "node_modules/.keep": "" });
  const built = async () => {
    await exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), "build", "--no-cache"]);
    const folder = join(root, "node_modules/.cache/sitebuilder");
    const file = join(folder, readdirSync(folder)[0], "bundle.mjs.bin");
    return { file, saved: statSync(file).mtimeMs, home: readFileSync(join(root, "dist/index.html"), "utf8") };
  };
  const first = await built();
  expect(await built()).toEqual(first);
  writeFileSync(first.file, readFileSync(first.file).fill(7, 5000, 50_000));
  const mended = await built();
  expect([mended.home, mended.saved > first.saved]).toEqual([first.home, true]);
});

test.each([
  ['(await import("node:os")).EOL.length > 0', true],
  [`new Function('import("node:os")')() === undefined`, true],
  ['import.meta.url.endsWith("/index.ts") && __dirname === process.cwd()', true],
  ['(await import(`./own/${"word"}.ts`)).default', false],
  ["(await import(process.env.OWN)).default", false],
  ['(await import("node:module")).createRequire(import.meta.url)("./own/word.ts").default', false],
  ['import.meta.resolve("./own/word.ts").endsWith("word.ts")', false],
])(
  "a project may use %s, and is bundled unless that would hide a module from it",
  async (code, isBundled) => {
    const root = scratch();
    write(root, {
      "index.ts": `console.log(${code}, /bundle.mjs/.test(new Error().stack)); export {}`,
      "own/word.ts": "export default true",
      "package.json": '{ "type": "module" }',
    });
    const { stdout } = await exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js")], {
      OWN: "./own/word.ts",
    });
    expect(stdout).toBe(`true ${isBundled}\n`);
  },
);

test.each([
  ["index.ts", "console.log((await import(process.env.OWN)).default)", 'export default "word"'],
  [
    "a file that index.ts imports",
    'import word from "./own/late.ts"; console.log(word)',
    'export default "word"',
  ],
  [
    "a file that index.ts finds as it runs",
    "import(process.env.OWN).then((own) => console.log(own.default))",
    'export default await "word"',
  ],
  [
    "no file, in a project that is CommonJS",
    "console.log(require(process.env.OWN).word)",
    'module.exports = { word: __filename && "word" }',
  ],
])("with no type in package.json, top-level await may be in %s", async (_, index, word) => {
  const root = scratch();
  write(root, {
    "index.ts": index,
    "own/word.ts": word,
    "own/late.ts": "export default (await import(`${process.cwd()}/own/word.ts`)).default",
    "package.json": "{}",
  });
  const { stdout } = await exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js")], {
    OWN: "./own/word.ts",
  });
  expect(stdout).toBe("word\n");
});

test("from its kept bundle, it still runs data modules anew", async () => {
  const root = project({ "src/site/p.txt.eta": "<%= it.data.word %>" }, null);
  for (const word of ["one", "two"]) {
    write(root, { "src/data/word.mjs": `export default "${word}"` });
    await cached(root);
    expect(readFileSync(join(root, "dist/p.txt"), "utf8")).toBe(word);
  }
});
