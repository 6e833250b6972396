// Projects that were written against earlier releases must keep working.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { digest } from "sitebuilder";
import { expect, test } from "vitest";
import { cli, filesIn, project } from "../support/project.ts";
import { released, releasedPath } from "../support/released.ts";
import { PNG, page, write } from "../support/site.ts";

/** A released project: its index.ts and config.ts, and as its sources, the layouts and pages that it copied. */
function releasedProject(release, parts = []) {
  const root = project(
    { "index.ts": released(`${release}/index.ts`), "config.ts": released(`${release}/config.ts`) },
    null,
  );
  rmSync(join(root, "src"), { recursive: true });
  for (const part of parts)
    cpSync(releasedPath(`${release}/${part}`), join(root, "src"), {
      recursive: true,
    });
  return root;
}

// outputs.json has the digest of each file that the second release made of these.
test.each([
  ["first", "first", ["src"]],
  ["blog", "second", ["common", "blog"]],
  ["docs", "second", ["common", "docs"]],
])(
  "the %s starter, with its own code and layouts, gives the bytes that it always did",
  async (name, release, parts) => {
    const root = releasedProject(release, parts);
    expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
    const files = Object.entries(filesIn(join(root, "dist"))).filter(([path]) => !path.startsWith("."));
    const digests = files.map(([path, text]) => [path, digest(Buffer.from(text, "latin1"))]);
    const expected = JSON.parse(released("outputs.json"))[name];
    // The search engine gets its fixes.
    expected["search-index/search.js"] &&= expect.any(String);
    expect(Object.fromEntries(digests)).toEqual(expected);
  },
);

test("the third release's index.ts and config.ts give what today's do", async () => {
  const roots = [
    project(),
    project({ "index.ts": released("third/index.ts"), "config.ts": released("third/config.ts") }),
  ];
  const results = await Promise.all(roots.map((root) => cli(root, ["build"])));
  expect(results).toMatchObject(Array(2).fill({ code: 0, stderr: "" }));
  expect(filesIn(join(roots[1], "dist"))).toEqual(filesIn(join(roots[0], "dist")));
});

test.each(["blog", "docs"])(
  "the fourth release's %s starter keeps its URLs, with and without every file of its theme ejected",
  async (theme) => {
    for (const ejected of [[], ["base", theme]]) {
      const root = releasedProject("fourth", [...ejected, `starters/${theme}`]);
      expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
      expect(Object.keys(filesIn(join(root, "dist")))).toEqual(
        expect.arrayContaining(JSON.parse(released("fourth/pages.json"))[theme]),
      );
    }
  },
);

test("the first release's index.ts and config.ts give the same pages, with none of the later settings", async () => {
  const root = releasedProject("first");
  write(join(root, "old"), {
    "includes/page.eta": "unused",
    "site/_defaults.yaml": "tags: [a]",
    "site/README.md": page(
      "tags: [b]\ndate: 2099-01-01",
      "# T\n\n<%= it.tags %> :tada: $x$ https://a.example ![](p.png)",
    ),
    "site/p.png": PNG,
    "public/a.ts": "let a: number",
  });
  expect(await cli(root, ["build", "--src", "old"])).toMatchObject({ code: 0, stderr: "" });
  expect(filesIn(join(root, "dist"))).toMatchObject({
    "README/index.html":
      '<h1 id="t">T</h1>\n<p>b :tada: $x$ https://a.example <img src="/p.png" alt="" /></p>\n',
    "a.ts": "let a: number",
  });
});

test("the manual's steps move a blog with copied layouts to the theme, and its URLs stay", async () => {
  const root = releasedProject("second", ["common", "blog"]);
  const urls = async () => {
    expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
    return Object.keys(filesIn(join(root, "dist"))).filter((path) => path.endsWith(".html"));
  };
  const before = await urls();
  for (const path of ["includes", "data/words", "public/css", "site/index.eta", "site/blog.eta", "site/tags"])
    rmSync(join(root, "src", path), { recursive: true });
  write(root, { "src/data/site.yaml": `theme: blog\n${released("second/blog/data/site.yaml")}` });
  const after = await urls();
  expect(before.filter((path) => !after.includes(path))).toEqual([
    "blog/page/2/index.html",
    "tags/post/index.html",
  ]);
});
