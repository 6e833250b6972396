// Inputs that other generators have got wrong in silence. Each gives the right page here, or a message.
import { crc32 } from "node:zlib";
import sharp from "sharp";
import { readHtml } from "sitebuilder";
import { expect, test, vi } from "vitest";
import { parseTable } from "../../../lib/load/csv.ts";
import { build, PNG, page, problems, site } from "../../support/site.ts";
import { blog, markdown, starter } from "../../support/starter.ts";

const textOf = (builder, url) => String(builder.assets.find((asset) => asset.url === url)?.bytes);
const built = async (files, options?) => {
  const made = starter({ "site/index.md": "", ...files }, options);
  return { ...made, pages: await made.outputs() };
};

test.each([
  "Rated $$ or $$$ on price.",
  "From $$ to $$, or $$$$.",
  "Set $foo and bar$ here.",
  "价格是$5，不是10$。",
  "It was $20 (about 18 €), so 2$ more.",
  "Prices: $, $$, $$$",
])("%j has no formula", async (text) => {
  expect(await markdown(text)).toBe(`<p>${text}</p>\n`);
});

test.each(["$ab$", "$f(x)$", "$a b$", "$$ x $$ here", "$2 \\pi r$", "$\\text{速度}$", "$O(n log n)$"])(
  "%j is a formula",
  async (text) => {
    expect(await markdown(text)).toContain("<math");
  },
);

test("a formula that needs styles gets them, in any layout, and no other page does", async () => {
  const { pages, builder } = await built({
    "includes/page.eta":
      "<html><head></head><body><%~ tableOfContents(it.content) %><%~ it.content %></body></html>",
    "site/a.md": "## Why $\\frac{1}{2}$ wins\n\n$$\\overline{A \\cup B}$$",
  });
  expect(pages["/a/"]).toMatch(
    /<link rel="stylesheet" href="\/temml\/math.css"><\/head>.*<li><a [^>]*>Why <math><mfrac>/s,
  );
  expect([pages["/"].includes("temml"), textOf(builder, "/temml/math.css").includes("tml-overline")]).toEqual(
    [false, true],
  );
});

test.each(["photo (1).png", "tom's.png", "a&b.png", "#1 pick.png", "größe 100%.png"])(
  "image: %s is shared as its light copy",
  async (name) => {
    const photo = await sharp(PNG)
      .resize(300)
      .withExif({ IFD0: { Make: "a" } })
      .png()
      .toBuffer();
    const { pages, builder, warned } = await built({
      "site/a.eta": page(
        `image: "${name}"`,
        '<meta property="og:image" content="<%= absoluteUrl(optimizedImage(it.image)) %>">',
      ),
      [`site/${name}`]: photo,
    });
    const url = decodeURIComponent(new URL(readHtml(pages["/a/"]).find("meta")[0].get("content")).pathname);
    expect([builder.assets.map((asset) => asset.url), url.endsWith(".webp"), warned()]).toEqual([
      [url],
      true,
      [],
    ]);
  },
);

test("a picture keeps its fragment, and one that is missing or can't be shown gets a warning", async () => {
  const { outputs, warned } = blog({
    "site/a.md": page("image: covr.jpg", "![](a.png#only-dark) ![](a.png?v=1#b) ![](p.heic)"),
    "site/a.png": PNG,
    "site/p.heic": "",
  });
  expect((await outputs())["/a/"]).toMatch(/\.\w{8}\.\w+#only-dark".*\.\w{8}\.\w+#b"/);
  expect(warned().sort()).toEqual([
    "broken link: nothing is at covr.jpg",
    "most browsers can't show this kind of picture",
  ]);
});

test("a long screenshot, and an animated PNG with much before its frames, stay as they are", async () => {
  const tall = await sharp({ create: { width: 100, height: 17_000, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const chunk = (type, data) => {
    const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    whole.writeUInt32BE(data.length);
    whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
    return whole;
  };
  const moving = Buffer.concat([
    PNG.subarray(0, 33),
    chunk("tEXt", Buffer.from(`a\0${"b".repeat(5000)}`)),
    chunk("acTL", Buffer.alloc(8, 1)),
    PNG.subarray(33),
  ]);
  const { builder } = await built({
    "site/a.md": "![](a.png) ![](b.png)",
    "site/a.png": tall,
    "site/b.png": moving,
  });
  expect(builder.assets.map(({ bytes }) => bytes.length)).toEqual([tall.length, moving.length]);
});

test.each([
  ["Git は使いやすい道具です。", 150],
  ["Git 是一个很好用的工具。", 150],
  ["Git เป็นเครื่องมือที่ใช้งานง่าย", 150],
  ["Git 은 쓰기 쉬운 도구입니다. ", 150],
])("the excerpt of %s… has the usual length", async (start, least) => {
  const text = start + start.slice(4).repeat(60);
  const { pages } = await built({ "site/a.eta": page(`text: ${text}`, "<%= excerptOf(it.text) %>") });
  expect(pages["/a/"].length).toBeGreaterThan(least);
});

test.each(["updated", "lastmod", "last_modified_at", "modified", "lastUpdated"])(
  "%s dates a page's last change",
  async (key) => {
    expect((await built({ "site/a.md": page(`${key}: 2024-06-01`) })).pages["/sitemap.xml"]).toContain(
      "2024-06-01",
    );
  },
);

test("a post that is due soon is named, and with its time zone is published", async () => {
  vi.useFakeTimers({ now: new Date("2026-12-23T12:53+09:00"), toFake: ["Date"] });
  const { said, outputs } = await built({
    "site/a.md": page("date: 2026-12-23 12:30"),
    "site/b.md": page("date: 2026-12-23 12:30Z"),
  });
  const pages = await outputs({ "data/site.yaml": "timezone: Asia/Tokyo" });
  vi.useRealTimers();
  expect([said[0], "/a/" in pages, "/b/" in pages]).toEqual([
    expect.stringMatching(/site\/a.md is due at 2026-12-23 12:30 UTC/),
    true,
    false,
  ]);
  expect(pages["/feed.xml"]).toContain("2026-12-23T03:30");
});

test.each(["0; url=/new/", "5;URL='/new/?a#b'", "0, url = /new/"])(
  "under a path, a refresh to %j has it",
  async (content) => {
    const { pages } = await built({
      "data/site.yaml": "url: https://a.example/docs/",
      "site/a.html": `<meta content="${content}" http-equiv="Refresh">`,
    });
    expect(readHtml(pages["/a/"]).find("meta")[0].get("content")).toBe(content.replace("/new", "/docs/new"));
  },
);

test("a Sass partial's url() finds the file beside it, and spaces go", async () => {
  const { builder, warned } = await built({
    "public/a.scss": '@use "parts/card"; @use "other/card" as o;',
    "public/parts/_card.scss": "a{b:url(bg.svg#x);c:url(top.svg)}",
    "public/other/_card.scss": "d{e:url(bg.svg)}",
    ...Object.fromEntries(["parts/bg", "other/bg", "top"].map((name) => [`public/${name}.svg`, ""])),
    "public/b.css": "a { color : #ff0000 ; }",
  });
  expect([textOf(builder, "/a.css"), textOf(builder, "/b.css"), warned()]).toEqual([
    'a{b:url("parts/bg.svg#x");c:url(top.svg)}d{e:url("other/bg.svg")}',
    "a{color:red}",
    [],
  ]);
});

test("a script keeps its names, knows its URL, and gets the URLs of what it imports", async () => {
  const { builder, warned } = await built({
    "data/site.yaml": "url: https://a.example/docs/",
    "public/js/a.ts":
      'import u from "./logo.svg"; import "./_a.css"; const o = () => import("/vendor/big.js"); report(u, o, new URL("./w.ts", import.meta.url).href);',
    "public/js/_a.css": "a{b:url(logo.svg)}",
    "public/js/logo.svg": "<svg/>",
    "public/js/w.ts": "1",
    "public/js/types.d.mts": "export declare const a: 1;",
  });
  const [report, context] = [vi.fn(), { URL, location: { href: "https://a.example/docs/x/" } }];
  const { runInNewContext } = await import("node:vm");
  const globals = { ...context, report };
  runInNewContext(textOf(builder, "/js/a.js"), globals);
  expect([report.mock.calls[0].map(String), Object.keys(globals), warned()]).toEqual([
    [
      "/docs/js/logo.svg",
      expect.stringContaining('import("/docs/vendor/big.js")'),
      "https://a.example/docs/js/w.js",
    ],
    ["URL", "location", "report"],
    [],
  ]);
  expect(textOf(builder, "/js/a.css")).toContain("url(/docs/js/logo.svg)");
});

test("a component of several lines stays in its quote", async () => {
  const html = await markdown('> <% component("box", () => { %>\n> One\n>\n> Two\n> <% }) %>', {
    "includes/box.eta": "<div><%~ it.content %></div>",
  });
  expect(html.replaceAll("\n", "")).toBe("<blockquote><div><p>One</p><p>Two</p></div></blockquote>");
});

test.each([
  ["item;price, EUR\ntea;1,50", [{ item: "tea", "price, EUR": "1,50" }]],
  ["name\nAnn\nSmith, Bob\nCy", [{ name: "Ann" }, { name: "Smith, Bob" }, { name: "Cy" }]],
  ["Preis\n1,50\n2,30", [{ Preis: "1,50" }, { Preis: "2,30" }]],
  [
    "a;b\n;kg\n1;2,5\nTotal;",
    [
      { a: "", b: "kg" },
      { a: "1", b: "2,5" },
      { a: "Total", b: "" },
    ],
  ],
  [",2020\ntea,1", [{ "": "tea", 2020: "1" }]],
  ["a\tb, c\n1\t2,5", [{ a: "1", "b, c": "2,5" }]],
])("the table %j has all its rows", (text, rows) => {
  expect(parseTable(text, false)).toEqual(rows);
});

test("a title above a table is left out, and that is said", async () => {
  expect((await built({ "data/t.csv": "Prices,\na,b\n1,2" })).warned()).toEqual([
    expect.stringContaining('"Prices"'),
  ]);
});

test.each([
  ["yaml", "id: 1234567890123456789"],
  ["json", '{ "a": "9 1234567890123456789", "id": 1234567890123456789 }'],
  ["toml", "id = 1234567890123456789"],
])("a long number in %s keeps its digits", async (ending, text) => {
  expect((await build({ [`data/a.${ending}`]: text, "site/index.eta": "<%= it.data.a.id %>" }))["/"]).toBe(
    "1234567890123456789",
  );
});

test.each([
  ["::: tip See [guide][g]\na\n:::\n\n[g]: /", 'See <a href="/">guide</a>'],
  ["me@example.dev", 'href="mailto:me@example.dev"'],
  ["~~https://example.com/a~~", '<s><a href="https://example.com/a">'],
  ["_https://example.com/a_", '<em><a href="https://example.com/a">'],
  ["https://example.com/~a/b_c", 'href="https://example.com/~a/b_c"'],
])("%j renders as on GitHub", async (source, html) => {
  expect(await markdown(source)).toContain(html);
});

test("a feed's id is kept exactly, and one that is no URI is named", async () => {
  const post = (id) => page(`date: 2020-01-01\nfeedId: ${id}`);
  const { pages, builder } = await built({
    "site/a.md": post("post-123"),
    "site/b.md": post("https://Example.com?p=12"),
  });
  expect(pages["/feed.xml"]).toMatch(/<id>post-123<.*<id>https:\/\/Example.com\?p=12</s);
  expect(builder.warnings).toMatchObject([{ file: "site/a.md", line: 3 }]);
});

test.each(["/a:b/", "/con/", "/x/aux.txt", "/a./"])(
  "%s, which Windows can't write, is found first",
  async (url) => {
    expect((await built({ "site/a.md": page(`permalink: ${url}`) })).warned()).toEqual([
      expect.stringContaining("on Windows"),
    ]);
  },
);

test.each([
  ["<%= it.titel %>", "it.title"],
  ["<%~ it.data.site.Name %>", "it.data.site.name"],
  ["<%= formatdate(it.date) %>", "formatDate"],
  ["<% for (const post of it.collections.posts) {} %>", "it.collections.post"],
  ["<%= it.subtitle %><%= it.date %><%= it.tag %><%= it.titel ?? '' %>", undefined],
])("%s suggests %s", async (code, name) => {
  const { builder } = starter({
    "site/a.eta": page("title: A\ntags: post", code),
    "data/site.yaml": "name: B",
  });
  const found = await builder.build().then(
    () => builder.warnings,
    (error) => error.problems,
  );
  expect(found.map(({ line, hint }) => [line, hint])).toEqual(name ? [[5, `Did you mean "${name}"?`]] : []);
});

test.each(["!!! note\n    a", '=== "Tab"\n    a', '--8<-- "a.md"', "<<< @/a.ts", "::: pkg.func"])(
  "%j gets one warning, but none in code",
  async (block) => {
    expect((await built({ "site/a.md": block, "site/b.md": block })).warned()).toEqual([
      expect.stringContaining("2 pages"),
    ]);
    expect((await built({ "site/a.md": `\`\`\`\n${block}\n\`\`\`` })).warned()).toEqual([]);
  },
);

test("a plugin that throws on every page is reported once, with its file and line", async () => {
  const { outputs } = site({ "site/a.md": "", "site/b.md": "" }, [
    { version: 1, afterBuildPage: (page) => page.a.b },
  ]);
  expect(await problems(outputs())).toMatchObject([{ hint: expect.stringMatching(/content\.test\.ts:\d+/) }]);
});
