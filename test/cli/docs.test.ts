import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { standard } from "sitebuilder/plugins";
import { describe, expect, test } from "vitest";
import { builderForDocs } from "../../cli/docs/builder.ts";
import { binary, PNG, page, render, scratch, write } from "../support/site.ts";

/** Builds `docs/` of a repository in memory. `files` are by their paths from its root. */
async function built(files, { remote = "git@github.com:acme/tool.git", arrange = (_root) => {} } = {}) {
  const root = scratch();
  write(root, files);
  arrange(root);
  for (const args of [
    ["init", "-b", "trunk"],
    ["remote", "add", "origin", remote],
  ])
    execFileSync("git", args, { cwd: root, stdio: "ignore" });
  const docs = join(root, "docs");
  const builder = builderForDocs(docs, {
    plugins: { cache: false, images: false, ngrok: { policyFile: join(root, ".sitebuilder/p.yml") } },
  });
  builder.flags = { docs, command: "access" };
  await builder.build();
  const at = (url) => builder.pages.find((page) => page.url === url);
  const outputs = () => [...builder.pages, ...builder.assets];
  return {
    root,
    builder,
    at,
    text: (url) => at(url).html.find(".prose")[0].innerHtml,
    links: (url, within = ".prose") =>
      at(url)
        .html.find(`${within} a[href]`)
        .map((link) => link.get("href")),
    all: () =>
      outputs()
        .map((output) => output.url + (output.output ?? Buffer.from(output.bytes)))
        .join("\n"),
    warnings: builder.warnings.map(({ file, message }) => `${file}: ${message}`),
  };
}
const vault = (files) =>
  built(
    Object.fromEntries(
      Object.entries({ ".obsidian/app.json": "{}", ...files }).map(([path, text]) => [`docs/${path}`, text]),
    ),
  );

describe("as on GitHub", () => {
  test("links lead from file to file, and to the host for source", async () => {
    const { links, at, builder, warnings } = await built(
      {
        "docs/README.md":
          "[a](guide/Set%20up.md#Install) [b](/docs/guide) [c](../src/main.ts#L3) [d](run.sh) [e](/CHANGELOG.md) [f](../../../issues) [g](plan.pdf) ![](/art/logo.png)",
        "docs/guide/Set up.md": "## Install",
        "docs/run.sh": "echo",
        "docs/plan.pdf": binary(10),
        "docs/unlinked.pdf": binary(10),
        "src/main.ts": "",
        "CHANGELOG.md": "",
        "art/logo.png": PNG,
      },
      { remote: "https://ann:token@github.com/acme/tool.git" },
    );
    const host = "https://github.com/acme/tool";
    expect(links("/")).toEqual([
      "/guide/Set%20up/#install",
      "/guide/",
      `${host}/blob/trunk/src/main.ts#L3`,
      `${host}/blob/trunk/docs/run.sh`,
      `${host}/blob/trunk/CHANGELOG.md`,
      `${host}/issues`,
      "/plan.pdf",
    ]);
    expect(links("/", ".meta")).toEqual(
      ["edit", "commits"].map((way) => `${host}/${way}/trunk/docs/README.md`),
    );
    expect(links("/guide/", ".cards")).toEqual(["/guide/Set%20up/"]);
    expect(at("/guide/Set up/").frontmatter.title).toBe("Set up");
    expect(
      builder.assets
        .filter(({ filePath }) => filePath.startsWith("site/"))
        .map(({ url }) => url)
        .sort(),
    ).toEqual(["/_repository/art/logo.png", "/plan.pdf"]);
    expect(warnings).toEqual([]);
  });

  test("a wiki has its Home, its sidebar, and labels before their pages", async () => {
    const { links, at } = await built({
      "docs/Home.md": "[[Start here|Getting Started]] [x](Deep-page)",
      "docs/Getting-Started.md": "[[Home]]",
      "docs/README.md": "A mirror",
      "docs/more/Deep-page.md": "Text",
      "docs/_Sidebar.md": "### Basics\n- [[Deep page]]\n  - [Begin](Getting-Started)",
    });
    expect(links("/")).toEqual(["/Getting-Started/", "/more/Deep-page/"]);
    expect(links("/Getting-Started/")).toEqual(["/"]);
    expect(at("/Getting-Started/").frontmatter.title).toBe("Getting Started");
    expect(links("/more/Deep-page/", ".pager")).toEqual(["/Getting-Started/"]);
  });

  test("a heading that several pages start with is no title", async () => {
    const { builder } = await built(
      Object.fromEntries(["a/README", "b", "set-up"].map((name) => [`docs/${name}.md`, "# Tool"])),
    );
    expect(builder.pages.filter((page) => page.listed).map(({ frontmatter }) => frontmatter.title)).toEqual([
      "A",
      "B",
      "Set up",
    ]);
  });

  test("pages are text, and nothing is run", async () => {
    const body =
      '<%= 6 * 7 %> ${conn.client_ip} a==b or c==d [[1, 2]] <script>alert(1)</script><b onclick="alert(2)">x</b><!-- aside -->\n\n```js file=../a.js\n```\n\n[t](x.eta) [s](bad.scss)';
    const { text, all, at } = await built({
      "docs/README.md": page("layout: nowhere\ntemplate: true\npermalink: /<%= 1 %>/\ndate: someday", body),
      "docs/x.eta": "<%= 6 * 7 %>",
      "docs/bad.scss": "a {",
      "a.js": "CANARY",
    });
    expect(text("/")).toContain("&lt;%= 6 * 7 %&gt; ${conn.client_ip} a==b or c==d [[1, 2]]");
    expect(at("/").output).not.toMatch(/alert\(|aside --/);
    expect(all()).not.toContain("CANARY");
  });
});

describe("as in Obsidian", () => {
  test("links find notes, headings, blocks and aliases, and each page lists those that link to it", async () => {
    const { links, text, at, warnings } = await vault({
      "a/From.md":
        "[[first STEPS]] [[First steps#How: install?|how]] [[First steps#^b1]] [[Intro]] [[Twin]] [[b/Twin]] `[[code]]` [[Nowhere]]",
      "First steps.md": page("aliases: [Intro, 'C#?']", "## How: install?\n\nText ^b1"),
      "a/Twin.md": "",
      "b/Twin.md": "",
    });
    expect(links("/a/From/")).toEqual([
      "/First%20steps/",
      "/First%20steps/#how-install",
      "/First%20steps/#^b1",
      "/First%20steps/",
      "/a/Twin/",
      "/b/Twin/",
    ]);
    expect(text("/a/From/")).toContain("<code>[[code]]</code> <span>Nowhere</span>");
    expect(at("/First steps/").frontmatter.title).toBe("First steps");
    expect(links("/First steps/", ".backlinks")).toEqual(["/a/From/"]);
    expect(warnings).toEqual(["a/From.md: [[Nowhere]] names no note or file that is published"]);
  });

  test("embeds, callouts and marks", async () => {
    const { text } = await vault({
      "Host.md":
        "![[plan.png|300]] ![[plan.pdf#page=2]]\n\n![[Part#Two]]\n\n![[Host]]\n\n> [!faq]- A *title*\n> Body\n\n==important==",
      "sub/Part.md":
        "## One\nNot this\n## Two\nThis ![](../files/plan.png) ![[Part#Two]]\n## Three\nNor this",
      "files/plan.png": PNG,
      "files/plan.pdf": binary(10),
    });
    const html = text("/Host/");
    expect(html).toContain('<img src="/files/plan.png" alt="plan" width="300"');
    expect(html).toContain('<object data="/files/plan.pdf#page=2"');
    expect(html).toMatch(
      /<blockquote class="embed"><h2>Two<\/h2>\s*<p>This <img src="\/files\/plan.png"[^>]*> <a href="\/sub\/Part\/#two">/,
    );
    expect(html).not.toContain("No");
    expect(html).toMatch(
      /<details class="markdown-alert markdown-alert-warning">\s*<summary[^>]*>A <em>title<\/em><\/summary>\s*<p>Body/,
    );
    expect(html).toContain("<mark>important</mark>");
  });

  test("what is kept out gets out by no way", async () => {
    const hidden = "CANARY [[Open]] ![[secret.png]]";
    const { all, text } = await built(
      {
        ".gitignore": "scratch/\n",
        "outside.txt": "CANARY",
        "docs/.obsidian/app.json": '{"userIgnoreFilters":["Old/","/diary$/","/diary\\\\.md$/"]}',
        "docs/.obsidian/templates.json": '{"folder":"Meta/Forms"}',
        "docs/Open.md":
          "# A %%CANARY%%\n%%\nCANARY ` ![[secret.png]]\n\n```\n%%\n![[Unpublished]] ![[Draft]] ![[Daily]] ![[Form]] ![[Ignored]] ![[Note]] ![[Part]] `%%kept%%` [x](Unpublished.md)",
        "docs/Part.md": "Shown %%CANARY%% too\n\n%% CANARY",
        "docs/Unpublished.md": page("publish: false", hidden),
        "docs/Draft.md": page("draft: true", hidden),
        "docs/Off/_defaults.yaml": "publish: false",
        ...Object.fromEntries(
          [
            "Off/A",
            "Templates/Daily",
            "Meta/Forms/Form",
            "scratch/Ignored",
            "Old/Note",
            "my diary",
            ".trash/Gone",
            "node_modules/a/README",
          ].map((name) => [`docs/${name}.md`, hidden]),
        ),
        "docs/secret.png": PNG,
      },
      { arrange: (root) => symlinkSync(join(root, "docs/scratch/Ignored.md"), join(root, "docs/Linked.md")) },
    );
    expect(all()).not.toMatch(/canary|secret\.png|Unpublished\.md/i);
    expect(text("/Open/")).toMatch(/Shown +too.*<code>%%kept%%<\/code>/s);
  });

  test("a private note shows in no embed, backlink or folder's list that is more open", async () => {
    const { builder, text, at } = await vault({
      "_site.yaml":
        "access: { oauth: { provider: google, allow: { domains: [example.com] } }, groups: { hr: { emails: [ann@example.com] } } }",
      "Open.md": "![[Pay]]",
      "People/Pay.md": page("private: hr", "CANARY [[Open]]"),
    });
    expect(text("/Open/")).toContain('<a href="/People/Pay/">');
    expect(at("/People/").audience.key).toBe(at("/People/Pay/").audience.key);
    expect(
      builder.pages
        .filter((page) => !page.private)
        .map(({ output }) => output)
        .join(),
    ).not.toMatch(/CANARY|backlinks/);
  });

  test("a vault is known by its links, where .obsidian is missing", async () => {
    const { at, all } = await built({
      "docs/Plan.md": "# Goals\n[[Plan#Goals]]",
      "docs/templates/Day.md": "CANARY",
    });
    expect(at("/Plan/").frontmatter.title).toBe("Plan");
    expect(all()).not.toContain("CANARY");
  });

  test("a misspelt or unreadable way to hide a note stops the build", async () => {
    await expect(vault({ "A.md": "", "_site.yaml": "acess: {}" })).rejects.toThrow("sets no login");
    await expect(vault({ "A.md": "", "_site.yml": "access: {}" })).rejects.toThrow("is not read");
    await expect(vault({ "A.md": page("privat: true") })).rejects.toThrow("hides nothing");
    await expect(vault({ "A.md": page("publish: false\ntitle: a: b: [") })).rejects.toThrow();
  });

  test("what only Obsidian can show gets one warning for each kind", async () => {
    const note = "```dataview\nLIST\n```\n![[Map.canvas]] ![[Books.base]]";
    const { warnings } = await vault({ "A.md": note, "B.md": note });
    expect(warnings.map((warning) => /(\w+) .*: 2 notes/.exec(warning.slice(6))[1]).sort()).toEqual([
      "Dataview",
      "bases",
      "canvases",
    ]);
  });

  test("a rebuild follows an edit to an embedded note, and to a link", async () => {
    const { root, builder, text } = await vault({ "A.md": "![[B]]", "B.md": "Old", "C.md": "" });
    write(root, { "docs/B.md": "New [[C]]" });
    await builder.build();
    expect(text("/A/")).toContain("New");
    expect(text("/C/")).toContain('href="/B/"');
  });

  test("a project turns the syntax on by a setting", async () => {
    const html = (obsidian) => render("==a== %%b%%", standard({ cache: false, obsidian }));
    expect([await html(true), await html(undefined)]).toEqual([
      "<p><mark>a</mark></p>\n",
      "<p>==a== %%b%%</p>\n",
    ]);
  });
});
