import { describe, expect, test } from "vitest";
import { MKDOCS } from "../support/builtFolder.ts";
import { LAYOUTS, servedFolder } from "../support/edge.ts";
import { binary, PNG, problems } from "../support/site.ts";

/** The shapes of output that each generator has, in small. */
const BUILT = {
  hugo: {
    "index.html": '<link rel=stylesheet href=/book.min.1a.css integrity="sha256-x"><img src=/favicon.png>',
    "book.min.1a.css": "a { color : #ff0000 ; background: url(favicon.png) }",
    "favicon.png": PNG,
    "docs/example/index.html": "${conn.geo.city} <%= it.title %> \\\\ $<a>",
    "zh/中文/index.html": "\ufeff中文\r\n",
    "zh/404.html": "找不到",
    "404.html": "lost",
  },
  mkdocs: MKDOCS,
  mdbook: {
    "index.html": Buffer.from("<meta charset=latin1>caf\xe9", "latin1"),
    "intro.html": "intro",
    "fonts/open-sans.woff2": binary(20_000),
    "book.js.old": "",
    "cafe\u0301.html": "accent",
  },
  vite: {
    "index.html": '<script type="module" src="/assets/index-B1_x.js"></script>',
    "assets/index-B1_x.js": "const a=`${req.url.path}`;",
    "assets/a.ts": "let a: number",
    ".well-known/security.txt": "Contact: none",
  },
};

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test.each(Object.keys(BUILT))("every file of a %s site arrives as it is", async (kind) => {
    const { get } = await servedFolder(BUILT[kind], { layout });
    for (const [path, content] of Object.entries(BUILT[kind]))
      expect(get(encodeURI(`/${path}`)), path).toMatchObject({ status: 200, body: Buffer.from(content) });
  });

  test("/a finds a.html or a/index.html, and the nearest 404.html answers the rest", async () => {
    const files = {
      ...BUILT.mdbook,
      ...BUILT.hugo,
      "both.html": "file",
      "both/index.html": "folder",
      intro: "bare",
    };
    const { get } = await servedFolder(files, { layout });
    expect(["/caf%C3%A9", "/both", "/both/", "/intro"].map((path) => get(path).text)).toEqual([
      "accent",
      "file",
      "folder",
      "bare",
    ]);
    expect(get("/docs/example?a").headers.location).toBe("/docs/example/?a");
    expect(["/zh/a/b", "/zhx"].map((path) => [get(path).status, get(path).text])).toEqual([
      [404, "找不到"],
      [404, "lost"],
    ]);
  });
});

test.each([
  [{ "package.json": "{}", "node_modules/a.js": "", "build/index.html": "" }, /--dir \S+build\./],
  [{ "package.json": '{ "scripts": { "build": "vite build" } }', "index.html": "" }, /--dir \S+dist\./],
  [{ "mkdocs.yml": "", "docs/index.md": "" }, /own build/],
  [{}, /Build the site first/],
])("a project's root, or an empty folder, is refused with advice: %j", async (files, hint) => {
  expect(await problems(servedFolder(files))).toMatchObject([{ hint: expect.stringMatching(hint) }]);
});
