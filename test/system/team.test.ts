// What a team runs from day to day: token, check, and the Action with its previews.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { fakeNgrok } from "../support/deploy.ts";
import { gitIn } from "../support/git.ts";
import { devServer, exec, filesIn, REPOSITORY } from "../support/project.ts";
import { page, scratch, write } from "../support/site.ts";

const COMMAND = [process.execPath, join(REPOSITORY, "bin/sitebuilder.js")];
const LOGIN =
  "access:\n  oauth: { provider: google, allow: { domains: [example.com] } }\n  scope: site\n  groups: { hr: { emails: [ann@example.com] } }\n";
const HANDBOOK = {
  "docs/_site.yaml": LOGIN,
  "docs/index.md": "# Home",
  "docs/hr/_defaults.yaml": "private: hr",
  "docs/hr/pay.md": "# Pay",
};

function repository(files) {
  const root = scratch();
  const git = gitIn(root);
  const commit = (date) =>
    [
      ["add", "."],
      ["commit", "-m", "a"],
    ].map((args) => git(date, ...args));
  write(root, files);
  git("2019-01-01", "init", "-b", "main");
  git("2019-01-01", "remote", "add", "origin", "https://github.com/example/handbook");
  commit("2019-05-06");
  return { root, git, commit, run: (args, env?) => exec(root, [...COMMAND, ...args], env) };
}

test("the line that token prints lets that token read the handbook under dev", async () => {
  const { root, run } = repository(HANDBOOK);
  const { stdout } = await run(["token", "pay-bot", "--reads", "hr"]);
  const [token, line] = stdout.match(/(?<=^ {2}).*/gm);
  write(root, { "docs/_site.yaml": `markdownTwins: true\n${LOGIN}  tokens:\n    ${line}` });
  const dev = await devServer(root, [...COMMAND, "dev", "--docs", "docs", "--port", "0"]);
  const get = (path, bearer = token) =>
    fetch(dev.url + path, { headers: { authorization: `Bearer ${bearer}` }, redirect: "manual" });
  const [twin] = (await (await get("/llms.txt")).text()).match(/(?<=localhost:\d+)\/[^)]*pay[^)]*/g);
  expect([twin, await (await get(twin)).text()]).toEqual(["/hr/pay.md", "# Pay\n"]);
  expect([(await get("/")).status, (await get(twin, "wrong")).status]).toEqual([403, 401]);
});

test("check needs no secret, writes nothing, and fails on a broken link, as an annotation", async () => {
  const fake = await fakeNgrok();
  const config =
    'export default { plugins: { ngrok: { access: { scope: "site", basicAuth: { credentials: [`ann:${process.env.UNSET}`] } } } } };';
  const { root, run } = repository({
    "config.ts": config,
    "docs/index.md": "# Home",
    "docs/a, b.md": page("private: true", "# A"),
  });
  const before = Object.keys(filesIn(root));
  expect(await run(["check", "--docs", "docs"], fake.env)).toMatchObject({ code: 0, stderr: "" });
  expect([fake.calls, Object.keys(filesIn(root)).filter((path) => !path.includes("node_modules"))]).toEqual([
    [],
    before,
  ]);
  write(root, { "docs/a, b.md": "# A\n\n[x](#bookmark=id.abc)" });
  expect(await run(["check", "--docs", "docs"], { GITHUB_ACTIONS: "true" })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /^::error file=docs\/a%2C b.md,line=3::broken link: .* #bookmark=id.abc%0A/m,
    ),
  });
});

test("check lists what is due, old or unowned, and a page shows its owner, its history and a date that survives a move", async () => {
  const { root, run, git, commit } = repository({
    ".github/CODEOWNERS": "/docs/team/* @example/people lead@example.com # Who to ask\n",
    "docs/index.md": page("owner: Editors\nreviewBy: 2999-01-01", "# Home"),
    "docs/due.md": page("title: Due\nreviewBy: 2020-02-03"),
    "docs/team/deep/a.md": "# Deep",
    "notes/old.md": "# Old",
  });
  git("2020-01-01", "mv", "notes/old.md", "docs/between.md");
  commit("2020-01-01");
  git("2021-01-01", "mv", "docs/between.md", "docs/team/old.md");
  write(root, { "docs/index.md": page("owner: Editors", "# Home again") });
  commit(new Date().toISOString().slice(0, 10));
  expect(await run(["check", "--docs", "docs"])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^docs\/due.md:3: was due for review on 2020-02-03\n.*1 page to/),
  });
  const { pages } = JSON.parse(
    (await run(["check", "--docs", "docs", "--json", "--unowned", "--older-than", "365"])).stdout,
  );
  expect(
    pages
      .map(({ file, reasons, owners, updated }) => [file, String(reasons), String(owners), updated])
      .sort(),
  ).toEqual([
    ["docs/due.md", "review,old,unowned", "", "2019-05-06"],
    ["docs/team/deep/a.md", "old,unowned", "", "2019-05-06"],
    ["docs/team/old.md", "old", "@example/people,lead@example.com", "2019-05-06"],
  ]);
  await run(["build", "--docs", "docs"]);
  expect(filesIn(join(root, "dist"))["team/old/index.html"]).toMatch(
    /handbook\/commits\/main\/docs\/team\/old.md">History.*Owner: <bdi>@example\/people<.*May 6, 2019/,
  );
});

test.each([
  [
    "title: T\naccess:\n  oauth:\n    provider: gogle\n    allow: anyone",
    1,
    /docs\/_site.yaml:4: access.oauth.provider: /,
  ],
  [
    `${LOGIN}  paths:\n    "/a.b/**": hrr`,
    1,
    /docs\/_site.yaml:6: access.paths\["\/a.b\/\*\*"\]: there is no group/,
  ],
  ["linkCheck: { broken: error }", 1, /error: docs\/index.md:1: broken link/],
  ["linkCheck:\n  brokn: error", 1, /docs\/_site.yaml:2: linkCheck: /],
  ["title: T\nshardBytes: 5", 0, /docs\/_site.yaml:2: shardBytes: this has no effect here/],
  [LOGIN, 0, /SITEBUILDER_PASSWORD has no effect/],
])("_site.yaml with %j says so", async (settings, code, message) => {
  const { run } = repository({ "docs/_site.yaml": settings, "docs/index.md": "[a](gone.md)" });
  expect(await run(["build", "--docs", "docs"], { SITEBUILDER_PASSWORD: "long enough" })).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
});

const action = parse(readFileSync(join(REPOSITORY, "action.yml"), "utf8"));

test("the action deploys a preview, gives its address, stops one that opens a folder, and removes it on close", async () => {
  const fake = await fakeNgrok();
  const { root } = repository(HANDBOOK);
  const [summary, output] = ["summary", "output"].map((name) => join(scratch(), name));
  const step = async (inputs, event = "") => {
    const given = { docs: "docs", "api-key": fake.env.NGROK_API_KEY, url: fake.url, ...inputs };
    const { env, run } = action.runs.steps.at(-1);
    const filled = (text) =>
      text.replace(/\$\{\{ (\S+) \}\}/, (_, name) =>
        name.startsWith("inputs.")
          ? (given[name.slice(7)] ?? action.inputs[name.slice(7)].default ?? "")
          : name === "github.event.action"
            ? event
            : "",
      );
    for (const file of [summary, output]) writeFileSync(file, "");
    const variables = Object.fromEntries(Object.entries(env).map(([name, text]) => [name, filled(text)]));
    const runner = { GITHUB_ACTION_PATH: REPOSITORY, GITHUB_STEP_SUMMARY: summary, GITHUB_OUTPUT: output };
    const { code } = await exec(root, ["bash", "-eo", "pipefail", "-c", run], {
      ...variables,
      ...runner,
      NGROK_API_URL: fake.apiUrl,
    });
    return [code, readFileSync(output, "utf8"), fake.endpoints.length];
  };
  await step({});
  fake.endpoints[0].url = "https://live.example.com";
  const preview = { "preview-of": "live.example.com" };
  expect(await step({ command: "check", "api-key": "", url: "" })).toEqual([0, "", 1]);
  expect(await step(preview, "opened")).toEqual([0, `url=${fake.url}\n`, 2]);
  expect(readFileSync(summary, "utf8")).toContain(`Deployed to ${fake.url}`);
  write(root, { "docs/hr/_defaults.yaml": null });
  expect(await step(preview, "synchronize")).toEqual([1, "", 2]);
  expect([await step(preview, "closed"), fake.endpoints[0].url]).toEqual([
    [0, "", 1],
    "https://live.example.com",
  ]);
});

test("the workflow's empty secrets leave alone the keys that an earlier step has set", async () => {
  const { steps } = parse(readFileSync(join(REPOSITORY, ".github/workflows/deploy.yml"), "utf8")).jobs.deploy;
  const { env, run } = steps.find(({ name }) => name === "Deploy");
  const secrets = Object.fromEntries(
    Object.keys(env).map((name) => [name, name.endsWith("REGION") ? "auto" : ""]),
  );
  const script = `npm() { echo "$AWS_ACCESS_KEY_ID $AWS_REGION"; }\n${run}`;
  expect(
    (await exec(scratch(), ["bash", "-e", "-c", script], { AWS_ACCESS_KEY_ID: "earlier", ...secrets }))
      .stdout,
  ).toBe("earlier auto\n");
});

test("actionlint accepts the manual's workflows, with this action's inputs and outputs", async () => {
  const { root } = repository({
    "sitebuilder/action.yml": readFileSync(join(REPOSITORY, "action.yml"), "utf8"),
  });
  mkdirSync(join(root, ".github/workflows"), { recursive: true });
  const manual = Object.values(filesIn(join(REPOSITORY, "docs"))).join("\n");
  const workflows = manual.match(/(?<=^```yaml.*\n)(?:(?!```).*\n)*?jobs:\n(?:(?!```).*\n)*/gm);
  expect(workflows.length).toBeGreaterThanOrEqual(3);
  for (const [index, text] of [
    ...workflows,
    readFileSync(join(REPOSITORY, ".github/workflows/deploy.yml"), "utf8"),
  ].entries())
    write(root, {
      [`.github/workflows/${index}.yml`]: text.replaceAll("OWNER/sitebuilder@main", "./sitebuilder"),
    });
  expect(await exec(root, ["actionlint"])).toMatchObject({ code: 0, stdout: "" });
});
