import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { build, PNG, page, problems, site, write } from "../support/site.ts";

test.each([
  ["index.md", "/"],
  ["a/index.md", "/a/"],
  ["a/_index.md", "/a/"],
  ["a/b.markdown", "/a/b/"],
  ["a/b.html", "/a/b/"],
  ["a/b.eta", "/a/b/"],
  ["LOUD.MD", "/LOUD/"],
  ["v1.2.3.md", "/v1.2.3/"],
  ["node.js.md", "/node.js/"],
  ["feed.xml.eta", "/feed.xml"],
  ["404.md", "/404.html"],
  ["cafe\u0301.md", "/caf\u00e9/"],
  ["back\\slash [1] (*).md", "/back\\slash [1] (*)/"],
])("site/%s is at %s", async (path, url) => {
  expect(Object.keys(await build({ [`site/${path}`]: "x" }))).toEqual([url]);
});

test.each([
  ["about", "/about/"],
  ["/a/b.html", "/a/b.html"],
  ["/a/index.html", "/a/"],
  ["//a//./b/", "/a/b/"],
  ["/a%20b/", "/a b/"],
  ["/<%= it.title %>/<%= it.data.site.v %>/", "/Q&A/2/"],
])("the permalink %s is %s", async (permalink, url) => {
  const files = { "site/x.md": page(`title: Q&A\npermalink: "${permalink}"`), "data/site.yaml": "v: 2" };
  expect(Object.keys(await build(files))).toEqual([url]);
});

test("a page with permalink: false has no output, but is listed", async () => {
  const files = {
    "site/a.md": page("permalink: false\ntags: x", "hi"),
    "site/index.eta": "<%~ it.collections.x[0].content %>",
  };
  expect(await build(files)).toEqual({ "/": "<p>hi</p>\n" });
});

test("data files nest by their paths, in any format", async () => {
  const files = {
    "data/a.yml": "own: 1",
    "data/a/b.json": '{"n": 2}',
    "data/c.TOML": "n = 3",
    "data/__proto__.yaml": "n: 4",
    "site/index.eta": "<%= [it.data.a.own, it.data.a.b.n, it.data.c.n, it.data.__proto__.n, {}.n] %>",
  };
  expect(await build(files)).toEqual({ "/": "1,2,3,4," });
});

test("assets keep their bytes, dot-folders count, and litter does not", async () => {
  const litter = [
    "public/.DS_Store",
    "site/a.md~",
    "site/.a.md.swp",
    "site/#a.md#",
    "site/._a.md",
    "data/Thumbs.db",
  ];
  const { builder, outputs } = site({
    "site/index.md": "",
    "public/.well-known/a.txt": "a\r\n",
    "site/post/pic.png": PNG,
    ...Object.fromEntries(litter.map((path) => [path, "x"])),
  });
  expect(Object.keys(await outputs())).toEqual(["/"]);
  expect(builder.assets.map(({ url, bytes }) => [url, bytes])).toEqual([
    ["/.well-known/a.txt", Buffer.from("a\r\n")],
    ["/post/pic.png", PNG],
  ]);
  expect(builder.warnings).toMatchObject([{ file: "site/post/pic.png", message: /no page links/ }]);
});

test("the nearer front matter wins: page, folder, parent folder, layout, outer layout", async () => {
  const from = (name, keys) => [...keys].map((key) => `${key}: ${name}`).join("\n");
  const outputs = await build({
    "includes/outer.eta": page(from("outer", "abcde"), "<%= [it.a, it.b, it.c, it.d, it.e] %>"),
    "includes/inner.eta": page(`layout: outer\n${from("inner", "abcd")}`),
    "site/_defaults.yaml": `layout: inner\n${from("parent", "abc")}`,
    "site/x/_defaults.yaml": from("folder", "ab"),
    "site/x/y.md": page("a: page"),
    "site/feed.xml.eta": "<feed/>",
  });
  expect(outputs).toEqual({ "/x/y/": "page,folder,parent,inner,outer", "/feed.xml": "<feed/>" });
});

test("collections are newest first, ties by path, and take any tag name", async () => {
  const outputs = await build({
    "site/b.md": page("date: 2024-01-01\ntags: [constructor, __proto__]"),
    "site/a.md": page("date: 2024-01-01\ntags: constructor"),
    "site/c.md": page("date: 2024-06-01\ntags: constructor"),
    "site/index.eta": `<% for (const tag of ["constructor", "__proto__", "all", "toString"]) { %><%= it.collections[tag]?.map((p) => p.url) %>;<% } %>`,
  });
  expect(outputs["/"]).toBe("/c/,/a/,/b/;/b/;/c/,/a/,/b/,/;;");
});

test("drafts and their files are left out everywhere, unless BUILD_DRAFTS is true", async () => {
  const { builder, outputs } = site({
    "site/index.eta": "<%= it.collections.all.length %>",
    "site/a/index.md": page("draft: true"),
    "site/a/pic.png": PNG,
    "site/_drafts/b.md": "",
  });
  expect([await outputs(), builder.assets]).toEqual([{ "/": "1" }, []]);
  vi.stubEnv("BUILD_DRAFTS", "true");
  expect([(await outputs())["/"], builder.assets.length]).toEqual(["3", 1]);
});

test.each([
  ["broken YAML", { "data/a.yaml": "a: 1\nb: [" }, "data/a.yaml", 2, /invalid YAML/],
  ["broken JSON", { "data/a.json": '{\n"a": 1,\n"b": nope\n}' }, "data/a.json", 3, /invalid JSON/],
  ["broken front matter", { "site/a.md": page("x: 1\ntitle: a: b") }, "site/a.md", 3, /invalid YAML/],
  ["a list as a title", { "site/a.md": page("x: 1\ntitle: [a]") }, "site/a.md", 3, /"title" must be text/],
  ["a template error", { "site/a.md": page("x: 1", "\n\n<%= it.a.b %>") }, "site/a.md", 6, /template error/],
  ["a missing layout", { "site/a.md": page("x: 1\nlayout: nope") }, "site/a.md", 3, /no layout "nope"/],
  ["a missing partial", { "site/a.eta": "\n<%~ include('nope') %>" }, "site/a.eta", 2, /no partial "nope"/],
  [
    "a layout cycle",
    {
      "site/a.md": page("layout: x"),
      "includes/x.eta": page("layout: y"),
      "includes/y.eta": '\n<% layout("./x") %>',
    },
    "includes/y.eta",
    2,
    /cycle: includes\/x.eta → includes\/y.eta → includes\/x.eta/,
  ],
  [
    "two pages at one URL",
    { "site/a.md": "", "site/b.md": page("permalink: /a/index.html") },
    "site/b.md",
    2,
    /site\/a.md/,
  ],
  [
    "a page and an asset at one URL",
    { "public/index.html": "" },
    "public/index.html",
    undefined,
    /site\/index.md/,
  ],
  [
    "an alias over a page",
    { "site/a.md": "", "site/b.md": page("alias: a") },
    "site/b.md",
    2,
    /would hide site\/a.md/,
  ],
  [
    "one alias for two pages",
    { "site/a.md": page("alias: x/"), "site/b.md": page("alias: x") },
    "site/b.md",
    2,
    /would hide/,
  ],
  ["a climbing permalink", { "site/a.md": page("permalink: /x/../../y") }, "site/a.md", 2, /climbs out/],
  ["an encoded climb", { "site/a.md": page("alias: /%2e%2e/y") }, "site/a.md", 2, /climbs out/],
  [
    "a climb made by Eta",
    { "site/a.md": page('up: ..\npermalink: "/<%= it.up %>/y"') },
    "site/a.md",
    3,
    /climbs out/,
  ],
  [
    "two data files with one name",
    { "data/a.json": "1", "data/a.yaml": "2" },
    "data/a.yaml",
    undefined,
    /already taken/,
  ],
  ["no pages", { "site/index.md": page("draft: true") }, undefined, undefined, /no pages/],
])("%s fails the build, with its place and a way to mend it", async (_, files, file, line, message) => {
  const afterBuild = vi.fn();
  const [problem, ...others] = await problems(
    build({ "site/index.md": "", ...files }, [{ version: 1, afterBuild }]),
  );
  expect([problem.file, problem.line, others]).toEqual([file, line, []]);
  expect(problem).toMatchObject({ message: expect.stringMatching(message), hint: expect.any(String) });
  expect(afterBuild).not.toHaveBeenCalled();
});

test("all errors come at once, and a layout's only once", async () => {
  const found = await problems(
    build({
      "data/a.json": "{",
      "includes/bad.eta": "<%= nope %>",
      "site/a.md": page("date: never"),
      "site/b.md": page("layout: bad"),
      "site/c.md": page("layout: bad"),
    }),
  );
  expect(found.map(({ file }) => file)).toEqual(["data/a.json", "site/a.md", "includes/bad.eta"]);
});

test("links are followed inside the sources, and refused where they lead out or loop", async () => {
  const { root, src, outputs } = site({ "site/index.md": "hi", "more/x.md": "x" });
  symlinkSync("../more", join(src, "site/more"));
  expect(Object.keys(await outputs())).toEqual(["/", "/more/x/"]);

  write(root, { "src-secret/key.txt": "key" });
  symlinkSync(join(root, "src-secret/key.txt"), join(src, "site/out.txt"));
  symlinkSync(".", join(src, "site/loop"));
  symlinkSync(join(root, "src-secret"), join(src, "public"));
  const found = (await problems(outputs())).map(({ file, message }) => `${file}: ${message}`);
  expect(found.sort()).toEqual([
    "public: this symbolic link leads out of the source folder",
    "site/loop: this symbolic link leads to a folder that holds it",
    "site/out.txt: this symbolic link leads out of the source folder",
  ]);
});
