import { join } from "node:path";
import { expect, test } from "vitest";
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
    expect.arrayContaining(["index.ts", "src/site/index.eta", ".github/workflows/deploy.yml"]),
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
