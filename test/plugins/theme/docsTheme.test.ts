import { join } from "node:path";
import { readHtml } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { gitIn } from "../../support/git.ts";
import { page, problems, scratch, write } from "../../support/site.ts";
import { ACCESS, markdown, starter } from "../../support/starter.ts";

const docs = (files, settings = "", access = ACCESS) =>
  starter({ "data/site.yaml": settings, ...files }, { template: "docs", ngrok: { access } });
const textsOf = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);

test("the sidebar has the owner's order, a lock on a private entry, and no other private title", async () => {
  const files = {
    "site/a.md": "# A",
    "site/z.md": "# Z",
    "site/wip.md": page("draft: true"),
    "site/team/_defaults.yaml": "private: true",
    "site/team/index.md": "# Team",
    "site/team/pay.md": "# Salaries",
  };
  const sidebar =
    "sidebar: [z.md, wip.md, { label: More, items: [a.md, { label: Out, url: 'https://a.example' }] }, team]";
  const pages = await docs(files, sidebar, { oauth: { provider: "google", allow: "anyone" } }).outputs();
  expect(textsOf(pages["/-/pages/"], "[data-list] a, [data-list] summary")).toEqual([
    "Z",
    "More",
    "A",
    "Out",
    "Team",
  ]);
  expect([textsOf(pages["/a/"], ".pager a"), textsOf(pages["/-/pages/"], ".lock").length]).toEqual([
    ["Previous Z"],
    1,
  ]);
  expect(
    ["/a/", "/-/pages/", "/", "/team/"].map((url) =>
      ["Salaries", "/ngrok/logout"].map((text) => pages[url].includes(text)),
    ),
  ).toEqual([
    [false, false],
    [false, false],
    [false, false],
    [true, true],
  ]);
});

test.each([
  "::: tabs\n::: tab One\na\n:::\n::: tab Two\nb\n:::\n:::",
  ":::: tabs\n::: tab One\na\n:::\n::: tab Two\nb\n:::\n::::",
  "::: tabs\n== One\na\n== Two\nb\n:::",
  "::: tabs\n### One\na\n### Two\nb\n:::",
  '::: code-group\n```sh [One]\na\n```\n```sh title="Two"\nb\n```\n:::',
])("%j gives two tabs, whose content is all there", async (source) => {
  const html = await markdown(`${source}\nafter`);
  expect([textsOf(html, ".tabs p, .tabs code"), html.endsWith("</div>\n<p>after</p>\n")]).toEqual([
    ["One", "a", "Two", "b"],
    true,
  ]);
});

describe("a fence with file=", () => {
  const CODE = "one\n  // #region part\n  ${two} <%= 2 %>\n  // #endregion\n```\n";
  const withFence = (file, files = {}) => {
    const made = docs({ "site/a.md": `text\n\n\`\`\`txt file=${file}\n\`\`\``, ...files });
    write(made.root, { "code.txt": CODE, ".env": "KEY=1" });
    return made;
  };

  test.each([
    ["../../code.txt", CODE],
    ["/code.txt#L1", "one\n"],
    ["/code.txt#L4-L5", "  // #endregion\n```\n"],
    ["/code.txt#part", "${two} <%= 2 %>\n"],
  ])("%s is filled in, and follows its file", async (file, code) => {
    const { root, outputs } = withFence(file);
    const codeIn = (pages) =>
      readHtml(pages["/a/"]).find("pre code")[0].innerHtml.replace("&lt;", "<").replace("&gt;", ">");
    expect(codeIn(await outputs())).toBe(code);
    const edit = (text) => text.replace(/one|two|```/g, "new");
    write(root, { "code.txt": edit(CODE) });
    expect(codeIn(await outputs())).toBe(edit(code));
  });

  test.each([
    ["/nope.txt", /no file/],
    ["/code.txt#prt", /no region/],
    ["/code.txt#L3-L99", /no lines/],
    ["/.env", /hidden/],
    ["../../../x", /outside/],
    ["p.md", /private/],
    ["team/x.txt", /private/],
    ["wip.md", /draft/],
  ])("%s is refused", async (file, message) => {
    const hidden = {
      "site/p.md": page("private: true"),
      "site/team/a.md": page("private: true"),
      "site/team/x.txt": "",
      "site/wip.md": page("draft: true"),
    };
    expect(await problems(withFence(file, hidden).outputs())).toMatchObject([
      { file: "site/a.md", line: 3, message: expect.stringMatching(message) },
    ]);
  });
});

test("a page is dated by its last commit, and in a shallow clone not at all", async () => {
  const { root, builder, said, outputs } = docs(
    { "site/a é.md": "a", "site/b.md": page("updated: 2019-01-01") },
    "editUrl: https://a.example/edit",
  );
  const git = gitIn(root);
  for (const args of [["init"], ["add", "."], ["commit", "-m", "a"]]) git("2020-03-04", ...args);
  git("2022-01-01", "commit", "--allow-empty", "-m", "b");
  const dates = (pages) => ["/a é/", "/b/"].flatMap((url) => textsOf(pages[url], "time"));
  const pages = await outputs();
  expect([dates(pages), readHtml(pages["/a é/"]).find(".edit")[0].get("href")]).toEqual([
    ["March 4, 2020", "January 1, 2019"],
    "https://a.example/edit/a%20%C3%A9.md",
  ]);
  const clone = scratch();
  git("2022-01-01", "clone", "--depth=1", `file://${root}`, clone);
  builder.flags.src = join(clone, "src");
  expect([dates(await outputs()), said.filter((line) => /shallow/.test(line)).length]).toEqual([
    ["January 1, 2019"],
    1,
  ]);
});

test("a language gets the untranslated pages, its own 404 page, and its words for alerts", async () => {
  const { outputs, edge, warned } = docs(
    {
      "site/b.md": "# B\n\nEnglish",
      "site/fr/a.md": "[b](b.md)\n\n> [!WARNING]\n> a",
      "site/de/404.md": "Nichts",
      "data/words/fr.yaml": "warning: Gare",
    },
    "languages: [en, fr, de]",
  );
  const pages = await outputs();
  expect(pages["/fr/a/"]).toMatch(/Aller au contenu.*href="\/fr\/b\/">b<.*>Gare</s);
  expect(pages["/fr/b/"]).toMatch(
    /canonical" href="http:\/\/localhost:8080\/b\/".*pas encore été traduite.*lang="en".*English/s,
  );
  expect([
    /\/fr\/b\/|404/.test(pages["/sitemap.xml"]),
    pages["/b/"].includes('hreflang="fr"'),
    warned(),
  ]).toEqual([false, false, []]);
  expect(
    ["/x", "/fr/x", "/de/x"]
      .map((url) => edge()(url))
      .map(({ status, text }) => [status, /Page not found|Page introuvable|Nichts</.exec(text)[0]]),
  ).toEqual([
    [404, "Page not found"],
    [404, "Page introuvable"],
    [404, "Nichts<"],
  ]);
});

test("an untranslated page's link to a heading goes where that heading is", async () => {
  const { outputs, warned } = docs(
    {
      "site/a.md": "[1](b.md#second) [2](b.md#api)",
      "site/b.md": "# B\n\n## Second\n\n## API",
      "site/fr/b.md": "# B\n\n## Deuxième\n\n## API",
    },
    "languages: [en, fr]",
  );
  const links = readHtml((await outputs())["/fr/a/"]).find(".prose a");
  expect([links.map((link) => link.get("href")), warned()]).toEqual([["/b/#second", "/fr/b/#api"], []]);
});
