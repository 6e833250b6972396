import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importSite } from "../../cli/import/command.ts";
import { imported } from "../support/imported.ts";
import { OLD_SITES } from "../support/oldSites.ts";
import { filesIn } from "../support/project.ts";
import { binary, page, scratch, write } from "../support/site.ts";

test.each(Object.keys(OLD_SITES))(
  "%s builds at once, with no warning and its posts in a list",
  async (name) => {
    const { pages, warned } = await imported(OLD_SITES[name]);
    expect([warned(), pages["/"].match(/class="title"/g).length >= 2]).toEqual([[], true]);
  },
);

test("Jekyll's tags are converted, examples stay, and what is shared goes into the defaults", async () => {
  const body = [
    "{% highlight ruby %}\nputs '{{ a }}'\n{% endhighlight %}",
    "[b]({{ site.baseurl }}{% post_url 2020-02-02-b %}) ![]({{ '/a.svg' | relative_url }})",
    "{% raw %}\n```liquid\n{% if a %}\n```\n{% endraw %}",
    "`{% include shown.html %}` ${HOME} <% raw",
    '{% include note.html kind="tip" %} {% if a %}maybe{% endif %}',
  ].join("\n\n");
  const { pages, source, report, warned } = await imported({
    "_config.yml": "title: Old",
    "_posts/2020-01-01-a.md": page("# Kept\ntitle:   'A'\nlayout: fancy", body),
    "_posts/2020-02-02-b.md": page("date: soon\nprivate: true"),
    "_posts/2020-03-03-c.md": page("title: [oops", "Still here"),
    "_layouts/fancy.html": "",
    "a.svg": "<svg/>",
  });
  expect(source("site/posts/_defaults.yaml")).toBe(
    "tags: [post]\npermalink: /:year/:month/:day/:slug.html\nfeedId: :url\n",
  );
  expect(source("site/posts/2020-01-01-a.md")).toMatch(
    /^---\n# Kept\ntitle: {3}'A'\ncel: false\n---\n```ruby\nputs '\{\{ a \}\}'\n```\n\n\[b\]\(\/2020\/02\/02\/b\.html\) !\[\]\(\/a\.svg\)/,
  );
  expect(pages["/2020/01/01/a.html"]).toMatch(
    /\{% if a %\}.*<code>\{% include shown\.html %\}<\/code> \$\{HOME\} &lt;% raw.*maybe/s,
  );
  expect([source("site/posts/2020-03-03-c.md"), warned()]).toEqual([
    expect.stringMatching(/draft: true.*Still here/s),
    [],
  ]);
  for (const entry of [
    "2020-03-03-c.md:2: invalid YAML",
    "2020-02-02-b.md:2: the date",
    "b.md:3: private",
    "a.md:20: {% include note",
    "a.md:20: {% if a %}",
    "_layouts/",
  ])
    expect(report).toContain(entry);
});

test("Hugo's shortcodes are converted, and the site's own show their content", async () => {
  const body = `{{< highlight go "hl_lines=1" >}}\nx\n{{< /highlight >}}\n\n[b]({{< relref "b.md#top" >}})\n\n{{< figure src="/a.svg" caption="A *cat*" >}}\n\n{{< youtube abc >}}

{{% note "a %> b" %}}\n**Inner** {{< icon />}}\n{{% /note %}}\n\n\`\`\`\n{{</* shown */>}}\n\`\`\``;
  const { pages, source } = await imported({
    "hugo.toml": "",
    "content/a.md": page("title: A\nsummary: Short", body),
    "content/sub/b.md": page("slug: bee"),
    "static/a.svg": "<svg/>",
  });
  expect(pages["/a/"]).toMatch(
    /content="Short".*<mark>x.*href="\/sub\/bee\/#top".*<figcaption>A <em>cat<\/em>.*embed\/abc.*<strong>Inner<\/strong>.*\{\{&lt; shown &gt;\}\}/s,
  );
  expect(source("includes/shortcodes/note.eta")).toContain("it.content");
});

test("Zola's paths, slugs, taxonomies, feeds and heading ids are kept", async () => {
  const toml = (head, body = "") => `+++\n${head}\n+++\n${body}`;
  const { pages, edge, warned, source } = await imported({
    "config.toml":
      'base_url = "https://z.example"\ngenerate_feeds = true\nignored_content = ["*.psd"]\ntaxonomies = [{ name = "categories" }]',
    "content/blog/_index.md": toml('title = "Blog"'),
    "content/blog/2020-01-02_Grüße aus Köln.md": toml(
      'title = "A"\n\n[taxonomies]\ncategories = ["Big Things"]',
      '## What\'s new in 1.2?\n\n[up](@/blog/_index.md) {{ youtube(id="abc") }} {% quote(by="me") %}Said{% end %}',
    ),
    "content/Trip/index.md": toml('path = "2019/05/06/Trip"\naliases = ["old/trip.html"]', "[a](a.pdf)"),
    "content/Trip/a.pdf": binary(9),
    "content/Trip/a.psd": binary(9),
  });
  expect(pages["/blog/grusse-aus-koln/"]).toMatch(
    /January 2, 2020.*id="what-s-new-in-1-2".*href="\/blog\/".*embed\/abc.*Said/s,
  );
  expect([
    pages["/2019/05/06/Trip/"].includes("May 6, 2019"),
    warned(),
    source("site/Trip/index.md"),
  ]).toEqual([true, [], expect.stringMatching(/^\+\+\+\naliases = \["old/)]);
  const urls = [
    "/old/trip.html",
    "/atom.xml",
    "/categories/big-things/",
    "/2019/05/06/Trip/a.pdf",
    "/2019/05/06/Trip/a.psd",
  ];
  expect(urls.map((url) => edge()(url)).map(({ status, headers }) => headers.location ?? status)).toEqual([
    "/2019/05/06/Trip/",
    "/feed.xml",
    "/tags/big-things/",
    200,
    404,
  ]);
});

test("a plain folder keeps its files as they are, and no code is run", async () => {
  const { pages, source } = await imported({ "README.md": "# Notes\n\n[a](sub/a.md)", "sub/a.md": "# A" });
  expect([source("site/README.md"), pages["/"]]).toEqual([
    "# Notes\n\n[a](sub/a.md)",
    expect.stringContaining('href="/sub/a/"'),
  ]);
  const mark = join(scratch(), "ran");
  const code = `require("fs").writeFileSync(${JSON.stringify(mark)}, ""); module.exports = { title: "Read" };`;
  const eleventy = await imported({ ".eleventy.js": code, "_data/metadata.js": code, "a.md": "" });
  expect([existsSync(mark), eleventy.source("data/site.yaml")]).toEqual([
    false,
    expect.stringContaining("title: Read"),
  ]);
});

test("a dry run writes nothing, and a destination that holds files or lies in the project is refused", async () => {
  const [from, to] = [scratch(), scratch()];
  write(from, { "a.md": "" });
  const run = (...args) => importSite([from, ...args], () => {});
  await run("--src", to, "--dry-run");
  expect(filesIn(to)).toEqual({});
  write(to, { "deep/mine.txt": "" });
  await expect(run("--src", to)).rejects.toThrow(/already holds files/);
  await expect(run("--src", join(from, "new"))).rejects.toThrow(/never changes/);
});

test("a link out of the old project is reported, and not followed", async () => {
  const [from, outside, to, lines] = [scratch(), scratch(), scratch(), []];
  write(from, { "_config.yml": "title: a", "index.md": page("title: a") });
  write(outside, { "key.txt": "secret" });
  symlinkSync(outside, join(from, "files"), "junction");
  await importSite([from, "--src", to], (line) => lines.push(line));
  expect([Object.keys(filesIn(to)).join().includes("key.txt"), /leads out/.test(lines.join())]).toEqual([
    false,
    true,
  ]);
});

test("a new Jekyll site's home page lists its posts, and kramdown's additions are converted", async () => {
  const body =
    '1. TOC\n{:toc}\n\n## A\n\n> Careful\n{: .prompt-tip }\n\n<div markdown="1">\n**Bold**\n</div>\n\nTerm\n: Meaning\n\n[a](/){: .btn }';
  const { pages, report } = await imported({
    "_config.yml": "title: New",
    "index.markdown": page("layout: home"),
    "_posts/2020-01-01-a.md": page("title: First", body),
  });
  expect(pages["/"]).toContain("First");
  expect(pages["/2020/01/01/a.html"]).toMatch(
    /^(?!.*(TOC|\{:)).*class="contents".*alert-tip.*Careful.*<strong>Bold.*<dt>Term/s,
  );
  expect(report).toContain("{.btn}");
});

test("Hugo's menu, covers, own tag pages, figures, details and formulas are kept", async () => {
  const body =
    '# T {anchor=false}\n\n{{< figure src="/a.svg" link="/b/" width="90" >}}\n\n{{< details summary="More" >}}\nInside\n{{< /details >}}\n\n$\\\\cos(x)$';
  const { pages, warned } = await imported({
    "hugo.toml": '[[menu.main]]\nname = "Zed"\nurl = "/b/"\nweight = 1',
    "content/posts/a.md": page("title: A\ndate: 2020-01-01\ntags: [python]\nfeatured_image: /a.svg", body),
    "content/b.md": page("title: B\nmenu: { main: { weight: 2 } }"),
    "content/tags/python/_index.md": page("title: Snakes", "All about them"),
    "static/a.svg": "<svg/>",
  });
  expect(pages["/posts/a/"]).toMatch(
    />Zed<.*>B<.*>T<.*<a href="\/b\/"><img src="\/a.svg" alt="" width="90">.*<summary>More.*Inside.*<mi>cos/s,
  );
  expect([pages["/"].includes('<img src="/a.svg'), warned()]).toEqual([true, []]);
  expect(pages["/tags/python/"]).toMatch(/Snakes.*All about them.*class="title"/s);
});

test("an Eleventy setting that takes code to read is assumed, and said to be", async () => {
  const { pages, report } = await imported({
    ".eleventy.js": 'module.exports = require("./config.js");',
    "src/_includes/a.njk": "",
    "src/trip/2020-01-01-index.md": page("permalink: /{{ page.fileSlug }}.html"),
  });
  expect([Object.hasOwn(pages, "/trip.html"), report.includes('dir.input is "src"')]).toEqual([true, true]);
});

test("what would stop a build is set aside, and reported", async () => {
  const { pages, report, source } = await imported({
    "index.md": "a",
    "b.md": page("privat: true", "Mine"),
    "c.md": "```ts file=nope.ts\n```",
  });
  expect([Object.keys(pages).filter((url) => url.endsWith("/")), source("unconverted/site/b.md")]).toEqual([
    ["/", "/-/pages/"],
    expect.stringContaining("Mine"),
  ]);
  expect(report).toMatch(/b\.md: it does not build.*c\.md: it does not build/s);
});
