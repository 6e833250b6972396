import { truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { readFlatYaml } from "../../lib/load/flatYaml.ts";
import { build, page, problems, render, site } from "../support/site.ts";

const frontmatterOf = async (source, name = "a.md") =>
  (await site({ [`site/${name}`]: source }).builder.build())[0].frontmatter;

const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16LE", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16BE", (text) => utf16(`\ufeff${text}`).swap16()],
  ["unmarked UTF-16", utf16],
  ["Windows-1252", (text) => Buffer.from(text.replaceAll("€", "\x80").replaceAll("’", "\x92"), "latin1")],
])("pages, layouts and data with %s read as clean ones do", async (_, save) => {
  const outputs = await build({
    "site/index.md": save(page("title: Café’s\nlayout: a", "5 €\nnext\n")),
    "includes/a.eta": save("<%= it.title %> é <%= it.data.a.x %><%= it.data.b.x %>\n<%~ it.content %>"),
    "data/a.yaml": save("x: €\n"),
    "data/b.json": save('{"x": "ü"}\n'),
  });
  expect(outputs["/"]).toBe("Café’s é €ü\n<p>5 €\nnext</p>\n");
});

test.each([
  ["YAML", "---\ntitle: Hi\n---\n"],
  ["YAML ended by dots", "---\ntitle: Hi\n...\n"],
  ["TOML", '+++\ntitle = "Hi"\n+++\n'],
  ["fenced JSON", '---json\n{"title": "Hi"}\n---\n'],
  ["JSON in plain fences", '---\n{"title": "Hi"}\n---\n'],
  ["bare JSON", '{\n  "title": "Hi"\n}\n'],
  ["a blank line above", "\n---\ntitle: Hi\n---\n"],
  ["a blank line inside", "---\n\ntitle: Hi\n\n---\n"],
  ["spaces after the fences", "---  \ntitle: Hi\n--- \n"],
  ["a capital key", "---\nTitle: Hi\n---\n"],
])("front matter: %s", async (_, head) => {
  expect(await render(`${head}<%= it.title %>`)).toBe("<p>Hi</p>\n");
});

test.each(["---\n---\n", "---\n\n---\n", "---\n# title: later\n---\n", "+++\n+++\n"])(
  "empty front matter %j is dropped",
  async (head) => {
    expect(await render(`${head}text`)).toBe("<p>text</p>\n");
  },
);

test.each([
  ["---\n\nOnce upon a time.\n\n---\n\nEnd", "<hr />\n<p>Once upon a time.</p>\n<hr />\n<p>End</p>\n"],
  ["---\nOnly one rule", "<hr />\n<p>Only one rule</p>\n"],
  ["---\n# Heading\n---\n", "<hr />\n<h1>Heading</h1>\n<hr />\n"],
  ["---\n\nNote: read this.\n\n---\n", "<hr />\n<p>Note: read this.</p>\n<hr />\n"],
  ["---\n- a\n---\n", "<hr />\n<ul>\n<li>a</li>\n</ul>\n<hr />\n"],
])("a body that opens with a rule keeps its text: %j", async (source, html) => {
  expect(await render(source)).toBe(html);
});

test.each([
  ["---js\n{ title: (globalThis.ran = true) }\n---\n", /never run/],
  ["--- javascript\n{ title: (globalThis.ran = true) }\n---\n", /never run/],
  ["---\ndraft: true\n\nSecret", /never closed/],
  ["---\ndraft:true\n---\nSecret", /not a set of keys/],
  ["---\ndraft: maybe\n---\n", /true or false/],
  ["---\ndraft: false\nDraft: true\n---\n", /set twice/],
  ["---\ndate: 2024-02-30\n---\n", /does not exist/],
  ["+++\ndate = 2024-02-30\n+++\n", /does not exist/],
  ["---\ndate: 03/04/2024\n---\n", /ambiguous/],
])("%j is refused", async (source, message) => {
  expect((await problems(render(source)))[0].message).toMatch(message);
  expect(globalThis.ran).toBeUndefined();
});

test("a parse error is reported on every build", async () => {
  const { outputs } = site({ "site/a.md": page("title: [") });
  expect(await problems(outputs())).toEqual(await problems(outputs()));
});

test("two files with the same text share nothing", async () => {
  const source = page("list: [a]", "<%= it.list %> <%= it.page.url %>");
  const plugin = { version: 1, beforeBuildPage: ({ frontmatter, url }) => frontmatter.list.push(url) };
  const { outputs } = site({ "site/a.eta": source, "site/b.eta": source }, [plugin]);
  const expected = { "/a/": "a,/a/ /a/", "/b/": "a,/b/ /b/" };
  expect([await outputs(), await outputs()]).toEqual([expected, expected]);
});

test.each([
  "Draft: true",
  "DRAFT: True",
  'draft: "true"',
  "draft: yes",
  "draft: on",
  "draft: 1",
  "published: false",
])("%s is a draft", async (line) => {
  expect(Object.keys(await build({ "site/index.md": "", "site/a.md": page(line) }))).toEqual(["/"]);
});

test.each([
  ["tags: blog", { tags: ["blog"] }],
  ["tags: a, b", { tags: ["a", "b"] }],
  ["tags: [2024, 1.10, a, a]", { tags: ["2024", "1.10", "a"] }],
  ["tags:", { tags: [] }],
  ["taxonomies: { tags: [a] }", { tags: ["a"] }],
  ["title: 1984", { title: "1984" }],
  ["title: 1.10", { title: "1.10" }],
  ["draft: no", { draft: false }],
  ["alias: old\naliases: [/older/]", { aliases: ["/old", "/older/"] }],
  ["country: no\nMine: 1", { country: "no", Mine: 1 }],
])("%j reads as %j", async (line, expected) => {
  expect(await frontmatterOf(page(line))).toMatchObject(expected);
});

test.each([
  ["2024-01-15", "2024-01-15T00:00:00.000Z"],
  ['"2024-01-15"', "2024-01-15T00:00:00.000Z"],
  ["2024-01-15 10:00:00 -0800", "2024-01-15T18:00:00.000Z"],
  ["2024-01-15T23:30:00-08:00", "2024-01-16T07:30:00.000Z"],
  ["2024-01-15T00:30:00.5+05:30", "2024-01-14T19:00:00.500Z"],
  ["2024/01/15", "2024-01-15T00:00:00.000Z"],
  ["15 January 2024", "2024-01-15T00:00:00.000Z"],
  ["Jan 15, 2024", "2024-01-15T00:00:00.000Z"],
  ["January 15th, 2024 at 3:05 pm", "2024-01-15T15:05:00.000Z"],
  ["Mon, 15 Jan 2024 10:00:00 GMT", "2024-01-15T10:00:00.000Z"],
  ["15/01/2024", "2024-01-15T00:00:00.000Z"],
])("the date %s prints as January 15th in every time zone", async (written, instant) => {
  const template =
    "<%= it.date %> <%= it.date.getDate() %> <%= it.date.toLocaleDateString() %> <%= it.date.toISOString() %>";
  for (const zone of ["Pacific/Kiritimati", "Pacific/Pago_Pago"]) {
    vi.stubEnv("TZ", zone);
    expect(await render(page(`date: ${written}`, template), [], "index.eta")).toBe(
      `2024-01-15 15 1/15/2024 ${instant}`,
    );
  }
});

test("a date comes from TOML, or from the file's name unless front matter has one", async () => {
  expect(String((await frontmatterOf("+++\ndate = 2024-01-15T23:00:00-08:00\n+++\n")).date)).toBe(
    "2024-01-15",
  );
  expect(String((await frontmatterOf("", "2024-01-15-hello.md")).date)).toBe("2024-01-15");
  expect(String((await frontmatterOf(page("date: 2020-02-02"), "2024-01-15-hello.md")).date)).toBe(
    "2020-02-02",
  );
});

test("the quick YAML reader agrees with the parser on all that it accepts", () => {
  const pieces = [
    "a",
    "B c",
    " ",
    ",",
    ", ",
    ":",
    ": ",
    "#",
    " #",
    "[",
    "]",
    '"',
    "'",
    "-",
    "1",
    ".",
    "2024-01-15",
    "true",
    "false",
    "é’—",
    "日",
    "Null",
    "/",
    "&",
    "!",
    "\\",
    "\t",
    "~",
    "。",
    "\u200c",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));
  const value = fc.oneof(
    text,
    text.map((inner) => `[${inner}]`),
    text.map((inner) => `"${inner}"`),
  );
  const line = fc
    .tuple(fc.constantFrom("a", "b", "null", "constructor", "# a"), value)
    .map((pair) => pair.join(": "));
  let accepted = 0;
  const agrees = (lines) => {
    const quick = readFlatYaml(lines.join("\n"));
    if (!quick) return;
    accepted++;
    expect(quick).toEqual(parse(lines.join("\n")));
  };
  fc.assert(fc.property(fc.array(line, { maxLength: 2 }), agrees), { numRuns: 20_000 });
  expect(accepted).toBeGreaterThan(500);
});

const bomb = Array.from(
  { length: 12 },
  (_, n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : "x")}]`,
).join("\n");

test.each([
  ["YAML aliases", { "data/a.yaml": bomb }],
  ["an alias that holds itself", { "data/a.yaml": "a: &a [*a]" }],
  ["YAML nesting", { "data/a.yaml": "[".repeat(50_000) }],
  ["JSON nesting", { "data/a.json": "[".repeat(500) + "]".repeat(500) }],
  ["includes", { "includes/a.eta": "<%~ include('a') %>", "site/a.eta": "<%~ include('a') %>" }],
  ["Markdown nesting", { "site/a.md": `${">".repeat(200)} lost` }],
])("there is a limit on %s", async (_, files) => {
  expect((await problems(build({ "site/index.md": "", ...files })))[0].message).toMatch(/limit of \d+/);
});

test("there is a limit on a file's size, and none on ordinary use of aliases", async () => {
  const { src, outputs } = site({
    "site/a.eta": "<%= it.data.a.all.length %>",
    "data/a.yaml": `a: &a { b: 1 }\nall: [${Array(500).fill("*a")}]`,
  });
  expect(await outputs()).toEqual({ "/a/": "500" });
  truncateSync(join(src, "site/a.eta"), 33 * 2 ** 20);
  expect((await problems(outputs()))[0].message).toMatch(/limit of 32 MiB/);
});
