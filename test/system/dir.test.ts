import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { MKDOCS } from "../support/builtFolder.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { ask, basic, open } from "../support/edge.ts";
import { devServer, eventually, exec, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

const SITEBUILDER = [process.execPath, join(REPOSITORY, "bin/sitebuilder.js")];

function folderWith(files) {
  const root = scratch();
  write(root, files);
  return root;
}

test("it deploys from a folder with no project, and says what it left out", async () => {
  const fake = await fakeNgrok({ free: true });
  const root = folderWith({ "index.ts": "throw new Error('not ours')", "secret.txt": "secret" });
  write(join(root, "out"), {
    ...MKDOCS,
    ".env": "secret",
    ".git/config": "secret",
    "drafts/a.html": "secret",
  });
  symlinkSync("../secret.txt", join(root, "out/outside.txt"));
  symlinkSync(".env", join(root, "out/renamed.txt"));
  symlinkSync("search", join(root, "out/inside"));
  const { code, stdout, stderr } = await exec(
    root,
    [...SITEBUILDER, "deploy", "--dir", "out", "--exclude", "drafts"],
    fake.env,
  );
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(
    /hidden: 3; excluded: 1; links that lead out of it or nowhere: 1.*--exclude "\*\.map".*Deployed to/s,
  );
  expect([
    fake.endpoints[0].traffic_policy.includes("secret"),
    ask(fake, "/inside/search_index.json").status,
  ]).toEqual([false, 200]);
  expect(readdirSync(root).sort()).toEqual([".sitebuilder", "index.ts", "out", "secret.txt"]);
});

describe("a login", () => {
  const build = async (args, env = {}, files = {}) => {
    const root = folderWith({ "index.html": "home", ...files });
    const result = await exec(root, [...SITEBUILDER, "build", "--dir", ".", ...args], env);
    return {
      ...result,
      edge: (options?) => open(readFileSync(join(root, ".sitebuilder/policy.yml"), "utf8"), options),
    };
  };

  test("comes from flags for OAuth", async () => {
    const { edge } = await build([
      "--oauth",
      "google",
      "--allow",
      "a.example, ann@b.example",
      "--allow",
      "@c.example",
    ]);
    const emails = ["x@a.example", "ann@b.example", "x@c.example", "x@b.example"];
    expect(emails.map((email) => edge({ email })("/").status)).toEqual([200, 200, 200, 403]);
  });

  test("comes from the environment for a password, which no message shows", async () => {
    const { edge, stdout, stderr } = await build([], { SITEBUILDER_PASSWORD: "${open} sesame" });
    expect([edge()("/").status, edge()("/", basic("guest:${open} sesame")).text]).toEqual([401, "home"]);
    expect(stdout + stderr).not.toContain("sesame");
  });

  test("in config.ts covers the whole folder, and that file is not served", async () => {
    const config =
      'export default { plugins: { ngrok: { access: { basicAuth: { credentials: ["a:password"] } } } } };';
    const get = (await build([], {}, { "config.ts": config })).edge();
    expect([get("/").status, get("/config.ts", basic("a:password")).status]).toEqual([401, 404]);
  });

  test.each([
    [["--password=sesame123"], {}, /^(?!.*sesame).*SITEBUILDER_PASSWORD/s],
    [["--oauth", "google"], {}, /needs --allow/],
    [["--oauth", "gogle", "--allow", "anyone"], {}, /provider.*google/],
    [[], { SITEBUILDER_PASSWORD: "" }, /SITEBUILDER_PASSWORD: is empty, undefined or null/],
  ])("that is incomplete stops the build: %j %j", async (args, env, message) => {
    expect(await build(args, env)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});

test("dev follows the folder as its generator rewrites it, or deletes it and starts again", async () => {
  const root = folderWith({ "out/index.html": "first" });
  const dev = await devServer(root, [...SITEBUILDER, "dev", "--dir", "out", "--port", "0"]);
  for (const text of ["second", "third", "fourth"]) {
    if (text === "third") rmSync(join(root, "out"), { recursive: true });
    mkdirSync(join(root, "out"), { recursive: true });
    write(root, { "out/index.html": text });
    await eventually(async () => expect(await dev.text("/")).toContain(text));
  }
});

test("the action's deploy step takes its inputs as text, and stops if the password's secret is missing", async () => {
  const fake = await fakeNgrok({ free: true });
  const root = folderWith({ "my $(site)/index.html": "home", "my $(site)/a.js.map": "{}" });
  const action = parse(readFileSync(join(REPOSITORY, "action.yml"), "utf8"));
  const { env, run } = action.runs.steps.at(-1);
  const step = (given) => {
    const inputs = {
      dir: "my $(site)",
      "api-key": fake.env.NGROK_API_KEY,
      url: fake.url,
      login: "password",
      ...given,
    };
    const valueFor = (text) =>
      text.replace(
        /\$\{\{ inputs\.(\S+) \}\}/,
        (_, name) => inputs[name] ?? action.inputs[name].default ?? "",
      );
    const variables = Object.fromEntries(Object.entries(env).map(([name, text]) => [name, valueFor(text)]));
    return exec(root, ["bash", "-eo", "pipefail", "-c", run], {
      ...variables,
      NGROK_API_URL: fake.apiUrl,
      GITHUB_ACTION_PATH: REPOSITORY,
    });
  };
  expect([(await step({})).code, fake.endpoints]).toEqual([1, []]);
  expect(
    (await step({ password: "open sesame", exclude: "*.map\nother\n", flags: "--layout packed" })).code,
  ).toBe(0);
  expect(["/", "/a.js.map"].map((path) => ask(fake, path, basic("guest:open sesame")).status)).toEqual([
    200, 404,
  ]);
});
