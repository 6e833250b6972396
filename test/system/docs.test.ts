import { join } from "node:path";
import { expect, test } from "vitest";
import { exec, filesIn, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

test("--docs . runs nothing and changes no file, and --src and --dir point to it", async () => {
  const root = scratch();
  const files = {
    "README.md": "# Tool",
    "docs/a.md": "A",
    "docs/b.md": "B",
    "config.ts": "throw 1",
    "index.ts": "throw 1",
  };
  write(root, files);
  const run = (...args) =>
    exec(root, [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), "build", ...args]);
  for (const _ of "12") expect(await run("--docs", ".")).toMatchObject({ code: 0, stderr: "" });
  expect(filesIn(root)).toMatchObject({
    ...files,
    "dist/docs/a/index.html": expect.stringContaining("<p>A</p>"),
  });
  write(root, { "config.ts": "export default { plugins: { ngrok: { access: {} } } }" });
  expect((await run("--docs", ".")).stderr).toContain("Move the access setting");
  write(root, { "config.ts": "export default { plugins: {} }" });
  expect((await run("--dir", "docs")).stderr).toContain("--docs docs");
});
