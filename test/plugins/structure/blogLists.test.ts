import Parser from "rss-parser";
import sharp from "sharp";
import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { page } from "../../support/site.ts";
import { ACCESS, blog } from "../../support/starter.ts";

const posts = (...extras) =>
  Object.fromEntries(
    extras.map((more, n) => [
      `site/blog/${n}.md`,
      page(`title: P${n}\ndate: 2020-01-0${n + 1}\n${more}`, `Text ${n}`),
    ]),
  );
const texts = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);

test("a pinned post comes first on the home page, and keeps its place in the archive", async () => {
  const pages = await blog(posts("pinned: true", "", "")).outputs();
  expect([texts(pages["/"], ".posts h2"), texts(pages["/"], ".byline b")]).toEqual([
    ["P0", "P2", "P1"],
    ["Pinned"],
  ]);
  expect(texts(pages["/archive/"], ".year a")).toEqual(["P2", "P1", "P0"]);
});

test("a series lists the parts that its reader may see, oldest first", async () => {
  const files = posts("series: Go", "series: Go\nprivate: true", "series: [go]", "series: Alone");
  const pages = await blog(files, { ngrok: { access: ACCESS } }).outputs();
  expect([0, 1, 3].map((n) => texts(pages[`/blog/${n}/`], ".series a"))).toEqual([
    ["P0", "P2"],
    ["P0", "P1", "P2"],
    [],
  ]);
});

test("each tag has a feed, and the main feed has categories", async () => {
  const { outputs, warned } = blog(posts("tags: [Go, R&D]", "tags: [go]", ""));
  const pages = await outputs();
  const { items } = await new Parser().parseString(pages["/tags/go/feed.xml"]);
  expect(items.map(({ title, summary }) => `${title} ${summary}`)).toEqual(["P1 Text 1", "P0 Text 0"]);
  expect(pages["/feed.xml"].match(/(?<=term=")[^"]+/g)).toEqual(["go", "Go", "R&amp;D"]);
  expect([pages["/tags/go/"].includes('href="/tags/go/feed.xml"'), warned()]).toEqual([true, []]);
});

test("well-known links get icons, from a file that has only those", async () => {
  const social = "[https://github.com/a, https://example.com/github.com, a@example.com]";
  const { outputs, written, warned } = blog({
    "data/site.yaml": `social: ${social}\neditUrl: https://gitlab.com/a/b/-/edit/main/src/site/`,
  });
  const html = readHtml((await outputs())["/"]);
  expect(html.find("footer use").map((use) => use.get("href").split("#")[1])).toEqual(["github", "envelope"]);
  expect(html.find("a.repository")[0].get("href")).toBe("https://gitlab.com/a/b");
  expect([written()["theme/icons.svg"].match(/(?<= id=")\w+/g), warned()]).toEqual([
    ["envelope", "github", "gitlab"],
    [],
  ]);
});

test("only the first post in a list fetches a whole cover", async () => {
  const cover = await sharp({ create: { width: 1600, height: 800, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
  const pages = await blog({ ...posts("cover: c.png", "cover: c.png"), "site/blog/c.png": cover }).outputs();
  expect(
    readHtml(pages["/"])
      .find(".posts img")
      .map((image) => image.get("width")),
  ).toEqual(["1400", "480"]);
});
