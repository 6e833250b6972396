import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, exec, project, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

function oldSite() {
  const from = scratch();
  write(from, { "mkdocs.yml": "site_name: Old", "docs/index.md": "# Moved in" });
  return from;
}

test("an import takes the sample's place", async () => {
  const root = project();
  expect(await cli(root, ["import", oldSite()])).toMatchObject({ code: 0, stderr: "" });
  expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
  expect(readFileSync(join(root, "dist/index.html"), "utf8")).toContain("Moved in");
  expect(existsSync(join(root, "dist/blog"))).toBe(false);
});

test.each([[[]], [[["init"]]]])(
  "after %j, an import to another folder is what the project builds",
  async (before) => {
    const here = scratch();
    for (const args of [...before, ["import", oldSite(), "--src", "moved"]])
      expect(await exec(here, ["node", join(REPOSITORY, "bin/sitebuilder.js"), ...args])).toMatchObject({
        code: 0,
      });
    expect(readFileSync(join(here, "config.ts"), "utf8")).toContain('src: "moved"');
    expect(JSON.parse(readFileSync(join(here, "package.json"), "utf8")).scripts.dev).toBe("sitebuilder dev");
  },
);

test("a sample that was edited is never replaced", async () => {
  const root = project({ "src/site/live.md": "Mine" });
  expect(await cli(root, ["import", oldSite()])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("files of your own"),
  });
  expect(readFileSync(join(root, "src/site/live.md"), "utf8")).toBe("Mine");
});
