import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { exec, filesIn, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

test("init adds what is missing, and overwrites nothing", async () => {
  const root = scratch();
  const mine = { "config.ts": "mine", "src/site/404.md": "mine", ".gitignore": "mine\n" };
  write(root, { ...mine, "package.json": '{ "name": "a", "scripts": { "build": "make" } }' });
  const init = () => exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), "init"]);

  expect((await init()).stdout).toMatch(/Add to it: .*\.env.*kept +your "build" script/s);
  const files = filesIn(root);
  expect(files).toMatchObject(mine);
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining(["index.ts", "src/data/site.yaml", ".github/workflows/deploy.yml"]),
  );
  expect(JSON.parse(files["package.json"])).toMatchObject({
    name: "a",
    scripts: { build: "make", dev: "sitebuilder dev" },
  });

  await init();
  expect(filesIn(root)).toEqual(files);
});

test("init takes a template, and writes a workflow that fits the lock file", async () => {
  const root = scratch();
  write(root, { "bun.lock": "" });
  const init = (name) =>
    exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), "init", "--template", name]);
  expect((await init("dcos")).stderr).toMatch(/Did you mean "docs"/);
  expect((await init("docs")).stdout).toMatch(/bun add -D typescript @types\/node/);
  expect(filesIn(root)).toHaveProperty(["src/site/guide/index.md"]);
  expect(filesIn(root)[".github/workflows/deploy.yml"]).toMatch(
    /^(?!.*npm).*setup-bun.*bun install --frozen-lockfile.*bun run deploy/s,
  );
});

test("the workflow keeps the cache between runs, encrypted, and never the policy", async () => {
  const { steps } = parse(readFileSync(join(REPOSITORY, ".github/workflows/deploy.yml"), "utf8")).jobs.deploy;
  const stored = steps.find(({ uses }) => uses?.startsWith("actions/cache")).with.path;
  const step = (root, name, CACHE_KEY) =>
    exec(root, ["bash", "-ec", steps.find((step) => step.name === name).run], { CACHE_KEY });
  const kept = { ".sitebuilder/cache.bin": "private page", ".sitebuilder/images/a.image": "private picture" };
  const first = scratch();
  expect((await step(first, "Decrypt the cache", "key")).code).toBe(0);
  write(first, { ...kept, ".sitebuilder/policy.yml": "policy" });
  expect((await step(first, "Encrypt the cache", "key")).code).toBe(0);
  const bytes = readFileSync(join(first, stored));
  expect(bytes.includes("private")).toBe(false);

  for (const [key, expected] of [
    ["key", kept],
    ["another key", {}],
  ]) {
    const next = scratch();
    write(next, { [stored]: bytes });
    expect((await step(next, "Decrypt the cache", key)).code).toBe(0);
    expect(filesIn(next)).toEqual({ ...expected, [stored]: expect.anything() });
  }
});

test("a Node that can't require() an ES module is told which versions work", async () => {
  const { code, stderr } = await exec(scratch(), [
    process.execPath,
    "--no-experimental-require-module",
    join(REPOSITORY, "bin/sitebuilder.js"),
  ]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/22\.12.*20\.19/)]);
});

test("samples that were deleted stay gone", async () => {
  const root = scratch();
  const init = () => exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), "init"]);
  await init();
  rmSync(join(root, "src/site/blog"), { recursive: true });
  expect([
    (await init()).code,
    existsSync(join(root, "src/site/blog")),
    existsSync(join(root, "src/site/live.md")),
  ]).toEqual([0, false, true]);
});
