import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { edgeError } from "../support/FakeNgrok.ts";
import { cli, project } from "../support/project.ts";

test("an unverified deploy says so last, and in the job summary", async () => {
  const fake = await fakeNgrok({ tamper: () => edgeError(725, 403) });
  const root = project({}, null);
  const summary = join(root, "summary.md");
  const { code, stdout } = await cli(root, ["deploy"], { ...fake.env, GITHUB_STEP_SUMMARY: summary });
  expect([code, stdout.trim().split("\n").at(-1)]).toEqual([
    0,
    expect.stringMatching(/not verified.*bandwidth/),
  ]);
  expect(stdout + readFileSync(summary, "utf8")).toMatch(/^(?!.*Deployed).*### SiteBuilder.*not verified/s);
});
