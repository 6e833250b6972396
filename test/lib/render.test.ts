import { expect, test } from "vitest";
import { build, page, problems, render, site } from "../support/site.ts";

test.each([
  [
    "keeps the line break after a tag",
    page("title: T", "# <%= it.title %>\n- <%= 1 %>\n- <%= 2 %>\n"),
    "<h1>T</h1>\n<ul>\n<li>1</li>\n<li>2</li>\n</ul>\n",
  ],
  ["prints nothing for a missing value", "[<%= it.nope %><%~ null %><%= 0 %>]", "<p>[0]</p>\n"],
  ["leaves other generators' tags", "{{ a | b }} {% if c %}", "<p>{{ a | b }} {% if c %}</p>\n"],
  [
    "shows tags in spans",
    "`<%= x %>` <%= `a${1}` %> `<%`",
    "<p><code>&lt;%= x %&gt;</code> a1 <code>&lt;%</code></p>\n",
  ],
  [
    "shows tags in fences",
    "> ~~~\n> <% if ( %>\n> ~~~\n<%= 1 %>",
    "<blockquote>\n<pre><code>&lt;% if ( %&gt;\n</code></pre>\n</blockquote>\n<p>1</p>\n",
  ],
  ["runs tags in code on request", page("templateInCode: true", "`<%= 1 + 1 %>`"), "<p><code>2</code></p>\n"],
  ["is off with template: false", page("template: false", "<%= x %>"), "<p>&lt;%= x %&gt;</p>\n"],
  [
    "takes else and switch across tags",
    "<% if (0) { %>a<% } %><% else { %>b<% } %><% switch (1) { %><% case 1: %>c<% } %>",
    "<p>bc</p>\n",
  ],
  ["takes a tag that opens with a bracket", "<% [1, 2].forEach((n) => { %><%= n %><% }) %>", "<p>12</p>\n"],
  ["lets a variable share a helper's name", "<% const asset = 1 %><%= asset %>", "<p>1</p>\n"],
])("Eta %s", async (_, source, html) => {
  expect(await render(source)).toBe(html);
});

test.each([
  ['~~a~~ www.example.com "b" --', "<p><s>a</s> www.example.com &quot;b&quot; --</p>\n"],
  ["a|b\n-|-\n", "<table>\n<thead>\n<tr>\n<th>a</th>\n<th>b</th>\n</tr>\n</thead>\n</table>\n"],
  [">", "<blockquote>\n</blockquote>\n"],
  [
    "[a](file:///b) <https://ü.example/%20>",
    '<p><a href="file:///b">a</a> <a href="https://%C3%BC.example/%20">https://ü.example/%20</a></p>\n',
  ],
  ["# Plain[^1]", "<h1>Plain[^1]</h1>\n"],
])("Markdown is CommonMark with tables and strikethrough: %j", async (source, html) => {
  expect(await render(source)).toBe(html);
});

test("layouts nest by front matter and by layout(), after Markdown, with blocks and partials", async () => {
  const outputs = await build({
    "includes/base.html":
      "<%~ block('head') %>|<%= it.note %>|<%~ it.body %>|<%~ include('parts/foot', { n: 1 }) %>",
    "includes/blog/post.eta":
      '<% layout("../base", { note: "N" }) %><% block("head", () => { %>H<% }) %>[<%~ it.content %>]',
    "includes/parts/foot.eta": page("n: 9\nm: 2", "<%= it.n %><%= it.m %><%~ include('./sibling') %>"),
    "includes/parts/sibling.eta": "<%= it.title %>",
    "site/a.md": page("title: A\nlayout: blog/post", "*a*"),
    "site/b.md": '<% layout("blog/post"); it.title = "B" %>*b*',
  });
  expect(outputs).toEqual({ "/a/": "H|N|[<p><em>a</em></p>\n]|12A", "/b/": "H|N|[<p><em>b</em></p>\n]|12B" });
});

test("replacement patterns in content stay as written", async () => {
  const text = "$& $1 $` $' $$ ${conn.geo.city}";
  const outputs = await build({
    "includes/a.eta": "(<%~ it.content %>)",
    "site/index.html": page("layout: a", text),
  });
  expect(outputs["/"]).toBe(`(${text})`);
});

test("what one template does to collections and data reaches no other", async () => {
  const show =
    "<%= it.collections.x.map((p) => p.frontmatter.tags.join('')) %> <%= it.data.d.list %> <%= JSON.stringify(it.data.d.map) %>";
  const meddle =
    "<% it.collections.x.reverse()[0].frontmatter.tags.pop(); it.data.d.list.sort(); it.data.d.map.b = 2; delete it.data.d.map.a %>";
  const outputs = await build({
    "data/d.yaml": "list: [3, 1]\nmap: { a: 1 }",
    "site/1.eta": meddle + show.replace("<%= JSON", "<%~ JSON"),
    "site/2.eta": show.replace("<%= JSON", "<%~ JSON"),
    "site/a.md": page("tags: [x, a]"),
    "site/b.md": page("tags: [x, b]"),
  });
  expect([outputs["/1/"], outputs["/2/"]]).toEqual(['x,xa 1,3 {"b":2}', 'xa,xb 3,1 {"a":1}']);
});

test("a body can show other bodies, in any order and at any concurrency", async () => {
  const shows = (tag) => `<%~ it.collections.${tag}[0].content.match(/.+/)[0] %>`;
  const files = {
    "site/a.eta": `a${shows("b")}`,
    "site/b.eta": page("tags: b", `b${shows("c")}`),
    "site/c.md": page("tags: c", "c"),
  };
  for (const concurrency of [1, 8])
    expect((await build(files, [], { concurrency }))["/a/"]).toBe("ab<p>c</p>");
});

test("a page's own body is empty to itself, and two that show each other are an error", async () => {
  const listing = "<%~ it.collections.all.map((p) => p.content) %>!";
  expect((await build({ "site/a.eta": listing, "site/b.eta": "b" }))["/a/"]).toBe(",b!");
  const [problem] = await problems(build({ "site/a.eta": listing, "site/b.eta": listing }));
  expect(problem.message).toMatch(/one another's bodies: site\/.\.eta → site\/.\.eta/);
});

test.each([
  ["an unclosed tag", "a\nb\n<% oops", 6],
  ["a syntax error", "<%= 1 %>\n<%= 1 + * 2 %>\n<%= 3 %>", 5],
  ["an error after a long expression", "${conn.geo.city +\n'x'}\n<%= nope %>", 6],
])("%s is reported at its line", async (_, body, line) => {
  expect(await problems(render(page("a: 1", body)))).toMatchObject([{ file: "site/index.md", line }]);
});

test("asset() gives a URL that follows the content, and suggests a near name", async () => {
  const urlFor = async (css, path = "/a b.css") =>
    (await build({ "public/a b.css": css, "site/index.eta": `<%= asset("${path}") %>` }))["/"];
  expect(await urlFor("a")).toMatch(/^\/a%20b\.css\?v=\w+$/);
  expect(await urlFor("a")).toBe(await urlFor("a"));
  expect(await urlFor("a")).not.toBe(await urlFor("b"));
  expect(await problems(urlFor("a", "/a c.css"))).toMatchObject([
    { line: 1, hint: 'Did you mean "/a b.css"?' },
  ]);
});

test("a layout that makes pages private can't be bypassed through layout()", async () => {
  const files = { "includes/team.eta": page("private: true"), "site/a.eta": '<% layout("team") %>' };
  expect((await problems(build(files)))[0].message).toMatch(/sets "private"/);
});

test("a copy of `it` has the helpers too, and its page is still cached", async () => {
  const plugin = {
    version: 1,
    initialize: (builder) => builder.addHelper("shout", (text) => `${text}!`, { pure: true }),
  };
  const { builder, outputs } = site(
    { "site/index.eta": "<% const { title, ...rest } = it %><%= rest.shout(1) + ({ ...it }).shout(2) %>" },
    [plugin],
  );
  expect([await outputs(), await outputs(), builder.rendered]).toEqual([{ "/": "1!2!" }, { "/": "1!2!" }, 0]);
});

test("so has a copy that is made under another name", async () => {
  expect(await render("<% const same = it %><%= typeof { ...same }.asset %>", [], "index.eta")).toBe(
    "function",
  );
});

test("the front matter of a called layout or a partial doesn't hide a helper", async () => {
  const template = (own, rest = "") =>
    page(`asset: mine\n${own}: kept`, `<%= typeof it.asset %> <%= it.${own} %>;${rest}`);
  const { outputs } = site({
    "includes/outer.eta": template("a", '<%~ include("part") %>'),
    "includes/part.eta": template("b"),
    "site/index.eta": '<% layout("outer") %>',
  });
  expect(await outputs()).toEqual({ "/": "function kept;function kept;" });
});

test.each([
  "it.title = 'x'",
  "it.title ||= 'x'; it.title += 'x'",
  "delete it.title",
  "it['title']++",
  "[it.title] = ['x']",
  "({ a: it.title } = { a: 'x' })",
  "for (it.title of ['x']);",
  "Object.assign(it, { title: 'x' })",
  "const { title } = it; const other = it; other.title = 'x'",
  "arguments[0].title = 'x'",
])("a partial that runs %s changes only its own variables", async (code) => {
  const outputs = await build({
    "site/index.eta": page("title: T", "<%~ include('outer') %><%= it.title %>"),
    "includes/outer.eta": "<%~ include('inner') %><%= it.title %>",
    "includes/inner.eta": `<% ;${code} %>`,
  });
  expect(outputs["/"]).toBe("TT");
});
