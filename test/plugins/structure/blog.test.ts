import FeedParser from "rss-parser";
import * as plugins from "sitebuilder/plugins";
import { describe, expect, test } from "vitest";
import { build, PNG, page, problems, render, site } from "../../support/site.ts";

const post = (day, more = "", body = "") =>
  page(`title: P${day}\ndate: 2024-01-0${day}\ntags: [post${more}]`, body);
const POSTS = {
  "site/p1.md": post(1, ", Go"),
  "site/p2.md": post(2, ", go, C++"),
  "site/p3.md": post(3, ", 日本語"),
};

describe("pagination", () => {
  const pagination = () => [new plugins.PaginationPlugin({ size: 2 })];
  const SHOW =
    "<% const p = it.pagination %><%= [p.number, p.total, p.previous?.url, p.next?.url] %>:<%= p.items.map((item) => item.url ?? item) %>";

  test("spreads a collection or a data list over pages", async () => {
    const files = {
      ...POSTS,
      "data/n.yaml": "[1, 2]",
      "site/index.eta": page("paginate: collections.post\nalias: old", SHOW),
      "site/n.eta": page(
        'paginate: { over: data.n, size: 1 }\npermalink: "/n<%= it.pagination.number %>/"',
        SHOW,
      ),
      "site/none.eta": page("paginate: collections.none", SHOW),
    };
    expect(await build(files, pagination())).toMatchObject({
      "/": "1,2,,/page/2/:/p3/,/p2/",
      "/page/2/": "2,2,/,:/p1/",
      "/n1/": "1,2,,/n2/:1",
      "/n2/": "2,2,/n1/,:2",
      "/none/": "1,1,,:",
    });
  });

  test("makes a page for each tag or data item, and can paginate each", async () => {
    const files = {
      ...POSTS,
      "data/parts.yaml": "bolt: { title: Bolt M4 }\nnut: { title: Nut }",
      "site/tags/tag.eta": page("each: tags\npaginate: item.pages", SHOW),
      "site/parts/index.eta": page("each: data.parts", "<%= it.title %>"),
    };
    const outputs = await build(files, pagination());
    expect(Object.keys(outputs).slice(3).sort()).toEqual([
      "/parts/bolt/",
      "/parts/nut/",
      "/tags/c-plus-plus/",
      "/tags/go/",
      "/tags/post/",
      "/tags/post/page/2/",
      "/tags/日本語/",
    ]);
    expect([outputs["/tags/go/"], outputs["/parts/bolt/"]]).toEqual(["1,1,,:/p2/,/p1/", "Bolt M4"]);
  });

  test("names the line of a list that does not exist", async () => {
    const found = await problems(
      build({ "data/parts.yaml": "[]", "site/a.eta": page("a: 1\neach: data.prts") }, pagination()),
    );
    expect(found).toMatchObject([{ file: "site/a.eta", line: 3, hint: 'Did you mean "parts"?' }]);
  });
});

test("previous is the older post, and next the newer", async () => {
  const files = {
    ...POSTS,
    "site/_defaults.yaml": "layout: a",
    "includes/a.eta": "<%= [it.previous?.frontmatter.title, it.next?.url] %>",
  };
  expect(await build(files, [new plugins.NeighboursPlugin()])).toEqual({
    "/p1/": ",/p2/",
    "/p2/": "P1,/p3/",
    "/p3/": "P2,",
  });
});

test.each([
  ["formatDate('2024-01-15T23:00-08:00')", "January 15, 2024"],
  ["formatDate('15 Jan 2024', 'iso') + formatDate(it.none)", "2024-01-15"],
  ["formatDate('2024-01-15', { weekday: 'long' })", "Monday"],
  [
    "['Crème brûlée!', 'Привет, мой мир', 'हिन्दी', 'C#', '🎉', \"It's 1+1\"].map(slugify)",
    "creme-brulee,привет-мой-мир,हिन्दी,c-sharp,1f389,its-1-1",
  ],
  ["excerptOf('<h1>T</h1><p><img></p><p>A &amp; <b>b</b></p><p>c</p>')", "A & b"],
  ["excerptOf('<p>a</p><p>b</p><!-- more --><p>c</p>')", "a b"],
  ["excerptOf('one two three', 9) + excerptOf('👩‍👩‍👧👩‍👩‍👧👩‍👩‍👧', 2)", "one two…👩‍👩‍👧…"],
  [
    "[absoluteUrl('/é b/?q#h'), absoluteUrl('/%C3%A9'), absoluteUrl(), absoluteUrl('mailto:a')]",
    "https://a.example/%C3%A9%20b/?q#h,https://a.example/%C3%A9,https://a.example/,mailto:a",
  ],
])("%s is %s", async (call, expected) => {
  const files = { "data/site.yaml": "url: https://a.example/", "site/index.eta": `<%~ ${call} %>` };
  expect((await build(files, [new plugins.HelpersPlugin()]))["/"]).toBe(expected);
});

test("headings get distinct ids, and a nested table of contents", async () => {
  const files = {
    "includes/a.eta": "<%~ tableOfContents(it.content) %>",
    "site/index.md": page("layout: a", "## A & `<b>`\n### Ü ${req.method}\n#### Deep\n## A & `<b>`"),
  };
  expect((await build(files, [new plugins.HeadingsPlugin()]))["/"]).toBe(
    '<ol><li><a href="#a--b">A &amp; &lt;b&gt;</a><ol><li><a href="#ü">Ü</a></li></ol></li><li><a href="#a--b-1">A &amp; &lt;b&gt;</a></li></ol>',
  );
});

test("footnotes link both ways", async () => {
  expect(await render("a[^x]\n\n[^x]: note", [new plugins.FootnotesPlugin()])).toMatch(
    /href="#fn1" id="fnref1".*id="fn1".*note.*href="#fnref1"/s,
  );
});

test("code is highlighted with short classes, and its text is unchanged", async () => {
  const html = await render("```js\nlet a = `${b}<` // c\n```\n```nope\n<a>\n```", [
    new plugins.HighlightPlugin(),
  ]);
  expect(html).toBe(
    '<pre><code class="language-js"><span class="k">let</span> a = <span class="s">`${b}&lt;`</span> <span class="c">// c</span>\n</code></pre>\n<pre><code class="language-nope">&lt;a&gt;\n</code></pre>\n',
  );
});

test("links to source files become URLs, and follow a permalink that changes", async () => {
  const source =
    '[a](other.md#x) [b](/blog/other.md) ![](<a b.png>) <img src="./a b.png"> [c](https://a.example/a.md) [d](../live/) `[e](other.md)`';
  const { outputs } = site(
    { "site/blog/post.md": source, "site/blog/other.md": "", "site/blog/a b.png": PNG },
    [new plugins.RelativeLinksPlugin()],
  );
  const links = async (changes?) =>
    [...(await outputs(changes))["/blog/post/"].matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => url);
  expect(await links()).toEqual([
    "/blog/other/#x",
    "/blog/other/",
    "/blog/a%20b.png",
    "/blog/a%20b.png",
    "https://a.example/a.md",
    "../live/",
  ]);
  expect((await links({ "site/blog/other.md": page("permalink: /moved/") }))[0]).toBe("/moved/#x");
});

test("a feed parser reads the feed, whatever the titles hold", async () => {
  const title = 'Q&A <b> ]]> "$&" ${req.method} &amp;';
  const files = {
    ...POSTS,
    "data/site.yaml": "title: A & <B>\nurl: https://a.example",
    "site/é.md": page(
      `title: ${JSON.stringify(`${title}\x01`)}\ndate: 2024-02-02`,
      "[a](/p1/) ![](x.png)\n\n<div>]]> ]]></div>",
    ),
  };
  const xml = (await build(files, [new plugins.FeedPlugin({ limit: 2 })]))["/feed.xml"];
  const feed = await new FeedParser().parseString(xml);
  expect([feed.title, xml.includes("\x01")]).toEqual(["A & <B>", false]);
  expect(feed.items).toMatchObject([
    { title, link: "https://a.example/%C3%A9/", isoDate: "2024-02-02T00:00:00.000Z" },
    { title: "P3" },
  ]);
  expect(feed.items[0].content).toMatch(
    /href="https:\/\/a.example\/p1\/".*src="https:\/\/a.example\/%C3%A9\/x.png"/,
  );
});

test("the sitemap lists the site's HTML pages, and the site's own robots.txt wins", async () => {
  const files = {
    "data/site.yaml": "url: a.example",
    "site/a&b.md": post(1),
    "site/404.md": "",
    "site/c.md": page("sitemap: false"),
    "site/d.xml.eta": "",
  };
  const outputs = await build(files, [new plugins.SitemapPlugin()]);
  expect(outputs["/sitemap.xml"].match(/<url>.*/g)).toEqual([
    "<url><loc>https://a.example/a&amp;b/</loc><lastmod>2024-01-01</lastmod></url>",
  ]);
  expect(outputs["/robots.txt"]).toContain("Sitemap: https://a.example/sitemap.xml");
  expect(
    await build({ ...files, "public/robots.txt": "" }, [new plugins.SitemapPlugin()]),
  ).not.toHaveProperty(["/robots.txt"]);
});

test("generated files do not make an empty site count as one", async () => {
  expect((await problems(build({}, [new plugins.SitemapPlugin()])))[0].message).toMatch(/no pages/);
});

describe("the link check", () => {
  const FILES = {
    "includes/a.eta": '<a href="/menu/"></a><%~ it.content %>',
    "public/a.css": "a{background:url(gone.png)}",
    "site/_defaults.yaml": "layout: a",
    "site/é.html": page("alias: old", '<p id="ü">'),
    "site/index.md":
      "[](/é/#ü) [](é) [](/old?a#ü) [](#top) [](https://a.example/x) [](/api/x) [](/${req.method}/)\n[](/nope/)\n[](/é/#nope)\n![](nope.png)",
  };

  test("warns of each broken link, anchor and image, with its source", async () => {
    const { builder } = site(FILES, [new plugins.LinkCheckPlugin({ ignore: ["/api/"] })]);
    await builder.build();
    expect(
      builder.warnings.map(({ file, line, message }) => [file, line, message.split(" ").at(-1)]),
    ).toEqual([
      ["site/index.md", undefined, "/menu/"],
      ["site/index.md", 2, "/nope/"],
      ["site/index.md", 3, "/%C3%A9/#nope"],
      ["site/index.md", 4, "nope.png"],
      ["public/a.css", 1, "gone.png"],
    ]);
  });

  test("can stop the build", async () => {
    expect(await problems(build(FILES, [new plugins.LinkCheckPlugin({ broken: "error" })]))).toHaveLength(6);
  });
});
