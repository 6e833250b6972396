// What SiteBuilder writes never replaces or removes what is the user's, and secrets never land where they are published.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CachePlugin, FolderPlugin, NgrokPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { problems, site, write } from "../../support/site.ts";

const PLACES = [
  ["src/site/about.md", /would be published/],
  ["src/public/new.yml", /would be published/],
  ["dist/new.yml", /would be published/],
  ["notes.txt", /did not write/],
];

test.each(
  PLACES.flatMap((place) => [
    ["policy", ...place],
    ["cache", ...place],
  ]),
)("the %s is refused at %s", async (what, path, message) => {
  const { root, builder } = site({ "site/about.md": "mine" });
  write(root, { "notes.txt": "mine" });
  const file = join(root, path);
  builder.use([
    what === "policy" ? new NgrokPlugin({ policyFile: file }) : new CachePlugin({ file }),
    new FolderPlugin({ out: join(root, "dist") }),
  ]);
  expect((await problems(builder.build()))[0].message).toMatch(message);
  expect(existsSync(file) && readFileSync(file, "utf8")).toBe(path.includes("new") ? false : "mine");
});

function withFolder(files) {
  const made = site({ "site/index.md": "", ...files });
  const out = join(made.root, "dist");
  made.builder.use(new FolderPlugin({ out }));
  return { ...made, out };
}

test("a file of the user's that equals the site's outlives it", async () => {
  const { out, outputs } = withFolder({ "public/CNAME": "a.example" });
  write(out, { CNAME: "a.example" });
  await outputs();
  await outputs({ "public/CNAME": null });
  expect(readFileSync(join(out, "CNAME"), "utf8")).toBe("a.example");
});

test("a running build's lock is respected, and a killed one's is not", async () => {
  const { out, outputs } = withFolder({});
  write(out, { ".sitebuilder-lock": String(process.ppid) });
  expect((await problems(outputs()))[0].message).toMatch(/another build is writing/);
  write(out, { ".sitebuilder-lock": "999999999" });
  await outputs();
  expect([existsSync(join(out, "index.html")), existsSync(join(out, ".sitebuilder-lock"))]).toEqual([
    true,
    false,
  ]);
});

test("a killed build's half-written file is removed, and a running one's is not", async () => {
  const { root, builder } = site({ "site/index.md": "" });
  const drafts = [999999999, process.ppid].map((pid) => `out/policy.yml.${pid}.tmp`);
  write(root, Object.fromEntries(drafts.map((path) => [path, ""])));
  await builder.use(new NgrokPlugin({ policyFile: join(root, "out/policy.yml") })).build();
  expect(drafts.map((path) => existsSync(join(root, path)))).toEqual([false, true]);
});
