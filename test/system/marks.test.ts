// A mark is honoured, or it stops the build.
import { describe, expect, test } from "vitest";
import { COMPANY, EVERYONE, STAFF, siteOf } from "../support/readers.ts";
import { page, problems } from "../support/site.ts";

const access = { ...COMPANY, scope: "private" };
const built = (kind, files, options?) =>
  siteOf(kind, { "README.md": "Home", ...files }, { access, ...options }).build();
const stops = async (...args) =>
  (await problems(built(...args)))
    .map(({ file, line, message, hint }) => `${file}:${line} ${message}. ${hint}`)
    .join("\n");

describe.each(["project", "docs"])("in %s", (kind) => {
  test.each([
    [page("publish:false"), 2],
    [page("title: A\npublish: flase"), 3],
    [page("publish: never"), 2],
    [page("dg-publish: fasle"), 2],
    [page("private:"), 2],
    [page("private: #hr"), 2],
    [page("pubish: false"), 2],
    [page("is_draft: yes"), 2],
    [page("public: false"), 2],
    [page("visibility: private"), 2],
    [page("Confidential: true"), 2],
    ["---\npublish: false\n\nText", 2],
    [`<!-- lint-disable -->\n${page("title: A\nprivate: hr")}`, 4],
    [`<!--\nA licence\n-->\n\n${page("private:\n  - hr")}`, 6],
    ["----\nprivate: hr\n----\nText", 2],
    ["——\ntags:\n  - a\ndraft: true\n——\nText", 4],
    [`# Pay\n\n${page("private: [hr, acme]")}`, 4],
    ["<!-- private: true -->\n# Pay", 1],
    ["private:: true\n\nText", 1],
    [page("private: true\ngroups: [hr]"), 3],
    [page("private: true\naudience: hr"), 3],
    [page("readers: hr"), 2],
  ])("%j stops the build at its line", async (text, line) => {
    expect(await stops(kind, { "a.md": text })).toContain(`a.md:${line} `);
  });

  test("groups beside private: true get the right mark as a hint", async () => {
    expect(await stops(kind, { "a.md": page("private: true\ngroups: [hr]") })).toContain("private: hr");
  });

  test("pages that only write about privacy build, with no warning", async () => {
    const made = await built(kind, {
      "a.md": "# Privacy\n\nWrite `private: true` in a page.\n\n```yaml\n---\nprivate: hr\n---\n```",
      "b.md": "Private: only the owner can see it.\n\nDraft: the second\n",
      "c.md": "    private: true\n\nThat is all that it takes.",
      "d.md": page("status: draft\npublish: 2024-01-01\naudience: hr\nrepo: { private: true }", "Text"),
      "e.md": "# Members\n\nSome are\n\nprivate: true\n\n---\n\nPrivate: yes",
      "f.md": page("secret: true\nprivate: false", "A secret door"),
    });
    expect(
      [made.warned(), ..."abcdef"].map((name, n) => (n ? made.as("nobody")(`/${name}/`).status : name)),
    ).toEqual([[], ...Array(6).fill(200)]);
  });

  test.each([
    "a/_default.yaml",
    "a/_defaults.yaml.txt",
    "a/.defaults.yml",
    "a/defaults.json",
    "_private/b.md",
    "b.draft.md",
  ])("a mark in %s, or in that name, stops the build", async (path) => {
    const text = path.endsWith(".md")
      ? "Text"
      : path.endsWith("json")
        ? '{"title":"A","private":"hr"}'
        : "private: hr";
    expect(await stops(kind, { "a/index.md": "A", [path]: text })).toContain(path);
  });

  test("a folder that is only called private gets a warning, which private: false ends", async () => {
    const files = { "private/a.md": "A" };
    expect((await built(kind, files)).warned()).toEqual(["the name private hides nothing"]);
    expect((await built(kind, { ...files, "private/_defaults.yaml": "private: false" })).warned()).toEqual(
      [],
    );
  });

  test("a symbolic link is as hidden as its target", async () => {
    const made = await built(
      kind,
      {
        "README.md": "[a](table.csv)",
        "hr/_defaults.yaml": "private: hr",
        "hr/pay.md": "Pay",
        "hr/pay.csv": "1,2",
        "acme/plan.md": "Plan",
        "_drafts/next.md": "Next",
      },
      {
        access: { ...access, paths: { "/acme/**": "acme" } },
        links: {
          "latest.md": "hr/pay.md",
          "table.csv": "hr/pay.csv",
          "plan.md": "acme/plan.md",
          "next.md": "_drafts/next.md",
        },
      },
    );
    expect(["/latest/", "/table.csv", "/plan/", "/next/"].map(made.readersOf)).toEqual([
      ["hr"],
      ["hr"],
      ["client"],
      [],
    ]);
  });

  test.each([
    ["clients/acme/a.md", page("private: true")],
    ["clients/acme/ours/_defaults.yaml", "private: true"],
  ])("private: true in %s disagrees with the client's glob", async (path, text) => {
    const paths = { "/clients/acme/**": "acme" };
    expect(
      await stops(kind, { "clients/acme/ours/b.md": "B", [path]: text }, { access: { ...access, paths } }),
    ).toMatch(/disagrees/);
  });

  test("a file in a folder with publish: false is not published, whoever links to it", async () => {
    const made = await built(kind, {
      "README.md": "[a](old/a.pdf)",
      "old/_defaults.yaml": "publish: false",
      "old/a.pdf": "PDF",
    });
    expect(made.readersOf("/old/a.pdf")).toEqual([]);
  });

  test("a note that opts in to such a folder keeps its files", async () => {
    const made = await built(kind, {
      "notes/_defaults.yaml": "publish: false",
      "notes/a.md": page("publish: true", "[a](a.pdf)"),
      "notes/b.md": "B",
      "notes/a.pdf": "PDF",
    });
    expect(["/notes/a/", "/notes/a.pdf", "/notes/b/"].map(made.readersOf)).toEqual([EVERYONE, EVERYONE, []]);
  });
});

test("a login in a project's data/site.yaml stops the build", async () => {
  expect(await stops("project", {}, { access: undefined, settings: { access: COMPANY } })).toMatch(
    /data\/site.yaml:2 .*login is not set/,
  );
});

test.each([
  ["team/a.html", `<!-- built -->\n${page("private: hr")}`],
  ["team/_default.yaml", "private: hr"],
  ["_site.yaml", "access:\n  oauth: { provider: google }"],
])("in a built folder, a mark in %s stops the build", async (path, text) => {
  expect(await problems(siteOf("dir", { "index.html": "", [path]: text }).build())).toMatchObject([
    { file: path },
  ]);
});

describe("in a folder of Markdown", () => {
  const open = (files, options?) => built("docs", files, { access: undefined, ...options });
  const urlsOf = ({ builder }) =>
    builder.pages
      .filter((page) => page.listed && !page.isFallback)
      .map(({ url }) => url)
      .sort();

  test("a _defaults.yaml that git ignores stops the build", async () => {
    const files = { ".gitignore": "_defaults.yaml", "a/_defaults.yaml": "private: hr", "a/b.md": "B" };
    expect(await stops("docs", files)).toMatch(/a\/_defaults.yaml:1 .*ignores this file/);
  });

  test.each(["site.yaml", "_site.yml", "sub/_site.yaml"])("a login in %s stops the build", async (path) => {
    expect(await stops("docs", { [path]: "access:\n  oauth: { provider: google }" })).toContain(
      "login is not set",
    );
  });

  test("unlisted: true keeps a page out of the sidebar and the sitemap", async () => {
    const get = (await open({ "quiet.md": page("unlisted: true", "Text") })).as("nobody");
    expect([
      get("/quiet/").text.includes("noindex"),
      /quiet/.test(get("/").text + get("/sitemap.xml").text),
    ]).toEqual([true, false]);
  });

  test("comments are removed from front matter, and after a stray sign", async () => {
    const made = await open({
      "a.md": page("description: Plans %%canary%%", "Up 100%% today. %%canary%% Kept"),
    });
    expect(made.seenBy("nobody")).not.toContain("canary");
    expect(made.as("nobody")("/a/").text).toMatch(/content="Plans".*Up 100%% today. +Kept/s);
    expect(await stops("docs", { "a.md": "From 100%% to %%canary%% 50%% now" })).toMatch(
      /a.md:1 it is not clear/,
    );
  });

  test.each(["[Canary](plans.md)", "[Canary](plans)", "[[plans|Canary]]"])(
    "SUMMARY.md's label %s of an unpublished note does not show",
    async (link) => {
      const made = await open({
        "SUMMARY.md": `- ${link}\n  - [Child](child.md)`,
        "plans.md": page("publish: false"),
        "child.md": "C",
      });
      expect(made.seenBy("nobody")).not.toContain("Canary");
      expect(made.as("nobody")("/-/pages/").text).toContain(">Child<");
    },
  );

  test("an index.html never takes the README's place", async () => {
    const made = await open({ "README.md": "Edit `index.html`", "index.html": "<script>canary()</script>" });
    expect([made.as("nobody")("/").text.includes("Edit"), made.seenBy("nobody").includes("canary")]).toEqual([
      true,
      false,
    ]);
  });

  const NOTES = {
    "README.md": null,
    "Blog/post.md": "![](dot.svg)",
    "Journal/diary.md": "Dear",
    "Files/dot.svg": "<svg/>",
    "Files/list.md": "",
  };
  test.each([
    [{ ".obsidian/publish.json": '{"included":["Blog"]}' }, {}],
    [{ "Blog/post.md": page("dg-publish: true", "![](../Files/dot.svg)") }, {}],
    [{ "Blog/post.md": page("publish: true", "![](../Files/dot.svg)") }, { publish: "marked" }],
    [{ ".obsidian/app.json": "{}", "Blog/_defaults.yaml": "publish: true" }, { publish: "marked" }],
  ])("a vault that opts notes in publishes only those, with their pictures: %j", async (files, settings) => {
    const made = await open({ ...NOTES, ...files }, { settings });
    expect([urlsOf(made), made.readersOf("/Files/dot.svg"), made.warned()]).toEqual([
      ["/Blog/post/"],
      EVERYONE,
      [],
    ]);
    expect(made.seenBy("nobody")).not.toMatch(/Journal|diary/);
  });

  test("publish: true in only some notes gets a warning, until the setting decides", async () => {
    const files = { "a.md": page("publish: true") };
    expect((await open(files)).warned()).toEqual([
      expect.stringMatching(/1 note without it will be published/),
    ]);
    const all = await open(files, { settings: { publish: "all" } });
    expect([all.warned(), urlsOf(all)]).toEqual([[], ["/", "/a/"]]);
    expect(await stops("docs", files, { settings: { publish: "some" } })).toMatch(
      /_site.yaml:1 publish: must be/,
    );
  });

  test("a login with no scope covers the site while nothing is private, and each build says what it covers", async () => {
    const whole = await built("docs", { "a.md": "A" }, { access: COMPANY });
    expect([whole.readersOf("/"), whole.written(), whole.said.join()]).toEqual([
      STAFF,
      {},
      expect.stringMatching(/0 pages public, 2 private.*scope: "site"/),
    ]);
    const part = await built("docs", { "a.md": page("private: hr") }, { access: COMPANY });
    expect([part.readersOf("/"), part.said.join()]).toEqual([
      EVERYONE,
      expect.stringMatching(/1 page public, .*scope: "site"/),
    ]);
  });
});

test("in a project, a login with no scope and nothing private gets a warning", async () => {
  const made = await built("project", {}, { access: COMPANY });
  expect([made.readersOf("/"), made.warned()]).toEqual([
    EVERYONE,
    [expect.stringMatching(/covers nothing.*1 page public/)],
  ]);
});
