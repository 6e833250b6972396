import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { examples } from "../support/docs.ts";
import { served } from "../support/edge.ts";
import { build, page, problems, render, scratch, write } from "../support/site.ts";
import { ACCESS } from "../support/starter.ts";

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

test("urlList writes nothing under a login for the whole site", async () => {
  const file = join(scratch(), "urls.txt");
  await served({ "site/a.md": "" }, { access: { ...ACCESS, scope: "site" } }, [
    (await load("urlList"))(file),
  ]);
  expect(readFileSync(file, "utf8")).toBe("");
});

test("plainText's files are as private as their pages", async () => {
  const files = { "site/a.md": "Open", "site/b.md": page("private: true", "Closed") };
  const { get } = await served(files, { access: ACCESS }, [await load("plainText")]);
  expect([get("/a/page.txt").text, get("/b/page.txt").status]).toEqual(["Open", 401]);
});
