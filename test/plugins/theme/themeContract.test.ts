import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../../support/project.ts";
import { page, problems, write } from "../../support/site.ts";
import { ACCESS, blog, starter } from "../../support/starter.ts";

const partialsIn = (folder, theme) =>
  Object.fromEntries(
    ["base", theme].flatMap((name) => {
      const includes = join(REPOSITORY, folder, name, "includes");
      return readdirSync(includes).map((file) => [
        `includes/${file}`,
        readFileSync(join(includes, file), "utf8"),
      ]);
    }),
  );

test("the themes' templates hold no regular expression and no hidden name", () => {
  const texts = Object.entries({ ...partialsIn("themes", "blog"), ...partialsIn("themes", "docs") });
  expect(texts.filter(([, text]) => /\.(replace|test|match|exec|split)\w*\(|\._[a-z]/.test(text))).toEqual(
    [],
  );
});

test.each([
  ["editUrl: 3", 3, /^editUrl: must be a URL/],
  ["stylesheet: {a: 1}", 3, /^stylesheet: must be a path/],
  ["menu: 5", 3, /^menu: this is not a link/],
  ["menu:\n  - { label: A, url: /a/ }\n  - { label: B }", 5, /^menu: this is not a link/],
  ["logo: [a.png]", 3, /^logo: must be a path/],
  ["redirects: { old: /new/ }", 3, /^redirects: /],
  ["timezone: Europe/Lisbn", 3, /Did you mean "Europe\/Lisbon"/],
  ["sidebar:\n  - label: A\n    items:\n      - { lable: B, url: / }", 6, /^sidebar: unknown key "lable"/],
  ["accent: reddish", 3, /not a colour/],
])("%j is named by its file, line and setting", async (setting, line, message) => {
  expect(await problems(blog({ "data/site.yaml": `title: T\n${setting}` }).outputs())).toMatchObject([
    { file: "data/site.yaml", line, message: expect.stringMatching(message) },
  ]);
});

test("false turns a setting off, and another shape is only a warning where the site's own partial reads it", async () => {
  const made = blog({
    "data/site.yaml":
      "menu: false\nfooter: false\nlogo: { src: a.png }\nfavicon: https://example.com/i.png\nsidebar: false",
    "includes/brand.eta": "<%= it.data.site.logo.src %>",
  });
  expect((await made.outputs())["/"]).toMatch(/rel="icon" href="https:\/\/example.com\/i.png".*a\.png/s);
  expect(made.builder.warnings).toMatchObject([{ line: 4, message: expect.stringMatching(/^logo:/) }]);
});

const DIAGRAM = "```mermaid\ngraph LR\nA --> B\n```";
function ownTheme(theme, files = {}) {
  const made = starter({ "data/site.yaml": "theme: ./look", "site/index.md": DIAGRAM, ...files });
  write(join(made.root, "look"), {
    "includes/page.eta": "<%= it.data.site.greeting %><%~ it.content %>",
    ...theme,
  });
  return made;
}

test("a manifest gives a theme its features, its defaults and its parent", async () => {
  expect(
    (await ownTheme({ "theme.yaml": "features: [diagrams]\ndefaults: { greeting: Hi }" }).outputs())["/"],
  ).toMatch(/^Hi.*<svg/);
  expect((await ownTheme({ "theme.yaml": "features: []" }).outputs())["/"]).not.toMatch(/<svg/);
  expect(await ownTheme({ "theme.yaml": "extends: blog" }).outputs()).toHaveProperty("/archive/");
});

test("a theme with no manifest gets diagrams, unless it draws them itself", async () => {
  expect((await ownTheme({}).outputs())["/"]).toMatch(/<svg/);
  expect(
    (await ownTheme({ "includes/foot.eta": '<script src="/mermaid.js"></script>' }).outputs())["/"],
  ).not.toMatch(/<svg/);
});

test.each([
  ["\nfeatures: [diagram]", 2, /Did you mean "diagrams"/],
  ["extend: blog", 1, /Did you mean "extends"/],
  ["extends: blgo", undefined, /Name base, blog, docs/],
])("the manifest %j gets help", async (manifest, line, hint) => {
  const [problem] = await problems(ownTheme({ "theme.yaml": manifest }).outputs());
  expect([problem.file, problem.line, problem.hint]).toEqual([
    "../look/theme.yaml",
    line,
    expect.stringMatching(hint),
  ]);
});

test("a site with no theme can have features, redirects, a sidebar and the page view", async () => {
  const made = starter({
    "data/site.yaml": "diagrams: true\nreadingTime: true\nredirects: { /old/: /b/ }\nsidebar: [b.md, a.md]",
    "includes/page.eta":
      "<%= it.pageView.navigation.entries.map(({ title }) => title) %> <%= it.pageView.byline.readingTime %><%~ it.content %>",
    "site/a.md": DIAGRAM,
    "site/b.md": "",
  });
  expect((await made.outputs())["/a/"]).toMatch(/^B,A 1 min.*<svg/);
  expect(made.edge()("/old/").status).toBe(301);
  const own = await made.outputs({ "data/site.yaml": "sidebar: [{ title: Mine }]\nredirects: 3\nmenu: 5" });
  expect([own["/b/"], made.warned()]).toEqual(["A,B ", []]);
});

test.each(["navigation", "languages", "helpers", "pagination"])(
  "the blog says that it needs plugins.%s",
  async (name) => {
    expect(await problems(blog({}, { [name]: false }).outputs())).toMatchObject([
      { message: `the theme needs plugins.${name}, which is off` },
    ]);
  },
);

test("the blog follows plugins.posts.tag", async () => {
  const posts = {
    "site/blog/a.md": page("date: 2020-01-01\ntags: [x]"),
    "site/blog/b.md": page("date: 2020-01-02"),
  };
  expect(await blog(posts, { posts: { tag: "article" } }).outputs()).toEqual(await blog(posts).outputs());
});

test("a page's own text and settings stay as they are written", async () => {
  const script = '<script>const a = \'<h2 id="a">x</h2><p><img src="a" title="b"></p>\'</script>';
  const pages = await blog({
    "data/site.yaml": 'description: Fast <b>and</b> *small*\nfooter: "Hi :badge[Beta]"',
    "site/a.md": `The keyboard layout(s)\n\n${script}\n\n## Real\n\n![](https://example.com/a.png "Caption")`,
    "site/b.md": '```\n<% layout("other") %>\n```',
  }).outputs();
  expect(pages["/"]).toMatch(/components\.css.*<p>Fast &lt;b&gt;and&lt;\/b&gt; \*small\*<\/p>/s);
  expect([pages["/a/"], pages["/b/"]]).toEqual(Array(2).fill(expect.stringMatching(/^<!DOCTYPE/)));
  expect(pages["/a/"]).toContain(script);
  expect(pages["/a/"]).toMatch(/href="#real">Real<\/a>.*<figcaption>Caption/s);
});

test("a draft is left out of the menu and the sidebar, by its file or by its URL", async () => {
  const links =
    "[{ label: A, url: soon.md }, { label: B, url: /soon/ }, { label: C, url: /soon.md }, { label: Kept, url: / }]";
  const made = blog(
    { "data/site.yaml": `menu: ${links}\nsidebar: ${links}`, "site/soon.md": page("draft: true") },
    { template: "docs" },
  );
  expect((await made.outputs())["/"]).toMatch(/^(?!.*soon).*Kept/s);
  expect(made.warned()).toEqual([]);
});

test("a written sidebar shows whole, and a folder that is cut links to the rest", async () => {
  const names = Array.from({ length: 190 }, (_, n) => `f/${n}.md`);
  const { outputs } = starter({
    "site/index.eta": "<% const { entries } = navigationTree() %><%= entries.length %>",
    "includes/page.eta":
      "<%= navigationTree().entries.at(-1).children.map(({ title, href }) => title + href).filter((text) => text[0] === '…') %>",
    ...Object.fromEntries(names.map((name) => [`site/${name}`, ""])),
  });
  expect(await outputs()).toMatchObject({
    "/f/0/": "… (130)/f/60/",
    "/f/100/": "… (70)/f/69/,… (60)/f/130/",
  });
  expect((await outputs({ "data/site.yaml": `sidebar: [${names}]` }))["/"]).toBe("190");
});

test("a cover's caption, the contents and the edit link show only where they belong", async () => {
  const post = page(
    "date: 2020-01-01\ncover: { image: https://example.com/a.png, caption: Cap }",
    "## A\n## B\n## C",
  );
  const short = (await blog({ "data/site.yaml": "captions: false", "site/blog/a.md": post }).outputs())[
    "/blog/a/"
  ];
  expect(short).toMatch(/^(?!.*(Cap<|class="contents")).*class="cover"/s);
  const edit = partialsIn("test/released/third", "blog")["includes/edit.eta"];
  for (const own of [{}, { "includes/edit.eta": edit }]) {
    const files = {
      "data/site.yaml": "editUrl: /edit",
      "includes/footer.eta": '<%~ include("edit") %>',
      ...own,
    };
    const pages = await blog(files).outputs();
    expect([pages["/"].includes("/edit/index.md"), pages["/archive/"].includes("/edit/")]).toEqual([
      true,
      false,
    ]);
  }
});

test("a theme with no manifest may give a setting another shape", async () => {
  const made = ownTheme({}, { "data/site.yaml": "theme: ./look\nmenu: 5", "site/index.md": "" });
  await made.outputs();
  expect(made.warned()).toEqual([]);
});

test("a private 404 page answers only at its own path, and a removed header starts afresh", async () => {
  const files = {
    "site/index.md": "",
    "site/team/404.md": page("private: true\npermalink: /team/404.html", "Secret"),
    "public/_headers": "/*\n  X-A: one\n/\n  ! X-A\n  X-A: two",
  };
  const made = starter(files, { ngrok: { access: ACCESS } });
  await made.outputs();
  expect([made.edge()("/team/x").text.includes("Secret"), made.edge()("/").headers["x-a"]]).toEqual([
    false,
    "two",
  ]);
});

test("the link check knows the lines of _redirects", async () => {
  const made = starter({
    "site/index.md": "[a](/old/) [b](/blog/x) [c](/gone/) [d](/lost/)",
    "public/_redirects": "/old /\n/blog/* /\n/gone / 410",
  });
  await made.outputs();
  expect(made.warned()).toEqual(["broken link: nothing is at /gone/", "broken link: nothing is at /lost/"]);
});

test("only a script's own new URL() leads to a compiled file", async () => {
  const made = starter({
    "site/index.md": "",
    "public/a.ts":
      'console.log(new URL("./w.ts", import.meta.url), new URL("https://cdn.example.com/seg1.ts"), \'new URL("x.ts")\')',
  });
  await made.outputs();
  expect(
    made
      .written()
      ["a.js"].match(/\w+\.[jt]s"/g)
      .slice(-3),
  ).toEqual(['w.js"', 'seg1.ts"', 'x.ts"']);
});
