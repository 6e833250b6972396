import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { examples } from "../support/docs.ts";
import { exec, project, REPOSITORY } from "../support/project.ts";
import { build, page, problems, render, scratch, write } from "../support/site.ts";

const guide = examples("plugins.md", "ts");

async function load(name) {
  const folder = scratch();
  write(folder, { "example.ts": guide.find((code) => code.includes(`const ${name}`)) });
  return (await import(join(folder, "example.ts")))[name];
}

test("the guide's examples pass the type checker", async () => {
  const root = project(Object.fromEntries(guide.map((code, n) => [`plugins/example${n}.ts`, code])));
  expect(guide).toHaveLength(3);
  expect(await exec(root, [join(REPOSITORY, "node_modules/.bin/tsc")])).toMatchObject({
    code: 0,
    stdout: "",
  });
});

test("readingTime gives templates the minutes", async () => {
  expect(await render(`<%= it.minutes %> ${"word ".repeat(450)}`, [await load("readingTime")])).toMatch(
    /^<p>3 word/,
  );
});

test("houseStyle adds a helper, line breaks and a rule", async () => {
  const plugins = [await load("houseStyle")];
  expect(await render(page("title: a", "<%= shout(it.title) %>\nb"), plugins)).toBe("<p>A<br />\nb</p>\n");
  expect(await problems(render("", plugins))).toMatchObject([{ message: "title: every page needs one" }]);
});

test("urlList writes the public URLs", async () => {
  const file = join(scratch(), "urls.txt");
  await build({ "site/a.md": "", "site/b.md": page("private: true") }, [(await load("urlList"))(file)]);
  expect(readFileSync(file, "utf8")).toBe("/a/\n");
});
