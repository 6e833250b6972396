// The guides' examples, built as they are printed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesOf } from "../support/docs.ts";
import { REPOSITORY } from "../support/project.ts";
import { PNG, page, write } from "../support/site.ts";
import { ACCESS, starter } from "../support/starter.ts";

const POST = { "site/blog/a.md": page("date: 2020-01-01", "# First") };

test("themes", async () => {
  const { outputs, warned } = starter({
    ...filesOf("themes.md"),
    "site/about.md": "",
    "public/logo.svg": "<svg/>",
    "site/blog/cliffs.png": PNG,
  });
  const pages = await outputs();
  expect(pages["/blog/cliffs/"]).toMatch(
    /--accent.*noai.*logo\.svg.*href="\/about\/".*A guest.*class="cover".*mailto:/s,
  );
  expect([pages["/archive/"].includes("<h1>All posts"), warned()]).toEqual([true, []]);
});

test("a handbook", async () => {
  const pages = {
    "site/start.md": "",
    "site/guides/setup.md": "",
    "site/team/index.md": page("private: true"),
  };
  const { outputs, warned } = starter({ ...filesOf("handbook.md"), ...pages }, { ngrok: { access: ACCESS } });
  expect(await outputs()).toMatchObject({
    "/-/pages/": expect.stringMatching(/Start.*Guides.*Status.*class="lock"/s),
    "/": expect.stringMatching(/class="button" href="\/start\/".*class="card"/s),
  });
  expect(warned()).toEqual([]);
});

test("a layout, and the same as a theme", async () => {
  const own = (await starter({ ...filesOf("layouts.md"), ...POST }).outputs())["/blog/a/"];
  const { root, outputs } = starter({ "data/site.yaml": "theme: ./my-theme", ...POST });
  write(join(root, "my-theme"), filesOf("layouts.md"));
  expect(own).toMatch(/First · Untitled.*style\.css\?v=.*<nav>.*First/s);
  expect((await outputs())["/blog/a/"]).toBe(own);
});

test("Markdown's blocks, snippets and diagrams", async () => {
  const examples = readFileSync(join(REPOSITORY, "docs/markdown.md"), "utf8").match(
    /(?<=^````md\n).*?(?=^````$)/gms,
  );
  const { root, outputs, warned } = starter({ "site/a.md": examples.join("\n") }, { template: "docs" });
  write(root, { "examples/hello.ts": "a\nb\nthird\n".repeat(3) });
  expect((await outputs())["/a/"]).toMatch(
    /alert-tip.*class="tabs".*>Linux<.*>Bun<.*class="steps".*class="cards".*third.*<svg [^>]*role="img"/s,
  );
  expect(warned()).toEqual([]);
});
