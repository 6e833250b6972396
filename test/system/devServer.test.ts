import { once } from "node:events";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { listen } from "../support/FakeNgrok.ts";
import { cli, devServer, eventually, project } from "../support/project.ts";
import { write } from "../support/site.ts";

const shows = (dev, path, expected) => eventually(async () => expect(await dev.text(path)).toMatch(expected));

test("dev serves the policy, and neither writes nor deploys", async () => {
  const fake = await fakeNgrok();
  const root = project({ "src/site/city.md": "${conn.geo.city}" });
  const dev = await devServer(root, undefined, fake.env);
  const redirect = await fetch(`${dev.url}/blog?a=1`, { redirect: "manual" });
  expect([redirect.status, redirect.headers.get("location")]).toEqual([301, "/blog/?a=1"]);
  expect((await fetch(`${dev.url}/nowhere`)).status).toBe(404);
  expect(await dev.text("/city/")).toMatch(/<p>Lisbon<\/p>.*reload\.js/s);
  expect([fake.calls, existsSync(join(root, "dist"))]).toEqual([[], false]);

  await cli(root, ["build"]);
  expect(readFileSync(join(root, ".sitebuilder/policy.yml"), "utf8")).not.toContain("reload.js");
});

test("it follows additions, atomic saves, renames and deletions, and outlives an error", async () => {
  const root = project();
  const site = join(root, "src/site");
  const dev = await devServer(root);
  write(site, { "new/deep/a.md": "first" });
  await shows(dev, "/new/deep/a/", /first/);
  for (const text of ["second", "third"]) {
    write(site, { "new/deep/a.md~": text });
    renameSync(join(site, "new/deep/a.md~"), join(site, "new/deep/a.md"));
    await shows(dev, "/new/deep/a/", text);
  }
  renameSync(join(site, "new"), join(site, "moved"));
  await shows(dev, "/moved/deep/a/", /third/);

  write(site, { "moved/deep/a.md": "\n\n<%= broken %>" });
  await shows(dev, "/", /src\/site\/moved\/deep\/a\.md:3/);
  expect(dev.stderr).toContain("src/site/moved/deep/a.md:3");
  write(site, { "moved/deep/a.md": null });
  await eventually(async () => expect((await fetch(`${dev.url}/moved/deep/a/`)).status).toBe(404));
});

test("it restarts when the settings or a plugin change, even after they were broken", async () => {
  const root = project({ "src/site/city.md": "${conn.geo.city} <%= slugify('A B') %>" }, null);
  const dev = await devServer(root);
  write(root, { "config.ts": "export default {" });
  await eventually(() => expect(dev.stderr).toContain("config.ts"));
  write(root, { "config.ts": 'export default { plugins: { ngrok: { sampleGeo: { city: "Oslo" } } } };' });
  await shows(dev, "/city/", /Oslo a-b/);
  write(root, { "lib/util/slug.ts": 'export const slugify = (text) => "x" + text;' });
  await shows(dev, "/city/", /Oslo xA B/);
});

test("a busy port gets a clear message", async () => {
  const { url, close } = await listen(() => {});
  onTestFinished(close);
  const { code, stderr } = await cli(project(), ["dev", "--port", new URL(url).port]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: port \d+ is already in use\n.*--port/)]);
});

test("it reads .env anew however that is saved, answers only to localhost, and repeats no warning", async () => {
  const root = project({
    ".env": "BUILD_DRAFTS=false",
    "src/site/wip.md": "---\ndraft: true\n---\nUnfinished",
    "src/site/a.md": "[a](/gone-1/)",
  });
  const dev = await devServer(root);
  write(root, { "src/site/b.md": "[b](/gone-2/)" });
  await eventually(() => expect(dev.stderr.match(/gone-\d/g)).toEqual(["gone-1", "gone-2"]));
  const [response] = await once(get(dev.url, { headers: { host: "other.example" } }), "response");
  expect([response.resume().statusCode, await dev.text("/wip/")]).toEqual([
    403,
    expect.not.stringContaining("Unfinished"),
  ]);
  write(root, { ".env": Buffer.from("\ufeff  \r\nBUILD_DRAFTS=TRUE\r\n", "utf16le") });
  await shows(dev, "/wip/", /Unfinished/);
});
