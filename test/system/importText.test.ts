import fc from "fast-check";
import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { imported } from "../support/imported.ts";
import { runs } from "../support/runs.ts";
import { page } from "../support/site.ts";

/** Each generator's settings, and where a page of its goes. */
const SITES = {
  Jekyll: [{ "_config.yml": "title: T" }, "a.md"],
  Hugo: [{ "hugo.toml": 'title = "T"' }, "content/a.md"],
  MkDocs: [{ "mkdocs.yml": "site_name: T\nmarkdown_extensions: [attr_list, admonition]" }, "docs/a.md"],
  Eleventy: [{ ".eleventy.js": "" }, "a.md"],
  Zola: [{ "config.toml": 'base_url = "/"' }, "content/a.md"],
  Docusaurus: [{ "docusaurus.config.js": "export default { title: 'T', presets: [] }" }, "docs/a.mdx"],
};

async function convert(name, body, more = {}) {
  const [settings, path] = SITES[name];
  const made = await imported({ ...settings, ...more, [path]: page("title: A", body) });
  const [, html] = Object.entries(made.pages).find(([url]) => /\/a(\/|\.html)$/.test(url)) ?? [];
  return { ...made, html, text: made.source("site/a.md"), path };
}

/** `W` stands for a word that occurs once. These must come through byte for byte. */
const VERBATIM = [
  "$\\sum_{j=2}^n W_{k=1}$",
  "$$\n\\frac{{W}}{b} \\\\ x_{#W} \\{:W\\}\n$$",
  "`{% include 'W.txt' %}` and `a{.W}`",
  "```py\n{% include 'W.txt' %}\n{!W!}\n--8<-- \"W\"\n!!! note W\n{: .W }\n:::W{a=b}\n==W== ++a+b++\n```",
  "~~~\n{{ W }} {{< W >}} <Brand W />\n[x](W.md)\n~~~",
  "`a\n{W=1} b`",
];
const PROSE = [
  "Plain W and *W*.",
  "## W ## {: #id }",
  "A set x_{j=2} W.",
  "W {{ W }} W",
  "{% if W %}W{% else %}W{% endif %}",
  '{% include W.html text="W" %}',
  '{{< W a="W" >}}W{{< /W >}}',
  "{{< youtube W >}}",
  "Made by <Brand /> W {props.W} W.",
  '<Card title="W" note="W">W</Card>',
  '<Image alt="W">W</Image>',
  '!!! note W "W"\n    W',
  "??? W\n    W",
  "=== W",
  "::: W.module\n    handler: W",
  "{# W #} W",
  '[W](https://example.com){: title="W" }',
  "## Contents of W\n* W\n{:toc}",
  "W :material-W: W\n\n*[W]: W",
];

test.each(Object.keys(SITES))(
  "%s: each word is in the page, or its block is reported by line",
  async (name) => {
    const blocks = fc.array(fc.constantFrom(...VERBATIM, ...PROSE), {
      minLength: 12,
      maxLength: 20,
      size: "max",
    });
    await fc.assert(
      fc.asyncProperty(blocks, async (templates) => {
        let count = 0;
        const written = templates.map((text) =>
          text
            .replaceAll("/W", "/shut")
            .replace("{{< W a", "{{< shut a")
            .replace(/\bW(?![a-z])/g, () => `word${count++}x`),
        );
        const { html, text, report, path } = await convert(name, written.join("\n\n"));
        const reported = [...report.matchAll(new RegExp(`${path}:(\\d+)`, "g"))].map(([, line]) =>
          Number(line),
        );
        let line = 4;
        for (const [index, block] of written.entries()) {
          const last = line + block.split("\n").length - 1;
          const isReported = reported.some((at) => at >= line && at <= last);
          if (VERBATIM.includes(templates[index])) expect(text).toContain(block);
          // The text of a list that only stands for the contents was never shown.
          else if (!isReported)
            for (const [word] of block.replace(/\* \w+\n\{:toc/, "").matchAll(/word\d+x/g))
              expect(html.toLowerCase(), block).toContain(word);
          line = last + 2;
        }
      }),
      { numRuns: runs(5) },
    );
  },
);

test.each([
  ["Jekyll", "\\\\( x \\\\) and \\\\(a\\_1\\\\)", "$x$ and $a_1$"],
  ["Jekyll", "f(x){a=1} and $$a\\\\bcd$$", "f(x){a=1} and $$a\\\\bcd$$"],
  ["Jekyll", "By {{ site.owner | upcase }}.", "By ⟦not imported: site.owner upcase⟧"],
  ["MkDocs", "## Size ## {: #sz }", "## Size {#sz}"],
  ["MkDocs", "Text\n\n    a[0]{b=1}\n    {: .c }", "    a[0]{b=1}\n    {: .c }"],
  ["Docusaurus", "Made by <Brand /> today.", "Made by ⟦not imported: Brand⟧ today."],
  [
    "Docusaurus",
    "<Tabs values={[{label: 'Windows', value: 'win'}]}>\n<TabItem value=\"win\">\n\nA\n\n</TabItem>\n</Tabs>",
    "::: tab Windows\n",
  ],
])("%s: %j", async (name, body, expected) => {
  expect((await convert(name, body)).text).toContain(expected);
});

test("what is lost is marked in the page, and reported with its line", async () => {
  const { html, report } = await convert("MkDocs", "Text\n\n::: pkg.module");
  expect(readHtml(html).text).toContain("⟦not imported: API reference⟧");
  expect(report).toMatch(/^Not ready.*1 file with gaps.*docs\/a\.md:6: ::: pkg\.module/s);
});
