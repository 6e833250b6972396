import { expect, test } from "vitest";
import { binary, page } from "../../support/site.ts";
import { blog, starter } from "../../support/starter.ts";

const post = (more = "", body = "", day = 1) =>
  page(`title: P${day}\ndate: 2021-01-${String(day).padStart(2, "0")}\n${more}`, body);

test.each([
  ["# Hi", "Hi", '<h1 id="hi">Hi</h1>'],
  [
    "```sh\n# no\n```\n\nA `<b>` *c*\n===",
    "A &lt;b&gt; c",
    '<h1 id="a-b-c">A <code>&lt;b&gt;</code> <em>c</em></h1>',
  ],
  ["Only text", "My notes", "<h1>My notes</h1>"],
])("%j with no front matter gets the layout, a title and one h1", async (source, title, heading) => {
  const html = (await blog({ "site/01-my-notes.md": source }).outputs())["/01-my-notes/"];
  expect([html.includes(`<title>${title} · Blog</title>`), html.match(/<h1.*?<\/h1>/g)]).toEqual([
    true,
    [heading],
  ]);
});

test("a post keeps its folder's tags, a dated page in posts/ is one, and any other is pointed out", async () => {
  const { outputs, warned } = blog({
    "site/blog/a.md": post("tags: [Rust]\nnext: Some page"),
    "site/posts/b.md": post("tags: rust", "", 2),
    "site/c.md": post("next: Some page\nlayout: post", "", 3),
  });
  const pages = await outputs();
  expect([pages["/"].match(/>P\d</g), pages["/tags/"].match(/>rust <small>\d/gi), warned()]).toEqual([
    [">P2<", ">P1<"],
    [">Rust <small>2"],
    [expect.stringContaining("leaves out 1 dated page")],
  ]);
  expect(pages["/posts/b/"]).toContain("<article>");
});

test("with no dated page no link is dead, a heading may be called Content, and an id used twice is reported", async () => {
  const { outputs, warned } = blog({ "site/a.md": "## Content\n## Main\n[a](#content)" });
  expect([(await outputs())["/a/"].includes("feed"), warned()]).toEqual([false, []]);
  await outputs({ "site/a.md": '## A\n<p id="a">' });
  expect(warned()).toEqual([expect.stringContaining('"a" is used twice')]);
});

test("posts listed in full keep their own footnotes, and an excerpt has none", async () => {
  const note = (day) => post("", `One[^a].\n\n[^a]: Note ${day}`, day);
  const { outputs, warned } = blog({
    "site/blog/a.md": note(1),
    "site/blog/b.md": note(2),
    "site/all.eta": "<% for (const p of it.collections.post) { %><%~ p.content %><% } %>",
  });
  const pages = await outputs();
  expect(pages["/all/"]).toMatch(
    /href="#fn1".*id="fn1".*Note 2.*href="#fn1-2" id="fnref1-2".*id="fn1-2".*Note 1.*href="#fnref1-2"/s,
  );
  expect([pages["/"].includes(">One.</p>"), warned()]).toEqual([true, []]);
});

test("a page has its tags for sharing, and a tag's list has pages", async () => {
  const posts = Array.from({ length: 11 }, (_, n) => [
    `site/blog/${n}.md`,
    post("tags: a\nimage: /favicon.svg", "About <this> & that.", n + 1),
  ]);
  const pages = await blog({
    ...Object.fromEntries(posts),
    "data/site.yaml": "url: https://a.example",
  }).outputs();
  for (const tag of [
    'rel="canonical" href="https://a.example/blog/0/"',
    'og:title" content="P1"',
    'name="description" content="About &amp; that."',
    'og:image" content="https://a.example/favicon.svg"',
  ])
    expect(pages["/blog/0/"]).toContain(tag);
  expect(pages["/tags/a/page/2/"]).toContain(">P1<");
});

test.each([
  ["hello.md", "/:year/:title/", "/2021/p1/"],
  ["2021-01-01-hello.md", "/:year/:month/:day/:title.html", "/2021/01/01/hello.html"],
  ["hello/index.md", "/:section/:categories/:slug/", "/blog/a-b/hello/"],
])("%s under %s is at %s", async (name, permalink, url) => {
  expect(
    await starter({ [`site/blog/${name}`]: post(`permalink: ${permalink}\ncategories: [A B]`) }).outputs(),
  ).toHaveProperty([url]);
});

test("files move with their page", async () => {
  const { outputs, edge } = starter({
    "site/trip/index.md": post("permalink: /:year/trip/", "[a](maps/a.pdf)"),
    "site/trip/maps/a.pdf": binary(9),
  });
  expect([(await outputs())["/2021/trip/"], edge()("/2021/trip/maps/a.pdf").status]).toEqual([
    expect.stringContaining('"/2021/trip/maps/a.pdf"'),
    200,
  ]);
});

test("another generator's keys and tags get one warning each for the site", async () => {
  const files = {
    "site/a.md": page("slug: x", "{% if a %}"),
    "site/b.md": page("redirect_from: /y", "{{< z >}}"),
    "site/c.md": "`{{ fine }}`",
  };
  const { outputs, builder } = starter(files);
  await outputs();
  expect(builder.warnings.map(({ message, hint }) => message + hint)).toEqual([
    expect.stringMatching(/slug, redirect_from.*2 pages.*import/),
    expect.stringMatching(/2 pages.*import/),
  ]);
});

test("updates date the feed and the sitemap, and a future post is held back unless drafts are asked for", async () => {
  const { outputs, said, builder } = starter({
    "site/a.md": post("updated: 2022-02-02"),
    "site/b.md": post("lastmod: 2023-03-03"),
    "site/c.md": page("date: 2099-01-01"),
  });
  const pages = await outputs();
  expect(pages["/feed.xml"]).toMatch(/^(?!.*2099).*<updated>2023-03-03.*<updated>2022-02-02/s);
  expect([pages["/sitemap.xml"].match(/20\d\d-/g), said[0]]).toEqual([
    ["2022-", "2023-"],
    expect.stringMatching(/Held back 1 page/),
  ]);
  builder.flags.drafts = true;
  expect(await outputs()).toHaveProperty(["/c/"]);
});

test.each(["rules", "packed"])("under a path, every link, asset and alias has it (%s)", async (layout) => {
  const files = {
    "data/site.yaml": "url: https://a.example/docs/",
    "site/blog/a.md": post("aliases: /old/", "[a](/blog/) [b](/docs/tags/) [c](/nope/)"),
    "public/b.css": "a{background:url(/favicon.svg)}",
  };
  const { outputs, edge, written, warned } = blog(files, { ngrok: { layout } });
  const pages = await outputs();
  const links = Object.values(pages).flatMap((html) => html.match(/(?:href|src|script)="\/[^"]*/g) ?? []);
  expect([links.length > 20, links.filter((link) => !/"\/docs\/(?!docs)/.test(link)), warned()]).toEqual([
    true,
    [],
    ["broken link: nothing is at /docs/nope/"],
  ]);
  const get = edge();
  expect(["/docs/old/", "/docs/blog", "/"].map((url) => get(url).headers.location)).toEqual([
    "/docs/blog/a/",
    "/docs/blog/",
    "/docs/",
  ]);
  expect([get("/docs/b.css").text, get("/docs/feed.xml").text, written()["old/index.html"]]).toEqual(
    ["/docs/favicon.svg", 'href="https://a.example/docs/blog/"', "url=/docs/blog/a/"].map((text) =>
      expect.stringContaining(text),
    ),
  );
});
