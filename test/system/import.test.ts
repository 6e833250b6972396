import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open } from "../support/edge.ts";
import { OLD_SITES } from "../support/oldSites.ts";
import { cli, exec, filesIn, project } from "../support/project.ts";
import { write } from "../support/site.ts";

const COMMANDS = {
  Jekyll: (out) => ["jekyll", "build", "--disable-disk-cache", "--destination", out],
  Hugo: (out) => ["hugo", "--noBuildLock", "--destination", out],
  Eleventy: (out) => ["eleventy", "--output", out],
};
const idsIn = (feed) => [...feed.matchAll(/<(?:id|guid)>(https[^<]+)/g)].map(([, id]) => decodeURI(id));

test.each(Object.keys(OLD_SITES))("%s: every URL that the generator gives still answers", async (name) => {
  const root = project();
  write(join(root, "old"), OLD_SITES[name]);
  expect(await cli(root, ["import", "old", "--src", "new"])).toMatchObject({ code: 0, stderr: "" });
  expect(await cli(root, ["build", "--src", "new"])).toMatchObject({ code: 0, stderr: "" });
  const real = await exec(join(root, "old"), COMMANDS[name.split(",")[0]](join(root, "real")), {
    TZ: "UTC",
    LANG: "C.UTF-8",
  });
  expect(real.code, real.stderr).toBe(0);

  const get = open(readFileSync(join(root, ".sitebuilder/policy.yml"), "utf8"));
  const files = filesIn(join(root, "real"));
  const statusAt = (url) => {
    const { status, headers } = get(url);
    return status === 301 ? get(headers.location).status : status;
  };
  const urls = Object.keys(files)
    .filter((path) => !/.sitemap\.xml$/.test(path))
    .map((path) => encodeURI(`/${path}`.replace(/index\.html$/, "")));
  expect(urls.length).toBeGreaterThan(7);
  expect(urls.filter((url) => statusAt(url) !== 200)).toEqual([]);
  expect(Object.keys(filesIn(join(root, "dist"))).join()).not.toMatch(/hidden|wip|idea|notes\.txt|none/);

  const oldIds = idsIn(
    Buffer.from(files["feed.xml"] ?? files["posts/index.xml"] ?? "", "latin1").toString(),
  ).filter((id) => !id.endsWith("feed.xml"));
  expect(idsIn(get("/feed.xml").text)).toEqual(expect.arrayContaining(oldIds));
});
