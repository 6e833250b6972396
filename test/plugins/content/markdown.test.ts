import { expect, test } from "vitest";
import { page, problems } from "../../support/site.ts";
import { markdown, starter } from "../../support/starter.ts";

const fence = (info, code = "let a;\nlet b;") => `\`\`\`${info}\n${code}\n\`\`\``;

test.each([
  [
    "> [!WARNING]\n> a\n>\n> > b",
    /^<div class="markdown-alert markdown-alert-warning">\s*<p class="markdown-alert-title">Warning<\/p>.*<\/blockquote>\s*<\/div>/s,
  ],
  [
    "::: tip Be *bold* & <\na\n:::",
    /markdown-alert-tip"><p class="markdown-alert-title">Be <em>bold<\/em> &amp; &lt;<\/p>/,
  ],
  [
    ":::: details[More]\n:::note\na\n:::\n::::",
    /^<details><summary>More<\/summary>\n<div.*<\/div>\n<\/details>/s,
  ],
  ["- [x] a\n- [ ] b", /checked aria-label="Done"> ?a.*disabled aria-label="To do"/s],
  [
    "See https://a.example/b_c, www.b.org/x and main.rs or README.md.",
    /href="https:\/\/a.example\/b_c">.*href="https:\/\/www.b.org\/x">www.b.org\/x<\/a> and main.rs or README.md./,
  ],
  [":tada: :) 10:30:45 `:tada:`", /🎉 :\) 10:30:45 <code>:tada:/],
  ["## A {#b}\n## B\n## :tada: C", /<h2 id="b">A<\/h2>\n<h2 id="b-1">B<\/h2>\n<h2 id="tada-c">/],
  ["**注意：**请先保存。", /<strong>注意：<\/strong>请/],
  ['"a" -- (c)', /&quot;a&quot; -- \(c\)/],
  ["$\\mathbf{u}_1 + \\mathbf{v}_{2}$", /^<p><math>(?!.*<em>).*<msub>/],
  ["a\n$$\nx_1\n- y\n$$\nb", /^<p>a<\/p>\n<math display="block"(?!.*<li>).*<p>b/s],
  [`${fence("math", "x")}\n\n$\`y\`$`, /<math display="block".*<p><math>/s],
  [
    fence("js{2}"),
    /class="language-js"><span class="k">let<\/span> a;\n<mark><span class="k">let<\/span> b;<\/mark>/,
  ],
  [fence("js {1}", "/* a\nb */"), /<mark><span class="c">\/\* a<\/span><\/mark>\n<span class="c">b/],
  [fence("rust,ignore"), /class="language-rust"><span class="k">/],
  [fence("ex", "defmodule A do end"), /<span class="k">defmodule/],
  [fence("mermaid", "a --> b"), /^<pre class="mermaid">a --&gt; b\n<\/pre>/],
  ...['js title="a <b>.js"', "js [a <b>.js]", "js{1} filename='a <b>.js'"].map((info) => [
    fence(info),
    /<figcaption>a &lt;b&gt;\.js<\/figcaption>/,
  ]),
  ...['py hl_lines="2"', "go {hl_lines=[2]}", "rust,hl_lines=2-3", "js:a.js {2,5}"].map((info) => [
    fence(info),
    /a;\n<mark>/,
  ]),
  ["<% // it isn't sorted\n%>a<% // nor's this %>b", /^<p>ab</],
  ["<%= `it's \"a\"`.replace(/['\"]/g, '') + 4 / 2 /* isn't */ %>", /^<p>its a2</],
])("%j renders", async (source, pattern) => {
  expect(await markdown(source)).toMatch(pattern);
});

test.each([
  "$5 and $10",
  "from $5, or 10$ more",
  "$HOME/$USER and $A:$B",
  "US$5-$6",
  "$ a $",
  "$PATH is in a$",
  "\\$x$",
  "$a ${req.method}$",
  "`$a$`",
])("%s is not math", async (source) => {
  expect(await markdown(source)).not.toContain("<math");
});

test("a formula with an error shows as written, with a warning, and quotes can be smart", async () => {
  const { outputs, builder } = starter(
    { "site/a.md": '"a"\n\n$\\nope{x}$' },
    { markdown: { smartQuotes: true } },
  );
  expect((await outputs())["/a/"]).toMatch(/“a”.*>\\nope\{x\}<\/code>/s);
  expect(builder.warnings).toMatchObject([{ file: "site/a.md", line: 3 }]);
});

const PARTIALS = {
  "includes/list.eta": "<ul>\n  <li>*a*</li>\n\n    <li>b</li>\n</ul>\n",
  "includes/prose.eta": "<div>\n\n*Markdown*\n\n</div>\n",
  "includes/box.eta": '<aside title="<%= it.kind %>">\n\n    *raw*\n<%~ it.content %>\n</aside>\n',
  "includes/key.eta": "<kbd>*<%~ it.content %>*</kbd>\n",
  "includes/twice.eta": "<div><%~ it.content + it.content %></div>",
};
const box = (content) => `<% component("box", { kind: "<k>" }, () => { %>\n${content}\n<% }) %>`;

test.each([
  ['<%~ include("list") %>\n*c*', "<ul>\n  <li>*a*</li>\n\n    <li>b</li>\n</ul>\n<p><em>c</em></p>\n"],
  ['<%~ include("prose") %>', "<div>\n<p><em>Markdown</em></p>\n</div>\n"],
  [
    `${box("    ## T\n    [a][r]")}\n\n[r]: /a/`,
    /^<aside title="&lt;k&gt;">\n\n {4}\*raw\*\s*<h2 id="t">T<\/h2>\n<p><a href="\/a\/">a<\/a><\/p>\s*<\/aside>\n$/,
  ],
  [
    `- a\n\n  ${box("  *b*")}\n- c`,
    /<li>\n<p>a<\/p>\n<aside.*<p><em>b<\/em><\/p>\s*<\/aside>\n<\/li>\n<li>/s,
  ],
  [box(box("*a*")), /<aside.*<aside.*<em>a<\/em>.*<\/aside>.*<\/aside>/s],
  [
    'Press <% component("key", () => { %>**A**<% }) %> now',
    "<p>Press <kbd>*<strong>A</strong>*</kbd> now</p>\n",
  ],
  ['<% component("twice", () => { %>\n*a*\n<% }) %>', /^<div>(<p><em>a<\/em><\/p>\n){2}<\/div>/],
])("a partial's HTML comes through whole: %j", async (source, expected) => {
  expect(await markdown(source, PARTIALS)).toEqual(
    typeof expected === "string" ? expected : expect.stringMatching(expected),
  );
});

test.each([
  ["./b", "/d/b/"],
  ["b.html#x", "/d/b/#x"],
  ["sub", "/d/sub/"],
  ["sub/README.md", "/d/sub/"],
  ["../d/moved/", "/elsewhere/"],
  ["/d/b.html", "/d/b/"],
  ["../b/", "../b/"],
])("the link %s leads to %s", async (link, href) => {
  const files = {
    "site/d/a.md": `[x](${link})`,
    "site/d/b.md": "## X",
    "site/d/sub/README.md": "",
    "site/d/moved/index.md": page("permalink: /elsewhere/"),
  };
  const { outputs, warned } = starter(files);
  expect([(await outputs())["/d/a/"], warned()]).toEqual([`<p><a href="${href}">x</a></p>\n`, []]);
});

const TABLE = [
  { name: "Zoë, A", n: "1,5" },
  { name: 'B "b"\nc', n: "" },
];
const CSV = 'name,n\n"Zoë, A","1,5"\n"B ""b""\nc",\n';

test.each([
  ["a.csv", CSV],
  ["a.csv", `\ufeff${CSV.replaceAll("\n", "\r\n")},\r\n\r\n`],
  ["a.csv", 'sep=;\nname;n\nZoë, A;1,5\n"B ""b""\nc"\n'],
  ["a.CSV", Buffer.from('People;\n;\nname ; n;\nZoë, A;1,5;\n"B ""b""\nc";;', "latin1")],
  ["a.tsv", Buffer.from('\ufeffname\tn\r\nZoë, A\t1,5\r\n"B ""b""\nc"\t\r\n', "utf16le")],
  ["a.js", `export default ${JSON.stringify(TABLE)}`],
  ["a.cjs", `module.exports = async () => ${JSON.stringify(TABLE)}`],
  ["a.ts", 'import { rows } from "./_rows.ts"; export default async (): Promise<object> => rows'],
])("data/%s reads the same: %#", async (name, content) => {
  const files = {
    [`data/${name}`]: content,
    "data/_rows.ts": `export const rows = ${JSON.stringify(TABLE)}`,
    "site/a.json.eta": "<%~ JSON.stringify(it.data) %>",
  };
  expect(JSON.parse((await starter(files).outputs())["/a.json"])).toEqual({ a: TABLE });
});

test("a data module is never stale, and faults in data have their place", async () => {
  const { outputs } = starter({
    "data/a.ts": 'export { default } from "./_b.js"',
    "data/_b.js": "export default 1",
    "site/a.eta": "<%= it.data.a %>",
  });
  expect([(await outputs())["/a/"], (await outputs({ "data/_b.js": "export default 2" }))["/a/"]]).toEqual([
    "1",
    "2",
  ]);
  expect(
    await problems(outputs({ "data/a.ts": "throw new Error('no')", "data/t.csv": "a,b\n1,2,3" })),
  ).toMatchObject([{ file: "data/a.ts" }, { file: "data/t.csv", line: 2 }]);
});

test.each([
  ["windows-1252", Buffer.from("caf\xe9", "latin1"), "café"],
  ["Shift_JIS", Buffer.from([0x93, 0xfa, 0x96, 0x7b]), "日本"],
])("a page in %s is written as UTF-8, and says so", async (charset, bytes, text) => {
  const pages = await starter({
    "site/a.html": Buffer.concat([Buffer.from(`<meta charset="${charset}">`), bytes]),
  }).outputs();
  expect(pages["/a/"]).toBe(`<meta charset="utf-8">${text}`);
});
