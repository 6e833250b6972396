import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { PNG, page } from "../../support/site.ts";
import { starter } from "../../support/starter.ts";

const LONG = ["One", "Two", "Three"].map((name) => `## ${name}\n\n${"word ".repeat(400)}`).join("\n\n");
const POSTS = {
  "site/writing/a.md": page(
    "title: A </script>\ndate: 2020-01-01\nupdated: 2021-02-02\ntags: [x]\ncover: a (1).png\nauthor: Us",
    `![b](b.png "Said")\n\n${LONG}`,
  ),
  "site/writing/b.md": page("title: B\ndate: 2021-01-01\ntags: [x]"),
  "site/writing/a (1).png": PNG,
  "site/writing/b.png": PNG,
};
const build = (settings = "", files = {}) =>
  starter({ ...POSTS, "data/site.yaml": `title: T\n${settings}`, ...files }, { template: "blog" });
const textsOf = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);

test("a folder of posts and two settings are a whole site, which is light", async () => {
  const { builder, outputs, warned } = build();
  const pages = await outputs();
  expect([
    Object.keys(pages)
      .filter((url) => /\/$|html$/.test(url))
      .sort(),
    warned(),
  ]).toEqual([
    ["/", "/404.html", "/archive/", "/tags/", "/tags/x/", "/writing/", "/writing/a/", "/writing/b/"],
    [],
  ]);
  expect([textsOf(pages["/"], ".title"), textsOf(pages["/archive/"], "h2")]).toEqual([
    ["B", "A </script>"],
    ["2021", "2020"],
  ]);
  expect(JSON.parse(readHtml(pages["/writing/a/"]).find("script[type]")[0].innerHtml)).toMatchObject({
    headline: "A </script>",
    author: [{ name: "Us" }],
  });

  const loaded = readHtml(pages["/writing/a/"])
    .find("script[src], link[rel=stylesheet]")
    .map((tag) => (tag.get("src") ?? tag.get("href")).split("?")[0]);
  const bytes = builder.assets.filter(({ url }) => loaded.includes(url)).map(({ bytes }) => bytes.length);
  expect(loaded).toEqual(["/theme/style.css", "/theme/script.js", "/theme/enlarge.js"]);
  expect(bytes[0] + bytes[1] + bytes[2] + pages["/writing/a/"].length).toBeLessThan(37_500);
  expect(pages["/writing/b/"].length).toBeLessThan(4000);
});

test.each([
  ["covers", 'class="cover"'],
  ["authors", "<b>Us</b>"],
  ["readingTime", "5 min"],
  ["updated", "February 2, 2021"],
  ["archive", "/archive/"],
  ["tags", "/tags/x/"],
  ["related", "Related posts"],
  ["toc", 'class="contents"'],
  ["captions", "<figcaption>Said"],
  ["openGraph", "og:image"],
  ["jsonLd", "BlogPosting"],
  ["headingLinks", "header-anchor"],
  ["copyButtons", "data-copy"],
  ["schemeSwitch", "<select"],
  ["search", 'role="search"'],
])("%s is on, and can be turned off", async (setting, sign) => {
  const { outputs, warned } = build("", { "site/writing/c.md": "[a](<a (1).png>)" });
  const on = (await outputs())["/writing/a/"];
  const off = Object.values(await outputs({ "data/site.yaml": `theme: blog\n${setting}: false` })).join();
  expect([on.includes(sign), off.includes(sign), warned()]).toEqual([true, false, []]);
});

test("the author's own home page and tag page keep their lists", async () => {
  const pages = await build("", {
    "site/index.md": "Hello there",
    "site/tags/x/_index.md": page("title: Ex", "About x"),
  }).outputs();
  expect([
    textsOf(pages["/"], ".intro .prose, .title"),
    textsOf(pages["/tags/x/"], "h1, .prose, .title"),
  ]).toEqual([
    ["Hello there", "B", "A </script>"],
    ["Ex", "About x", "B", "A </script>"],
  ]);
});

test("under --drafts, a draft and a future post have a badge", async () => {
  const { builder, outputs } = build("", {
    "site/writing/c.md": page("date: 2022-01-01\ndraft: true"),
    "site/writing/d.md": page("date: 2099-01-01"),
  });
  builder.flags.drafts = true;
  expect(textsOf((await outputs())["/"], ".badge")).toEqual(["Scheduled", "Draft"]);
});

test("a blog with no posts says so, in its language", async () => {
  const pages = await starter({ "data/site.yaml": "language: de" }, { template: "blog" }).outputs();
  expect(textsOf(pages["/"], ".empty")).toEqual(["Noch keine Beiträge."]);
});

test.each(["blog", "docs"])("the %s theme works with the optional plugins turned off", async (template) => {
  const off = { search: false, images: false, feed: false, headings: false, sitemap: false };
  const pages = await starter(POSTS, { template, ...off }).outputs();
  expect(pages["/writing/a/"]).toContain("word word");
});
