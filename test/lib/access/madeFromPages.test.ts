// The last two layers: a file inherits from the pages that it is made from, and the finished bytes are checked.
import { gzipSync } from "node:zlib";
import { escapeHtml } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { COMPANY, EVERYONE, STAFF, siteOf } from "../../support/readers.ts";
import { page, problems } from "../../support/site.ts";

const TEXT = "Ann's **raise** & bonus come to a tenth of her salary, from “May”.";
const FILES = {
  "index.md": "# Welcome",
  "hr/pay.md": page("title: Salary bands\ndescription: What each grade earns\nprivate: hr", TEXT),
  "acme/plan.md": page("private: acme", "# Rollout plan"),
};
const access = { ...COMPANY, scope: "private" };
const CHECK_OFF = { mayQuote: ["/**"] };
const afterBuild = (add) => [{ name: "careless", version: 1, afterBuild: add }];
const at = (pages, url) => pages.find((page) => page.url === url);
const site = (options, files = {}) => siteOf("project", { ...FILES, ...files }, { access, ...options });

describe("addAsset with from", () => {
  test("gives a file the readers whom all its pages have, and no link widens that", async () => {
    const made = await site(
      {
        access: { ...access, scope: "site" },
        settings: { markdownTwins: true, footer: "[a](/llms.txt) [b](/pay.txt)" },
        plugins: afterBuild((pages, builder) =>
          builder.addAsset("/pay.txt", "", { from: [at(pages, "/both/"), at(pages, "/hr/pay/")] }),
        ),
      },
      { "both.md": page("private: [hr, acme]") },
    ).build();
    expect(["/pay.txt", "/llms.txt"].map(made.readersOf)).toEqual([["hr"], STAFF]);
  });

  test("follows a page that is hidden afterwards", async () => {
    const plugin = {
      version: 1,
      beforeBuild: (builder) => builder.addAsset("/a.txt", "", { from: [at(builder.pages, "/a/")] }),
    };
    const made = await site(
      { access: { ...access, paths: { "/a/": "hr" } }, plugins: [plugin] },
      { "a.md": "" },
    ).build();
    expect(made.readersOf("/a.txt")).toEqual(["hr"]);
  });

  test.each([
    ["two groups' pages", (pages) => pages],
    ["a draft", (_, builder) => builder.withheld],
    ["a page with parts for several groups", (pages) => [at(pages, "/your-sections/")]],
  ])("stops at %s, which nobody may see whole", async (_, from) => {
    const plugins = afterBuild((pages, builder) =>
      builder.addAsset("/all.txt", "", { from: from(pages, builder) }),
    );
    expect(await problems(site({ plugins }, { "_drafts/a.md": "" }).build())).toMatchObject([
      { message: "nobody may see all the pages that /all.txt, of plugin careless, is made from" },
    ]);
  });
});

describe("a twin of the page that lists a reader's sections", () => {
  const settings = { markdownTwins: true };

  test("is stopped by inheritance, with the check of the bytes off", async () => {
    const made = await site({ settings, build: CHECK_OFF }).build();
    expect(made.seenBy("client")).toContain("Rollout plan");
    expect(made.seenBy("client")).not.toMatch(/Salary|\/hr\//);
  });

  test("is stopped by the check of the bytes, where it does not inherit", async () => {
    const plugins = afterBuild((pages, builder) => {
      const sections = at(pages, "/your-sections/");
      builder.addAsset("/your-sections.md", sections.html.text).audience = sections.audience;
    });
    expect((await problems(site({ settings, plugins }).build()))[0].message).toMatch(
      /^\/your-sections.md, .* holds the title/,
    );
    expect((await site({ settings, plugins, build: CHECK_OFF }).build()).seenBy("client")).toContain(
      "Salary bands",
    );
  });
});

describe("the check of the finished bytes", () => {
  const leaking = (url, textOf) =>
    afterBuild((pages, builder) => builder.addAsset(url, textOf(at(pages, "/hr/pay/"))));
  const ascii = (text) =>
    text.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

  test.each([
    ["/a.json", ({ frontmatter }) => JSON.stringify([frontmatter.title]), "the title", 2],
    ["/a.js", ({ frontmatter }) => `all=["${frontmatter.description}"]`, "the description", 3],
    ["/a.md", ({ content }) => content, "text", 6],
    ["/a.html", (page) => page.html.find(".prose")[0].innerHtml, "text", 6],
    ["/a.xml", (page) => escapeHtml(page.html.find(".prose")[0].innerHtml), "text", 6],
    ["/b.json", (page) => ascii(JSON.stringify(page.html.find(".prose")[0].text.toUpperCase())), "text", 6],
    ["/a.json.gz", ({ content }) => gzipSync(content), "text", 6],
  ])(
    "stops at %s, and names it, its source and the plugin, and not the text",
    async (url, textOf, what, line) => {
      const made = site({ plugins: leaking(url, textOf) });
      const found = await problems(made.build());
      expect(found.map(({ message }) => message)).toEqual([
        `${url}, which plugin careless made, holds ${what} of site/hr/pay.md:${line}, which some of its readers may not see`,
      ]);
      expect([made.written(), JSON.stringify(found)]).toEqual([
        {},
        expect.not.stringMatching(/Salary|grade|raise/),
      ]);
    },
  );

  test("finds a title of one word in a page's text", async () => {
    const plugins = leaking("/a.html", () => "<p>See layoffs-2027 too</p>");
    const made = site({ plugins }, { "b.md": page("title: layoffs-2027\nprivate: hr") });
    expect(await problems(made.build())).toMatchObject([{ message: expect.stringContaining("site/b.md") }]);
  });

  test("only warns without strictPrivacy", async () => {
    const made = await site({
      plugins: leaking("/a.md", ({ content }) => content),
      build: { strictPrivacy: false },
    }).build();
    expect(made.warned()).toEqual([expect.stringContaining("holds text of site/hr/pay.md")]);
  });

  test.each([
    ["a draft", page("draft: true", "# Merger")],
    ["an unpublished note", page("publish: false", "The merger with our largest rival closes soon")],
    ["a future post", page("date: 2999-01-01", "我们将在明年收购最大的竞争对手")],
  ])("finds %s that a plugin puts in a page, on a site with no login", async (_, text) => {
    const plugins = [
      {
        version: 1,
        afterBuildPage: (page, { withheld }) =>
          void (page.url === "/" && page.html.find("main")[0].append(withheld[0].content)),
      },
    ];
    const files = {
      "index.md": "Home",
      "next.md": text.replace("draft: true", "draft: true\ntitle: Merger"),
    };
    expect((await problems(siteOf("project", files, { plugins }).build())).slice(0, 1)).toMatchObject([
      { file: "site/index.md", message: expect.stringContaining("site/next.md") },
    ]);
  });

  test("finds what a plugin adds as late as prepareOutput", async () => {
    const plugins = [{ version: 1, prepareOutput: (_, builder) => void builder.addAsset("/a.txt", TEXT) }];
    expect(await problems(site({ plugins }).build())).toHaveLength(1);
  });

  test.each([
    ["a link's text", { "index.md": "[Salary bands](hr/pay.md)" }, {}],
    ["a paragraph that a public page has too", { "a.md": TEXT.replace("tenth", "[tenth](/)") }, {}],
    ["the theme's own words", { "a.md": "## A\n## B", "b.md": page("private: hr", "**On this page:**") }, {}],
    [
      "a note that is named like a heading's id, a tag or a class",
      {
        "a.md": "## Graph View\n\n> A[^1]\n\n[^1]: B",
        ...Object.fromEntries(
          ["graph-view", "blockquote", "footnote-ref"].map((name) => [
            `${name}.md`,
            page(`title: ${name}\nprivate: hr`),
          ]),
        ),
      },
      { settings: { markdownTwins: true, url: "https://a.example" } },
    ],
    ["an entry in the sidebar", {}, { settings: { sidebar: ["index.md", "hr/pay.md"] } }],
    ["a label in the menu", {}, { settings: { menu: [{ label: "Salary bands", url: "/hr/pay/" }] } }],
    ["a file that the author wrote", { "../public/a.txt": TEXT }, {}],
    [
      "a date",
      {
        "a.md": page("date: 2024-03-01\nupdated: 2024-03-02"),
        "b.md": page("title: March 2, 2024\nprivate: hr"),
      },
      {},
    ],
    [
      "a URL in build.mayQuote",
      {},
      { build: { mayQuote: ["/a.*"] }, plugins: leaking("/a.md", ({ content }) => content) },
    ],
    [
      "a title that is quotable",
      { "hr/_defaults.yaml": "quotable: title" },
      { plugins: leaking("/a.md", ({ frontmatter }) => frontmatter.title) },
    ],
  ])("takes %s for no leak", async (_, files, options) => {
    const made = await site(options, files).build();
    expect([made.warned(), made.readersOf("/")]).toEqual([[], EVERYONE]);
  });
});
