import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { examples } from "../support/docs.ts";
import { tarball, workingTree } from "../support/package.ts";
import { devServer, eventually, exec, outputsOf, project, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

async function run(cwd, command, env?) {
  const result = await exec(cwd, command, env);
  expect(result.code, `${command.join(" ")}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.stdout;
}

/** Builds under Node, and then both ways under Bun: as the script says, and on Bun's own runtime. */
async function expectSameBytesEverywhere(root) {
  await run(root, ["npm", "run", "build"], { TZ: "Pacific/Kiritimati" });
  const expected = outputsOf(root);
  for (const command of [
    ["bun", "run", "build"],
    ["bun", "--bun", "run", "build"],
  ]) {
    for (const folder of ["dist", ".sitebuilder"]) rmSync(join(root, folder), { recursive: true });
    await run(root, command, { TZ: "America/Los_Angeles" });
    expect(outputsOf(root)).toEqual(expected);
  }
  return expected;
}

async function expectDevToWork(root, command) {
  const dev = await devServer(root, command);
  const text = command.join(" ");
  write(root, { "src/site/new.md": text });
  await eventually(async () => expect(await dev.text("/new/")).toContain(text));
  rmSync(join(root, "src/site/new.md"));
}

/** The working tree as a repository of its own, with nothing built or installed. */
async function repository() {
  const root = workingTree();
  await run(root, ["git", "init"]);
  await run(root, ["git", "add", "."]);
  await run(root, [
    "git",
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-m",
    "All",
  ]);
  return `git+${pathToFileURL(root)}`;
}

test("a clone gives the same bytes under Node and Bun, in any time zone", () =>
  expectSameBytesEverywhere(project()));

test.each([
  ["a tarball", tarball, "commonjs"],
  ["a git URL", repository, "module"],
])("it installs from %s into an empty project, which then builds and previews", async (_, source, type) => {
  const root = scratch();
  write(root, { "package.json": JSON.stringify({ name: "site", type }) });
  await run(root, ["npm", "install", "--prefer-offline", "--no-audit", await source()]);
  await run(root, ["npx", "--no", "sitebuilder", "init"]);
  const clone = project();
  await run(clone, ["npm", "run", "build"]);
  expect(await expectSameBytesEverywhere(root)).toEqual(outputsOf(clone));
  // As init says, but for the compiler, which is taken from here.
  await run(root, ["npm", "install", "-D", "--prefer-offline", "--no-audit", "@types/node@20"]);
  write(
    root,
    Object.fromEntries(examples("plugins.md", "ts").map((code, n) => [`plugins/example${n}.ts`, code])),
  );
  await run(root, [join(REPOSITORY, "node_modules/.bin/tsc")]);
  await expectDevToWork(root, ["npm", "run", "dev", "--", "--port", "0"]);
  await expectDevToWork(root, ["bun", "--bun", "run", "dev", "--port", "0"]);
});
