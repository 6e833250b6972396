import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { imported } from "../support/imported.ts";
import { PNG, page } from "../support/site.ts";

const textsOf = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);
const sidebarOf = (pages) => textsOf(pages["/-/pages/"], "[data-list] a, [data-list] summary");

test("MkDocs", async () => {
  const body = [
    '# B\n\n!!! note "Mind"\n    Inside\n\n    ```py\n    --8<-- "code.py"\n    ```',
    '??? tip\n    Folded\n\n=== "One"\n    1\n\n=== "Two"\n\n    !!! warning\n        Deep',
    "![a](a.png){ loading=lazy width=30 }\n\n::: pkg.func\n    options: 1\n\n```\n!!! shown\n```",
  ].join("\n\n");
  const { pages, report, warned, written, source } = await imported({
    "mkdocs.yml":
      "site_name: M\nmarkdown_extensions: [pymdownx.snippets]\nrepo_url: https://github.com/a/b\ntheme: { palette: { primary: deep purple } }\nx: !!python/name:a.b\nnav:\n  - Last: b.md\n  - Group:\n    - index.md",
    "docs/index.md": "# Home\n\n[b](b.md)",
    "docs/b.md": body,
    "docs/a.png": PNG,
    "docs/unlinked.txt": "a",
    "code.py": "print(1)",
    "pkg/main.py": "",
  });
  expect([
    sidebarOf(pages),
    warned(),
    Object.keys(written()).filter((path) => /\.(py|txt)$/.test(path)),
  ]).toEqual([["Last", "Group", "Home"], [], ["robots.txt", "unlinked.txt"]]);
  expect(textsOf(pages["/b/"], ".markdown-alert, .prose details, .tab-label, h3, pre")).toEqual([
    "Mind Inside print(1)",
    "print(1)",
    "Tip Folded",
    "One",
    "Two",
    "Warning Deep",
    "pkg.func",
    "!!! shown",
  ]);
  expect([pages["/b/"].includes('width="30"'), report.includes("pkg.func")]).toEqual([true, true]);
  expect(source("data/site.yaml")).toMatch(/theme: docs.*#7e56c2.*github.com\/a\/b\/edit\/master\/docs\//s);
});

test("mdBook", async () => {
  const { pages, edge } = await imported({
    "book.toml": '[book]\ntitle = "B"\n[output.html.redirect]\n"/old.html" = "a/b.html"',
    "src/SUMMARY.md":
      "# Summary\n\n[Start](z.md)\n\n# Part\n\n- [A](a/README.md)\n  - [B](a/b.md)\n- [Later]()",
    "src/z.md": "# Z\n\n```rust\n# use hidden;\n{{#include ../main.rs:part}}\n#[test]\n```",
    "src/a/README.md": "# A",
    "src/a/b.md": "Text",
    "main.rs": "no\n// ANCHOR: part\nyes();\n// ANCHOR_END: part\n",
  });
  expect([sidebarOf(pages), textsOf(pages["/z.html"], "pre")]).toEqual([
    ["Start", "Part", "A", "A", "B"],
    ["yes(); #[test]"],
  ]);
  expect(["/", "/old.html"].map((url) => edge()(url).headers.location)).toEqual(["/z.html", "/a/b.html"]);
});

test("Docusaurus", async () => {
  const body = `import Tabs from "@theme/Tabs";\nimport Part from "./_part.mdx";\n\n## Title {#own}\n\n<Tabs>\n  <TabItem value="a" label="One">\n    First **bold**\n  </TabItem>\n  <TabItem value="b" label="Two">Second</TabItem>\n</Tabs>\n\n:::tip[Look]\n<Part /> {/* gone */}\n:::\n\n<Mine size={big()}>Kept</Mine>\n\n<img src={require("./a.png").default} className="wide" />\n\n[b](../02-b.md) [same](x)`;
  const { pages, report, warned } = await imported({
    "docusaurus.config.ts":
      'const config: Config = { title: "D", presets: [["classic", { docs: {} } satisfies Options]] };\nexport default config;',
    "docs/guide/a.mdx": page("id: x", body),
    "docs/guide/_part.mdx": "Partial",
    "docs/guide/a.png": PNG,
    "docs/guide/_category_.json": '{ "label": "Learn", "position": 3 }',
    "docs/02-b.md": "# B",
    "docs/c.md": page("sidebar_position: 1", "# C"),
  });
  const html = pages["/docs/guide/x/"];
  expect([sidebarOf(pages), textsOf(html, ".prose p"), warned()]).toEqual([
    ["C", "B", "Learn", "Title"],
    ["One", "First bold", "Two", "Second", "Look", "Partial", "⟦not imported: Mine⟧ Kept", "b same"],
    [],
  ]);
  expect(html).toMatch(/id="own".*<img src="\/assets\/a[^>]*class="wide".*href="\/docs\/b\/"/s);
  expect(report).toMatch(/<Mine>.*size=\{big\(\)\}/s);
});

test("Starlight", async () => {
  const { pages, warned } = await imported({
    "astro.config.mjs": `import starlight from "@astrojs/starlight";
      export default defineConfig({ integrations: [starlight({ title: "S", sidebar: ["z", { label: "More", autogenerate: { directory: "more" } }] })] });`,
    "src/content/docs/index.mdx": page(
      "title: Home\nhero: { actions: [{ text: Go, link: /z/ }] }",
      '<CardGrid>\n\t<LinkCard title="Zed" href="/z/" />\n</CardGrid>',
    ),
    "src/content/docs/z.mdx": page(
      "title: Z",
      '<Steps>\n\n1. One\n\n   <Aside type="caution">Mind</Aside>\n\n2. ![a](../../assets/a.png)\n\n</Steps>',
    ),
    "src/content/docs/more/a.md": page("title: A\nsidebar: { order: 2 }"),
    "src/content/docs/more/My B.md": page("title: B\nsidebar: { order: 1 }"),
    "src/assets/a.png": PNG,
  });
  expect([
    sidebarOf(pages),
    textsOf(pages["/"], ".button, .card"),
    textsOf(pages["/z/"], ".steps li .markdown-alert"),
    warned(),
  ]).toEqual([["Z", "More", "B", "A"], ["Go", "Zed"], ["Caution Mind"], []]);
});

test.each([
  [
    "just-the-docs",
    {
      "_config.yml": "theme: just-the-docs",
      "a.md": page("title: A\nnav_order: 2\npermalink: /a/"),
      "b.md": page("title: B\nnav_order: 1"),
      "c.md": page("title: C\nparent: A"),
    },
  ],
  [
    "hugo-book",
    {
      "hugo.toml": 'theme = "hugo-book"',
      "content/docs/a/_index.md": page("title: A\nweight: 2"),
      "content/docs/b.md": page("title: B\nweight: 1"),
      "content/docs/a/c.md": page("title: C"),
    },
  ],
])("%s gets the docs theme, in its own order", async (_, files) => {
  expect(textsOf((await imported(files)).pages["/-/pages/"], "[data-list] a")).toEqual(["B", "A", "C"]);
});
