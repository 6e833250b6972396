import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { markdown, starter } from "../../support/starter.ts";

const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n`;

/** The block's lines, without their colours. */
async function linesOf(info, code) {
  const { outputs, warned } = starter({ "site/a.md": fence(info, code) }, { highlight: false });
  const html = (await outputs())["/a/"];
  expect(warned()).toEqual([]);
  return readHtml(html).find("code")[0].innerHtml.trimEnd().replaceAll('"', "").split("\n").join(" / ");
}

test.each([
  ["js del={1} ins={2}", "a\nb\nc", "<del>a</del> / <ins>b</ins> / c"],
  ["js {1} ins={2-3}", "a\nb\nc", "<mark>a</mark> / <ins>b</ins> / <ins>c</ins>"],
  [
    'js "b.c" ins="d" del=/x(\\d)/',
    "a b.c d x1",
    "a <mark class=word>b.c</mark> <ins class=word>d</ins> x<del class=word>1</del>",
  ],
  ['diff lang="js"', "  a\n- b\n+   c", "a / <del>b</del> / <ins>  c</ins>"],
  ['diff lang="js"', "f {\n-  b\n+  c\n}", "f { / <del>  b</del> / <ins>  c</ins> / }"],
  ["diff", "--- a\n-b\n+c", "--- a / <span class=removed>-b</span> / <span class=added>+c</span>"],
  ["js", "a // [!code --]\nb // why [!code ++]", "<del>a</del> / <ins>b // why</ins>"],
  ["py", "# [!code highlight:2]\na\nb\nc", "<mark>a</mark> / <mark>b</mark> / c"],
  ["html", "a <!-- [!code error] -->", "<mark class=error>a</mark>"],
  ["js", "// highlight-next-line\na\nb", "<mark>a</mark> / b"],
  ["jsx", "a\n{/* highlight-start */}\nb\n{/* highlight-end */}\nc", "a / <mark>b</mark> / c"],
  ["js", "a = '// [!code ++]';\nhighlight-start", "a = '// [!code ++]'; / highlight-start"],
  ["md", "// highlight-next-line\na", "// highlight-next-line / a"],
  ...["js showLineNumbers", 'js linenums="1"', "js:line-numbers", "js {linenos=table}", "rust,linenos"].map(
    (info) => [
      info,
      "a\n\nb",
      "<span data-line=1>a</span> / <span data-line=2></span> / <span data-line=3>b</span>",
    ],
  ),
  ...[
    "js:line-numbers=7 {2}",
    "js{2}:line-numbers=7",
    "js {2} showLineNumbers=7",
    "js {2} showLineNumbers startLineNumber=7",
    '{ .js linenums="7" hl_lines="2" }',
    'js {linenos=true,hl_lines=["2-2"],linenostart=7}',
  ].map((info) => [info, "a\nb", "<span data-line=7>a</span> / <mark data-line=8>b</mark>"]),
  ["rust,no_run,edition2021", "a", "a"],
])("%s: %j", async (info, code, expected) => {
  expect(await linesOf(info, code)).toBe(expected);
});

test("a marked line keeps the language's colours, and a word is marked across them", async () => {
  expect(await markdown(fence('js ins={1} "t a"', "let a"))).toContain(
    '<ins><span class="k">le<mark class="word">t</mark></span><mark class="word"> a</mark></ins>',
  );
});

test("an option that does nothing is named, with its line", async () => {
  const { outputs, builder } = starter({
    "site/a.md": `twoslash\n\n${fence("js twoslash collapse={1-2}", "a // [!code blink]")}`,
  });
  expect((await outputs())["/a/"]).not.toMatch(/data-unknown|blink/);
  expect(builder.warnings.map(({ line, message }) => `${line} ${message.split(" does")[0]}`)).toEqual([
    "3 twoslash",
    "3 collapse={1-2}",
    "4 [!code blink]",
  ]);
});

test.each([
  ["js [app/[id]/page.js]", "app/[id]/page.js"],
  ["js [app/[[...all]]/page.js] {1}", "app/[[...all]]/page.js"],
  ['js title="a {1} \\"b\\".js"', 'a {1} "b".js'],
  ["js title=/src/a.js", "/src/a.js"],
  ["js title=404.html", "404.html"],
])("%s has its whole title", async (info, title) => {
  expect(readHtml(await markdown(fence(info, "a"))).find("figcaption")[0].text).toBe(title);
});

test("a tab's label is shown as written", async () => {
  const labels = ["List<String>", "__init__.py", 'Say "hi"', "*.js or *.ts"];
  const html = await markdown(
    `::: tabs\n${[...labels, '"Quoted"'].map((label) => `== ${label}\nText\n`).join("")}:::`,
  );
  expect(
    readHtml(html)
      .find(".tab-label")
      .map(({ text }) => text),
  ).toEqual([...labels, "Quoted"]);
});

test("a snippet shows every region of its name, however long its file", async () => {
  const files = {
    "site/a.txt": "// #region r\none\n// #endregion\nnot\n// #region r\ntwo\n// #endregion\n",
    "site/long.txt": "`a` b\n".repeat(150_000),
  };
  const [short, long] = readHtml(
    await markdown("```txt file=a.txt#r\n```\n```txt file=long.txt\n```", files),
  ).find("code");
  expect([short.text, long.innerHtml.split("\n").length]).toEqual(["one two", 150_001]);
});
