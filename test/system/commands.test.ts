import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { KEY } from "../support/FakeNgrok.ts";
import { cli, filesIn, project, start } from "../support/project.ts";
import { page, write } from "../support/site.ts";

const config = (settings) => ({
  "config.ts": `export default ${JSON.stringify({ build: {}, plugins: {}, ...settings })};`,
});

test("the starter builds with no credentials and no warning, and says how to deploy", async () => {
  const root = project();
  const { code, stdout, stderr } = await cli(root, ["build"]);
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/Policy: \d+ rules.* kB.*Not deployed\. Set NGROK_API_KEY.*Built \d+ pages/s);
  expect(stdout).toContain("Full URLs start with http://localhost:8080");
  expect(
    ["dist/index.html", ".sitebuilder/policy.yml"].filter((file) => !existsSync(join(root, file))),
  ).toEqual([]);
});

test("flags choose the sources and the outputs, even for a single page", async () => {
  const root = project({ "one/site/index.md": "# Alone" });
  const result = await cli(root, [
    "build",
    "--src",
    "one",
    "--out",
    "www",
    "--policy",
    "p.yml",
    "--layout",
    "packed",
    "--quiet",
  ]);
  expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(filesIn(join(root, "www"))["index.html"]).toBe('<h1 id="alone">Alone</h1>\n');
  expect(readFileSync(join(root, "p.yml"), "utf8")).toContain("Status 200");
});

test("the starter deploys to the free plan, with its settings in .env, and is destroyed on a yes", async () => {
  const fake = await fakeNgrok({ free: true });
  const root = project({
    ".env": Object.entries(fake.env)
      .map((entry) => entry.join("="))
      .join("\n"),
  });
  await cli(root, ["build"], { npm_config_dry_run: "true" });
  expect(fake.writes).toEqual([]);

  const { code, stdout, stderr } = await cli(root, ["build"]);
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toContain(`Deployed to ${fake.url}`);
  expect(stdout).not.toContain(KEY);
  expect(stdout).not.toContain("Full URLs start with");
  expect(readFileSync(join(root, "dist/sitemap.xml"), "utf8")).toContain(`<loc>${fake.url}/</loc>`);
  expect(await (await fetch(`${fake.url}/blog/`)).text()).toBe(
    readFileSync(join(root, "dist/blog/index.html"), "utf8"),
  );

  expect((await cli(root, ["destroy"])).stderr).toMatch(/no answer.*--yes/s);
  expect((await cli(root, ["destroy"], {}, "n\n")).stdout).toMatch(/\[y\/N\] Kept/);
  await cli(root, ["destroy", "--yes", "--dry-run"]);
  expect(fake.endpoints).toHaveLength(1);
  await cli(root, ["destroy"], {}, "y\n");
  expect(fake.endpoints).toEqual([]);
});

test("all errors come at once, with no stack trace, and nothing is written or deployed", async () => {
  const fake = await fakeNgrok();
  const root = project({}, null);
  await cli(root, ["build"]);
  const before = [filesIn(join(root, "dist")), filesIn(join(root, ".sitebuilder"))];
  write(root, {
    "src/site/a.md": page("date: 2024-02-30"),
    "src/site/b.md": "\n<%= it.no.such %>",
    "src/site/c.md": "fine",
  });
  const { code, stderr } = await cli(root, ["deploy"], fake.env);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^error: src\/site\/a\.md:2: .*\n {2}.*\nerror: src\/site\/b\.md:2: .*\n {2}.*\n$/);
  expect([filesIn(join(root, "dist")), filesIn(join(root, ".sitebuilder"))]).toEqual(before);
  expect(fake.calls).toEqual([]);
});

test.each([
  [["deploy"], {}, {}, /NGROK_API_KEY and NGROK_ENDPOINT_URL are not set/],
  [["build"], { NGROK_API_KEY: KEY }, {}, /NGROK_ENDPOINT_URL is not set/],
  [["build", "--dryrun"], {}, {}, /Did you mean "--dry-run"/],
  [["biuld"], {}, {}, /Did you mean "build"/],
  [["build", "--layout", "pakced"], {}, {}, /Did you mean "packed"/],
  [["build", "--src"], {}, {}, /--src needs a value/],
  [["build", "--out", "."], {}, {}, /overlaps the sources/],
  [["build"], {}, config({ build: { scr: "src" } }), /Did you mean "src"/],
  [["build"], {}, config({ plugins: { ngork: {} } }), /Did you mean "ngrok"/],
  [["build"], {}, config({ plugins: { ngrok: { shardbytes: 1 } } }), /Did you mean "shardBytes"/],
  [["build"], {}, { "config.ts": "\nexport default missing;" }, /config\.ts:2: missing is not defined/],
])("a mistake is explained: %j %#", async (args, env, files, expected) => {
  const root = project(files, null);
  const { code, stderr } = await cli(root, args, env);
  expect([code, existsSync(join(root, "dist"))]).toEqual([1, false]);
  expect(stderr).toMatch(expected);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each(["./plugins/Mine", "./plugins/Mine.ts"])("a hand-written plugin loads as %s", async (specifier) => {
  const root = project(
    {
      "plugins/Mine.ts": `import { Page, SiteBuilder } from '../lib/SiteBuilder';
      export default class Mine {
        version = "1";
        afterBuildPage(page: Page, builder: SiteBuilder) { if (page.url === "/") page.output = "mine"; }
      }`,
    },
    null,
  );
  const entry = readFileSync(join(root, "index.ts"), "utf8").replace(
    "\nrun(",
    "builder.use(new Mine());\nrun(",
  );
  write(root, { "index.ts": `import Mine from "${specifier}";\n${entry}` });
  expect((await cli(root, ["build"])).stderr).toBe("");
  expect(readFileSync(join(root, "dist/index.html"), "utf8")).toBe("mine");
});

test("many warnings of a kind are grouped, and a log does not name a private file", async () => {
  const links = Array.from({ length: 8 }, (_, n) => `[a](/gone-${n}/)`).join("\n");
  const access = { basicAuth: { credentials: ["a:password"] } };
  const root = project(
    {
      "src/site/a.md": links,
      "src/site/hush.md": page("private: true", "[a](/nowhere/)"),
      ...config({ plugins: { ngrok: { access } } }),
    },
    null,
  );
  expect((await cli(root, ["build"])).stderr).toMatch(
    /^(?!.*(hush|gone-5)).*gone-4.*and 3 more, 8 in all.*1 about private files/s,
  );
  expect((await cli(root, ["build", "--verbose"])).stderr).toMatch(/gone-7.*hush/s);
});

test("doctor prints its table, and on Ctrl-C removes what it made", async () => {
  const fake = await fakeNgrok({ free: true });
  const root = project();
  expect(await cli(root, ["doctor"], fake.env)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Rules in a policy +5/),
  });
  const running = start(root, [process.execPath, "bin/sitebuilder.js", "doctor"], fake.env);
  fake.fault = () => void (fake.endpoints.length && running.child.kill("SIGINT"));
  expect([(await once(running.child, "close"))[0], fake.endpoints, existsSync(join(root, "dist"))]).toEqual([
    130,
    [],
    false,
  ]);
});

test("with no index.ts it builds what the starter's does, and config.ts can turn a plugin off", async () => {
  const root = project();
  await cli(root, ["build"]);
  const withIndex = filesIn(join(root, "dist"));
  write(root, { "index.ts": null, "config.ts": null });
  expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
  expect(filesIn(join(root, "dist"))).toEqual(withIndex);
  write(root, { "config.ts": "export default { plugins: { sitemap: false } }" });
  await cli(root, ["build"]);
  expect([withIndex, filesIn(join(root, "dist"))].map((files) => "sitemap.xml" in files)).toEqual([
    true,
    false,
  ]);
});

test.each([
  ['console.log("Hello via Bun!")', "build", 1],
  ['import { SiteBuilder } from "sitebuilder"; await new SiteBuilder().build();', "deploy", 1],
  ['import { SiteBuilder } from "sitebuilder"; await new SiteBuilder().build();', "build", 0],
])("an index.ts that never calls run is told so: %s, under %s", async (source, command, code) => {
  const result = await cli(project({ "index.ts": source }, null), [command]);
  expect(result).toMatchObject({ code, stderr: expect.stringContaining("index.ts never calls run") });
});

test("a plugin that throws is named by its own file, and a config.ts in UTF-16 by its cause", async () => {
  const root = project(
    { "mine/broken.ts": "export default {\n  version: 1,\n  afterBuildPage: (page) => page.a.b,\n};" },
    null,
  );
  const index = readFileSync(join(root, "index.ts"), "utf8");
  write(root, {
    "index.ts": `import broken from "./mine/broken.ts";\n${index.replace("run(builder", "builder.use(broken);\nrun(builder")}`,
  });
  expect((await cli(root, ["build"])).stderr).toMatch(/^error.*\n {2}It threw at mine\/broken.ts:3\n$/);
  write(root, { "config.ts": Buffer.from("\ufeffexport default {};", "utf16le") });
  expect(await cli(root, ["build"])).toMatchObject({ code: 1, stderr: expect.stringContaining("UTF-16") });
});
