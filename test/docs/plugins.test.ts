import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { examples } from "../support/docs.ts";
import { build, page, problems, render, scratch, write } from "../support/site.ts";

const guide = examples("plugins.md", "ts");

async function load(name) {
  const folder = scratch();
  const example = guide.find((code) => code.includes(`const ${name}`));
  write(folder, { "example.ts": example });
  return (await import(join(folder, "example.ts")))[name];
}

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

test("outsideLinks marks the links that leave the site", async () => {
  expect(await render("[a](/a) [b](https://b.example)", [await load("outsideLinks")])).toBe(
    '<p><a href="/a">a</a> <a href="https://b.example" rel="external">b<sup>↗</sup></a></p>\n',
  );
});

test("zippedSizes gives templates the sizes, and checks its options", async () => {
  const zippedSizes = await load("zippedSizes");
  const files = { "site/index.eta": "<%= it.data.sizes['/a.txt'] < 50 %>", "public/a.txt": "a".repeat(999) };
  expect(await build(files, [zippedSizes()])).toEqual({ "/": "true" });
  expect((await problems(build(files, [zippedSizes({ levle: 1 })])))[0].message).toMatch(
    /plugins\.zippedSizes.*Did you mean "level"/,
  );
});
