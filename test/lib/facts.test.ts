import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { page, problems, render, scratch, site, write } from "../support/site.ts";
import { blog, starter } from "../support/starter.ts";

const POSTS = Object.fromEntries(
  [1, 2, 3].map((n) => [`site/n/${n}.md`, page(`title: T${n}\ndate: 2020-01-0${n}`)]),
);
const forPosts = (change) => ({
  version: 1,
  beforeBuildPage: (page) => void (page.filePath.startsWith("site/n/") && change(page.frontmatter, page)),
});

describe.each(["before", "after"])("a hook used %s ours", (order) => {
  const built = (plugin) => blog(POSTS, { [order]: [plugin] });

  test("adds a tag everywhere", async () => {
    const pages = await built(
      forPosts((frontmatter) => Object.assign(frontmatter, { tags: "post, new" })),
    ).outputs();
    for (const url of ["/", "/tags/new/"]) expect(pages[url]).toMatch(/T3.*T2.*T1/s);
    expect(pages["/n/2/"]).toMatch(/pager.*T3.*T1/s);
  });

  test("sets the permalink, aliases and a date as text, or makes a draft", async () => {
    const { outputs, edge } = built(
      forPosts((frontmatter, { url }) =>
        Object.assign(frontmatter, {
          permalink: "/:year/:title/",
          aliases: `was${url}`,
          date: "5 May 2021",
          draft: url === "/n/3/",
        }),
      ),
    );
    const pages = await outputs();
    expect(pages["/feed.xml"]).toMatch(/\/2021\/t1\/.*2021-05-05T/s);
    expect([edge()("/was/n/1/").headers.location, JSON.stringify(pages).includes("T3")]).toEqual([
      "/2021/t1/",
      false,
    ]);
  });

  test("is applied once to each page of a list", async () => {
    const exclaim = {
      version: 1,
      beforeBuildPage: ({ frontmatter }) => void (frontmatter.mark = `${frontmatter.mark ?? ""}!`),
    };
    const pages = await starter(
      {
        "data/a.json": "[1,2]",
        "site/index.eta": page("paginate: { over: data.a, size: 1 }", "<%= it.mark %>"),
      },
      { [order]: [exclaim] },
    ).outputs();
    expect([pages["/"], pages["/page/2/"]]).toEqual(["!", "!"]);
  });

  test("adds an asset after the build, and links to it are not broken", async () => {
    const { outputs, warned } = starter(
      { "site/a.md": "[a](/late.txt) [b](/never.txt)" },
      { [order]: [{ version: 1, afterBuild: (_, builder) => builder.addAsset("/late.txt", "") }] },
    );
    await outputs();
    expect(warned()).toEqual(["broken link: nothing is at /never.txt"]);
  });
});

test("a date that a hook gets wrong is an error in that page, and a URL set by hand stands", async () => {
  expect(
    await problems(
      blog(POSTS, {
        after: [forPosts((frontmatter) => Object.assign(frontmatter, { date: "soon" }))],
      }).outputs(),
    ),
  ).toMatchObject(Object.keys(POSTS).map((file) => ({ file, message: expect.stringContaining("soon") })));
  const byHand = { version: 1, beforeBuildPage: (page) => void (page.url = "/") };
  expect(await render(page("permalink: /<%= 1 %>/", "a"), [byHand])).toBe("<p>a</p>\n");
});

test("a misspelt hook, or one that returns HTML, gets a warning that says what to write", async () => {
  const { builder } = site({ "site/a.md": "a" }, [
    { version: 1, afterRenderLayuot() {}, afterRenderLayout: (page) => `<b>${page.output}</b>` },
  ]);
  for (const _ of ["cold", "cached"]) {
    await builder.build();
    expect(builder.warnings.map(({ hint }) => hint)).toEqual([
      'Did you mean "afterRenderLayout"?',
      expect.stringContaining("page.output = "),
    ]);
  }
});

test("warnings from render hooks and helpers are the same in a cached build", async () => {
  const plugin = {
    version: 1,
    initialize: (builder) =>
      builder.addHelper("grumble", () => builder.warn({ message: "helper" }), { pure: true }),
    afterRenderLayout: (_, builder) => builder.warn({ message: "hook" }),
  };
  const { builder, said } = site({ "site/a.md": "<% grumble() %>" }, [plugin]);
  await builder.build();
  await builder.build();
  expect([said, builder.rendered]).toEqual([["helper", "hook", "helper", "hook"], 0]);
});

test("a costly result is kept between builds and in an exported cache, for as long as its inputs are", async () => {
  const make = vi.fn(async () => "made");
  const plugin = {
    version: 1,
    beforeBuild: async (builder) =>
      expect(await builder.remember(["a", builder.pages[0].content], make)).toBe("made"),
  };
  const { builder, outputs } = site({ "site/a.md": "1" }, [plugin]);
  await outputs();
  await outputs();
  await site({ "site/a.md": "1" }, [
    plugin,
    { version: 1, initialize: (next) => next.importCache(builder.exportCache()) },
  ]).outputs();
  expect(make).toHaveBeenCalledTimes(1);
  await outputs({ "site/a.md": "2" });
  expect(make).toHaveBeenCalledTimes(2);
});

test("a Markdown module is named by its place, and gives the same bytes on any thread", async () => {
  const folder = scratch();
  write(folder, {
    "mark.ts":
      "export default (md: any, { mark }: any) => { md.renderer.rules.hr = (_t: any, _i: any, _o: any, env: any) => mark + env.filePath; }",
  });
  const using = (name) => ({
    version: 1,
    initialize: (builder) => builder.useMarkdownModule(join(folder, name), { mark: "@" }),
  });
  const files = Object.fromEntries(Array.from({ length: 2600 }, (_, n) => [`site/p${n}.md`, "***"]));
  const pages = await site(files, [using("mark.ts")]).outputs();
  expect(Object.entries(pages).filter(([url, text]) => text !== `@site${url.slice(0, -1)}.md`)).toEqual([]);
  expect((await problems(render("", [using("none.ts")])))[0].message).toMatch(/none\.ts can't be loaded/);
});
