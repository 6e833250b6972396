import fs, { existsSync, mkdirSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { FolderPlugin, MinifyCssPlugin } from "sitebuilder/plugins";
import { expect, onTestFinished, test, vi } from "vitest";
import { filesIn } from "../../support/project.ts";
import { binary, page, problems, site, write } from "../../support/site.ts";

const MANIFEST = ".sitebuilder-manifest.json";

function folderSite(files, out = "dist") {
  const made = site({ "site/index.html": "home", ...files });
  const dist = join(made.root, out);
  made.builder.use(new FolderPlugin({ out: dist }));
  const written = () => Object.keys(filesIn(dist)).filter((path) => path !== MANIFEST);
  return { ...made, dist, written };
}

test("pages, assets and redirect pages are written as built", async () => {
  const { dist, outputs, said } = folderSite({
    'site/a&".html': page("alias: [old, old.php]", "${req.method}"),
    "site/404.md": "${req.method}",
    "public/a.bin": binary(9),
  });
  await outputs();
  const redirect = expect.stringContaining('content="0; url=/a&amp;%22/"');
  expect(filesIn(dist)).toMatchObject({
    "index.html": "home",
    'a&"/index.html': "${req.method}",
    "a.bin": binary(9).toString("latin1"),
    "old/index.html": redirect,
    "old.php": redirect,
    "404.html": expect.any(String),
  });
  expect(said.filter((line) => line.includes("can't run"))).toHaveLength(1);
});

test("only stale files that it wrote are removed, and unchanged ones are not touched", async () => {
  const { dist, outputs, written } = folderSite({
    "site/a/b.md": "",
    "site/c.md": "",
    "public/swap": "",
    "site/back.md": "",
  });
  await outputs();
  write(dist, { "mine.txt": "", "c/mine.txt": "" });
  utimesSync(join(dist, "index.html"), 1, 1);
  await outputs({
    "site/a/b.md": null,
    "site/c.md": null,
    "public/swap": null,
    "site/swap.md": "",
    "site/back.md": null,
    "public/back": "",
  });
  expect(written()).toEqual(["back", "c/mine.txt", "index.html", "mine.txt", "swap/index.html"]);
  expect([existsSync(join(dist, "a")), statSync(join(dist, "index.html")).mtimeMs]).toEqual([false, 1000]);
});

test("a format 1 manifest is read, and can't reach outside the folder", async () => {
  const { root, dist, outputs, written } = folderSite({});
  const files = ["stale.txt", "../keep/a.txt", "link/a.txt", join(root, "keep/a.txt")];
  write(root, {
    "keep/a.txt": "",
    "dist/stale.txt": "",
    [`dist/${MANIFEST}`]: JSON.stringify({ format: 1, files }),
  });
  symlinkSync("../keep", join(dist, "link"));
  await outputs();
  expect([written().includes("stale.txt"), existsSync(join(root, "keep/a.txt"))]).toEqual([false, true]);
});

test("a damaged manifest removes nothing, and a newer one stops the build", async () => {
  const { dist, outputs, written, builder } = folderSite({});
  write(dist, { "a.txt": "", [MANIFEST]: "{" });
  await outputs();
  expect([written(), builder.warnings.length]).toEqual([["a.txt", "index.html"], 1]);
  write(dist, { [MANIFEST]: '{"format": 2}' });
  expect((await problems(outputs()))[0].message).toMatch(/newer/);
});

test.each([".", "src", "src/public/out", "link"])("%s is refused as the output folder", async (out) => {
  const { root, outputs } = folderSite({}, out);
  symlinkSync("src", join(root, "link"));
  expect((await problems(outputs()))[0].message).toMatch(/overlaps the sources/);
});

test("an error, or something in the way, leaves the folder as it was", async () => {
  const { root, dist, outputs } = folderSite({});
  await outputs();
  mkdirSync(join(root, "elsewhere"));
  symlinkSync("../elsewhere", join(dist, "a"));
  const before = filesIn(dist);
  await problems(outputs({ "site/index.html": "new", "site/a.md": "<%= nope %>" }));
  expect((await problems(outputs({ "site/a.md": "" })))[0].message).toMatch(/in the way/);
  expect(filesIn(dist)).toEqual(before);
});

test("stylesheets are minified, and one with an old hack ships as written, with a warning", async () => {
  const hack = "a {\n  *zoom: 1;\n}";
  const files = {
    "site/index.md": "",
    "public/a.css": "\ufeff@media (min-width: 5px) { a { color: #ff0000 } }",
    "public/b.css": hack,
  };
  const { builder } = site(files, [new MinifyCssPlugin()]);
  await builder.build();
  await builder.build();
  expect(builder.assets.map(({ bytes }) => String(bytes))).toEqual([
    "@media (min-width:5px){a{color:red}}",
    hack,
  ]);
  expect(builder.warnings).toMatchObject([{ file: "public/b.css", line: 2 }]);
});

test.each([
  ["a name that is too long", { "site/a.md": page(`permalink: /${"語".repeat(90)}/`) }, {}, /too long/],
  ["a file that we did not write", { "site/notes.md": "" }, { "notes/index.html": "mine" }, /in the way/],
])("%s is refused before a deploy, and spoils no later build", async (_, files, present, pattern) => {
  const { dist, outputs, builder } = folderSite({});
  await outputs();
  write(dist, present);
  const [before, deploy] = [filesIn(dist), vi.fn()];
  builder.use({ version: 1, prepareOutput: () => deploy });
  expect((await problems(outputs(files)))[0].message).toMatch(pattern);
  expect([filesIn(dist), deploy.mock.calls]).toEqual([before, []]);
  await outputs(Object.fromEntries(Object.keys(files).map((path) => [path, null])));
  expect(filesIn(dist)).toMatchObject(present);
});

/** Makes a function of `node:fs` fail for some paths. A test may run as root, whom no permission stops. */
function failing(name, fails) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((path, ...rest) => {
    if (fails(String(path))) throw new Error("denied");
    return real(path, ...rest);
  });
  syncBuiltinESMExports();
  const restore = () => [spy.mockRestore(), syncBuiltinESMExports()];
  onTestFinished(() => void restore());
  return restore;
}

test.each(["", "/a/index.html"])("a read-only dist%s is refused before anything changes", async (path) => {
  const { dist, outputs } = folderSite({ "site/a.md": "" });
  await outputs();
  failing("accessSync", (asked) => asked === dist + path);
  expect((await problems(outputs({ "site/a.md": "new", "site/index.html": "new" })))[0].message).toMatch(
    /can't be written/,
  );
  expect(filesIn(dist)["index.html"]).toBe("home");
});

test.each(["rmSync", "writeFileSync"])(
  "after a build that was cut short in %s, the next tidies up",
  async (name) => {
    const { dist, outputs, written } = folderSite({ "site/old.md": "" });
    await outputs();
    const restore = failing(name, (path) => path.startsWith(dist) && path.endsWith(".html"));
    await problems(outputs({ "site/old.md": null, "site/a/b.md": "", "site/c/d.md": "" }));
    restore();
    await outputs({ "site/a/b.md": null, "site/c/d.md": null, "public/a": "" });
    expect([written(), fs.readdirSync(dist).length]).toEqual([["a", "index.html"], 3]);
  },
);

test("a file changed by hand is put right, and names that differ only in case are reported", async () => {
  const { dist, outputs, said } = folderSite({});
  await outputs();
  write(dist, { "index.html": "HOME" });
  await outputs({ "site/a.md": page("permalink: /INDEX.html") }).catch((error) => said.push(error.message));
  expect(said.join()).toMatch(/ignores letter case/);
  await outputs({ "site/a.md": null });
  expect(filesIn(dist)["index.html"]).toBe("home");
});
