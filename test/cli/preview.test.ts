// The dev server shows an edited page ahead of the full build. It must still end where a cold build does.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Preview } from "../../cli/dev/Preview.ts";
import { Terminal } from "../../cli/terminal.ts";
import { ask } from "../support/edge.ts";
import { runs } from "../support/runs.ts";
import { page, write } from "../support/site.ts";
import { ACCESS, blog } from "../support/starter.ts";

const post = (n, { title = `T${n}`, more = "", body = "text" } = {}) =>
  page(`title: ${title}\ndate: 2020-01-0${n + 1}\n${more}`, body);
const POSTS = Object.fromEntries([0, 1, 2].map((n) => [`site/blog/${n}.md`, post(n)]));
const URLS = [
  "/",
  "/archive/",
  "/tags/x/",
  "/feed.xml",
  "/search-index/pages.json",
  "/blog/0/",
  "/blog/1/",
  "/blog/2/",
  "/moved/",
];

async function serve(files) {
  const { builder, src } = blog(files, { ngrok: { access: ACCESS } });
  builder.flags.command = "dev";
  const preview = new Preview(builder, new Terminal({ quiet: true }));
  const save = (changes) => {
    write(src, changes);
    for (const path of Object.keys(changes)) preview.onChange(join(src, path));
    return preview.ready;
  };
  preview.onChange();
  await preview.ready;
  const get = (url) => ask({ handle: (request) => preview.answer(request) }, url);
  return { preview, save, get, all: () => URLS.map((url) => get(url).text) };
}

test("an edited page is answered first, just as the full build then gives it", async () => {
  const { preview, save, get } = await serve(POSTS);
  await save({ "site/blog/1.md": post(1, { title: "New", body: "## Edited" }) });
  const ahead = get("/blog/1/").text;
  expect([ahead.includes("Edited"), get("/").text.includes("New")]).toEqual([true, false]);
  await preview.idle();
  expect([get("/blog/1/").text, get("/").text.includes("New")]).toEqual([ahead, true]);
});

test.each([
  [{ "site/blog/1.md": post(1, { more: "private: true", body: "secret" }) }],
  [{ "site/blog/1.md": post(1, { more: "draft: true", body: "secret" }) }],
  [{ "site/blog/1.md": post(1, { more: "published: false", body: "secret" }) }],
  [{ "site/blog/1.md": post(1, { body: "secret" }), "site/blog/_defaults.yaml": "draft: true" }],
])("a page that has just been hidden is not: %j", async (changes) => {
  const { preview, save, get } = await serve(POSTS);
  await save(changes);
  expect([get("/").text.includes("T1"), preview.news.changed.length > 0]).toEqual([false, true]);
});

test("after any edits, at any pace, the site equals a cold build", async () => {
  const edit = fc.record({
    n: fc.nat(2),
    title: fc.constantFrom("A", "B"),
    more: fc.constantFrom("", "", "", "tags: [x]", "draft: true", "private: true"),
    body: fc.constantFrom("one", "## two", "[a](0.md)", "<%= it.collections.post.length %>"),
    wait: fc.constantFrom(0, 0, 10, 160),
  });
  const { preview, save, all } = await serve(POSTS);
  const files = { ...POSTS };
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 2, maxLength: 5 }), async (edits) => {
      for (const { n, wait, ...parts } of edits) {
        files[`site/blog/${n}.md`] = post(n, parts);
        save({ [`site/blog/${n}.md`]: files[`site/blog/${n}.md`] });
        await sleep(wait);
      }
      await preview.idle();
      expect(all()).toEqual((await serve(files)).all());
    }),
    { numRuns: runs(8), endOnFailure: true },
  );
});
