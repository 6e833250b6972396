import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importSite } from "../../cli/import/command.ts";
import { OLD_SITES } from "../support/oldSites.ts";
import { filesIn } from "../support/project.ts";
import { binary, page, scratch, write } from "../support/site.ts";
import { starter } from "../support/starter.ts";

async function imported(files) {
  const [from, made, lines] = [scratch(), starter({}), []];
  write(from, files);
  const before = filesIn(from);
  importSite([from, "--src", made.src], (line) => lines.push(line));
  expect(filesIn(from)).toEqual(before);
  return {
    ...made,
    pages: await made.outputs(),
    report: lines.join("\n"),
    source: (path) => readFileSync(join(made.src, path), "utf8"),
  };
}

test.each(Object.keys(OLD_SITES))(
  "%s builds at once, with no warning and its posts in a list",
  async (name) => {
    const { pages, warned } = await imported(OLD_SITES[name]);
    expect([
      warned().filter((line) => !/no page links/.test(line)),
      pages["/"].match(/class="title"/g).length >= 2,
    ]).toEqual([[], true]);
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
    "layout: post\ntags: [post]\npermalink: /:year/:month/:day/:slug.html\nfeedId: :url\n",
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
    "a.md:20: note",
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

test("a dry run writes nothing, and a destination that holds files or lies in the project is refused", () => {
  const [from, to] = [scratch(), scratch()];
  write(from, { "a.md": "" });
  const run = (...args) => importSite([from, ...args], () => {});
  run("--src", to, "--dry-run");
  expect(filesIn(to)).toEqual({});
  write(to, { "deep/mine.txt": "" });
  expect(() => run("--src", to)).toThrow(/already holds files/);
  expect(() => run("--src", join(from, "new"))).toThrow(/never changes/);
});

test("a link out of the old project is reported, and not followed", () => {
  const [from, outside, to, lines] = [scratch(), scratch(), scratch(), []];
  write(from, { "_config.yml": "title: a", "index.md": page("title: a") });
  write(outside, { "key.txt": "secret" });
  symlinkSync(outside, join(from, "files"), "junction");
  importSite([from, "--src", to], (line) => lines.push(line));
  expect([Object.keys(filesIn(to)).join().includes("key.txt"), /leads out/.test(lines.join())]).toEqual([
    false,
    true,
  ]);
});
