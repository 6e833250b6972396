// The guard, the supplied workflow and the first deploy, through the real command.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { fakeNgrok } from "../support/deploy.ts";
import { ask } from "../support/edge.ts";
import { cli, exec, project, REPOSITORY } from "../support/project.ts";

const read = (path) => readFileSync(join(REPOSITORY, path), "utf8");

test("a first deploy to a free account says little, and shows no refused attempt", async () => {
  const fake = await fakeNgrok({ free: true });
  const { code, stdout, stderr } = await cli(project(), ["deploy"], fake.env);
  expect([code, stderr, fake.writes.length]).toEqual([0, "", 2]);
  expect(stdout.trim().split("\n").length).toBeLessThanOrEqual(10);
  expect(stdout).not.toMatch(/ERR_NGROK|rules layout|refused/);
  expect((await cli(REPOSITORY, ["--version"])).stdout.trim()).toBe(JSON.parse(read("package.json")).version);
});

test.each([
  ["supplied workflow", () => parse(read(".github/workflows/deploy.yml")).jobs.deploy],
  [
    "preview recipe",
    () => parse(/```yaml\n(name: Preview.*?)```/s.exec(read("docs/team.md"))[1]).jobs.preview,
  ],
])("the %s passes the password on, and does not open the site once that secret is gone", async (_, job) => {
  const [fake, root] = [await fakeNgrok(), project({}, null)];
  const { run, env } = job().steps.find(({ run = "" }) => run.includes("npm run"));
  const deploy = (secrets) => {
    const filled = Object.entries(env).map(([name, text]) => [
      name,
      secrets[/secrets\.(\w+)/.exec(text)?.[1]] ?? "",
    ]);
    return exec(root, ["bash", "-ec", run.replace(/\$\{\{.*/, "deploy")], {
      ...Object.fromEntries(filled),
      ...fake.env,
    });
  };
  expect((await deploy({ SITEBUILDER_PASSWORD: "open sesame" })).code).toBe(0);
  expect([await deploy({}), ask(fake, "/").status]).toMatchObject([
    { code: 1, stderr: expect.stringMatching(/whole live site is behind a login/) },
    401,
  ]);
});
