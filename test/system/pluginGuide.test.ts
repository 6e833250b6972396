import { join } from "node:path";
import { expect, test } from "vitest";
import { examples } from "../support/docs.ts";
import { exec, project, REPOSITORY } from "../support/project.ts";

const guide = examples("plugins.md", "ts");

test("the guide's examples pass the type checker", async () => {
  const root = project(Object.fromEntries(guide.map((code, n) => [`plugins/example${n}.ts`, code])));
  expect(guide).toHaveLength(6);
  expect(await exec(root, [join(REPOSITORY, "node_modules/.bin/tsc")])).toMatchObject({
    code: 0,
    stdout: "",
  });
});

test("the guide's test of readingTime passes", async () => {
  const root = project(
    { "readingTime.ts": guide[0], "readingTime.test.ts": examples("plugins.md", "js")[0] },
    null,
  );
  const { code, stdout } = await exec(root, [
    join(REPOSITORY, "node_modules/.bin/tsx"),
    "--test",
    "readingTime.test.ts",
  ]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("pass 1")]);
});
