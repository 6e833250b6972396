import { expect, test } from "vitest";
import { imported } from "../support/imported.ts";
import { page, problems } from "../support/site.ts";

const docusaurus = (docs = "") => ({
  "docusaurus.config.js": `export default { title: "T", presets: [["classic", { docs: { ${docs} } }]] }`,
  "docs/open.md": "Open",
});
const HUGO = { "hugo.toml": 'title = "T"', "content/posts/open.md": page("title: Open\ndate: 2020-01-01") };
const MKDOCS = { "docs/index.md": "Open" };
const dated = (more) => page(`title: Canary\ndate: 2020-01-02\n${more}`, "canary");
const naming = (written) =>
  Object.keys(written).filter((path) => /canary/i.test(written[path]) && !path.startsWith("."));

test.each([
  [
    "draft_docs",
    {
      ...MKDOCS,
      "mkdocs.yml": "draft_docs: |\n  later/\n",
      "docs/later/a.md": "canary",
      "docs/later/b.txt": "canary",
    },
  ],
  [
    "a page's password",
    { ...MKDOCS, "mkdocs.yml": "site_name: T", "docs/a.md": page("password: x", "canary") },
  ],
  ["publishDate", { ...HUGO, "content/posts/a.md": dated("publishDate: 2999-01-01") }],
  [
    "a cascade",
    {
      ...HUGO,
      "hugo.toml": '[[cascade]]\ndraft = true\n[cascade.target]\npath = "/posts/x/**"',
      "content/posts/x/a.md": dated(""),
    },
  ],
  ["exclude", { ...docusaurus('exclude: ["inner/**"]'), "docs/inner/a.md": "canary" }],
  [
    "a vault's own ways",
    {
      ".obsidian/app.json": "{}",
      "a.md": "A %%canary%%",
      "b.md": page("publish: false", "canary"),
      "Templates/c.md": "canary",
    },
  ],
])("what %s kept off the web stays off it", async (_, files) => {
  const { written, pages } = await imported(files);
  expect([naming(written()), Object.keys(pages).length > 3]).toEqual([[], true]);
});

test.each([
  ["Docusaurus", { ...docusaurus(), "docs/a.md": dated("unlisted: true") }],
  ["Hugo", { ...HUGO, "content/posts/a.md": dated("build: { list: never }") }],
  ["Jekyll", { "_config.yml": "", "_posts/2020-01-02-a.md": dated("hidden: true") }],
  ["Eleventy", { ".eleventy.js": "", "a.md": dated("eleventyExcludeFromCollections: true") }],
])("what %s kept out of its lists is served, and named nowhere else", async (_, files) => {
  expect(naming((await imported(files)).written())).toEqual([expect.stringMatching(/a(\/index)?\.html$/)]);
});

test("what Starlight kept out of its search stays out", async () => {
  const { written } = await imported({
    "astro.config.mjs":
      'import starlight from "@astrojs/starlight"; export default { integrations: [starlight({ title: "T" })] }',
    "src/content/docs/a.md": page("title: A\npagefind: false", "canary"),
  });
  expect(naming(written())).toEqual(["a/index.html"]);
});

test("Docusaurus's links from the root, category pages and blog list come through", async () => {
  const { pages, warned } = await imported({
    ...docusaurus(),
    "docs/a/one.mdx": "[two](b/two.mdx)",
    "docs/b/two.mdx": "# Two",
    "docs/b/_category_.json": '{ "label": "The Bs", "link": { "type": "generated-index" } }',
    "blog/2020-01-01-hi.md": "# Hi",
  });
  expect(pages["/docs/a/one/"]).toContain('<a href="/docs/b/two/">two');
  expect(pages["/docs/category/the-bs/"]).toContain('card-title"><a href="/docs/b/two/"');
  expect([pages["/blog/"].includes('card-title"><a href="/blog/2020/01/01/hi/"'), warned()]).toEqual([
    true,
    [],
  ]);
});

test("the URLs of MkDocs's blog, and netlify.toml's redirects and headers, are kept", async () => {
  const { pages, edge } = await imported({
    ...MKDOCS,
    "mkdocs.yml": "plugins: [blog]",
    "docs/blog/posts/a.md": page("date: { created: 2024-03-09 }", "# Hello, world"),
    "netlify.toml":
      '[[redirects]]\nfrom = "/old/*"\nto = "/"\nstatus = 302\n[[headers]]\nfor = "/*"\nvalues = { X-A = "b" }',
  });
  expect(pages["/blog/"]).toContain('href="/blog/2024/03/09/hello-world/"');
  expect([edge()("/old/x").status, edge()("/").headers["x-a"]]).toEqual([302, "b"]);
});

test("Eleventy's configuration may be TypeScript, and a feed may be only a layout", async () => {
  const { pages, edge } = await imported({
    "eleventy.config.ts": 'export default function (config: any) { return { dir: { input: "content" } } }',
    "content/about.md": "Us",
    "content/essays.njk": page("permalink: essays.xml\nlayout: feed.njk"),
    "content/posts/a.md": page("date: 2020-01-01"),
  });
  expect([pages["/about/"], edge()("/essays.xml").headers.location]).toEqual([
    expect.stringContaining("Us"),
    expect.stringMatching(/feed.xml$/),
  ]);
});

test.each([
  ["VitePress", { "docs/.vitepress/config.ts": "" }, "docs/.vitepress/dist"],
  ["Sphinx", { "conf.py": "", "index.rst": "" }, "_build/html"],
  ["Hexo", { "_config.yml": "", "package.json": '{ "hexo": {} }' }, "public"],
  ["Astro", { "astro.config.mjs": "" }, "dist"],
])("a project of %s is refused, unless only its Markdown is wanted", async (name, signs, output) => {
  const files = { ...signs, "README.md": "Read me" };
  expect(await problems(imported(files))).toMatchObject([
    {
      message: expect.stringContaining(name),
      hint: expect.stringMatching(`--dir \\S+/${output}\\. .*--as-markdown`),
    },
  ]);
  const { written } = await imported(files, { flags: ["--as-markdown"] });
  expect([written()["index.html"], Object.keys(signs).filter((path) => path in written())]).toEqual([
    expect.stringContaining("Read me"),
    [],
  ]);
});

test("a plain folder is pointed to --docs", async () => {
  expect((await imported({ "a.md": "A" })).report).toMatch(/^Probably ready.*deploy --docs /s);
});

const SOURCES = {
  "mkdocs.yml": "site_name: T",
  "docs/index.md": "Welcome to the handbook.",
  "docs/a.md": "The quick brown fox jumps.\n\n```\none = two\nthree = four\n```",
};
const built = (text) => `<nav>Menu</nav><main><h1></h1>${text}<p>Built with the old tool</p></main>`;
const BUILT = {
  "index.html": built("<p>Welcome to the handbook.</p>"),
  "a/index.html": built("<p>The quick <em>brown</em> fox jumps.</p><pre>one = two\nthree = four</pre>"),
  "tags/x/index.html": built(""),
  "theme.css": "",
};

test("--compare calls a faithful import ready, in three lines", async () => {
  const { source } = await imported(SOURCES, { built: BUILT });
  expect(source("IMPORT.txt")).toMatch(/^Ready to publish.*\nFirst: .*\nWeight: [\d.]+ kB, which fits\.\n\n/);
});

test.each([
  [
    "a lost word",
    {},
    { "a/index.html": BUILT["a/index.html"].replace("fox", "arctic fox") },
    /lost text.*docs\/a\.md: "arctic"/s,
  ],
  [
    "a lost line of code",
    {},
    { "a/index.html": BUILT["a/index.html"].replace("\n", "\nfour = one + three\n") },
    /docs\/a\.md: four = one/,
  ],
  ["a new page", { "docs/secret.md": "Pay" }, {}, /1 new page.*\nFirst: check that docs\/secret\.md/],
  [
    "a lost URL",
    {},
    { "api/index.html": built("<p>Made from the code by a plugin.</p>") },
    /1 lost URL.*\/api\//s,
  ],
])("--compare finds %s", async (_, sources, output, expected) => {
  const { report } = await imported({ ...SOURCES, ...sources }, { built: { ...BUILT, ...output } });
  expect([report.slice(0, 9), report]).toEqual(["Not ready", expect.stringMatching(expected)]);
});

test("--compare redirects a lost URL to the page that has its text", async () => {
  const { "a/index.html": moved, ...rest } = BUILT;
  const older = '<meta http-equiv="refresh" content="0; url=/2020/fox.html">';
  const { report, edge } = await imported(SOURCES, {
    built: { ...rest, "2020/fox.html": moved, "older/index.html": older },
  });
  expect([
    report.slice(0, 5),
    ...["/2020/fox.html", "/older/"].map((url) => edge()(url).headers.location),
  ]).toEqual(["Ready", expect.stringMatching(/\/a\/$/), expect.stringMatching(/\/a\/$/)]);
});
