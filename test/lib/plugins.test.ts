import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { build, page, problems, site } from "../support/site.ts";

const PAGE_HOOKS = [
  "beforeBuildPage",
  "beforeRenderContent",
  "afterRenderContent",
  "beforeRenderLayout",
  "afterRenderLayout",
  "afterBuildPage",
];
const HOOKS = [
  "initialize",
  "onAssetsLoaded",
  "beforeBuild",
  ...PAGE_HOOKS,
  "checkSite",
  "afterBuild",
  "prepareOutput",
];

function recorder(calls, name = "", delay = 0) {
  const record =
    (hook) =>
    async (...args) => {
      await sleep(delay);
      calls.push({ label: name + hook, args });
    };
  return { version: 1, ...Object.fromEntries(HOOKS.map((hook) => [hook, record(hook)])) };
}

test("hooks are awaited in the order of use, with the subject first and the builder last", async () => {
  const calls = [];
  const { builder } = site({ "site/a.md": "" }, [recorder(calls, "1", 3), recorder(calls, "2")]);
  const [built] = await builder.build();
  expect(calls.map(({ label }) => label)).toEqual(HOOKS.flatMap((hook) => [`1${hook}`, `2${hook}`]));
  expect(calls.every(({ args }) => args.at(-1) === builder)).toBe(true);
  expect(calls.filter(({ args }) => args[0] === built)).toHaveLength(PAGE_HOOKS.length * 2);
});

test.each([
  [true, /initialize|Render/],
  [undefined, /initialize/],
])("a cached page skips a plugin's render hooks only if it is pure: %s", async (pure, skipped) => {
  const calls = [];
  const { builder } = site({ "site/a.md": "" }, [{ ...recorder(calls), pure }]);
  await builder.build();
  calls.length = 0;
  await builder.build();
  expect(calls.map(({ label }) => label)).toEqual(HOOKS.filter((hook) => !skipped.test(hook)));
});

test("concurrency bounds the pages in progress", async () => {
  let [active, most] = [0, 0];
  const beforeRenderContent = async () => {
    most = Math.max(most, ++active);
    await sleep(1);
    active--;
  };
  await build(
    Object.fromEntries([..."abcdefgh"].map((name) => [`site/${name}.md`, ""])),
    [{ version: 1, beforeRenderContent }],
    { concurrency: 3 },
  );
  expect(most).toBe(3);
});

test("a plugin adds data, pages, assets, helpers and Markdown plugins", async () => {
  const plugin = {
    version: 1,
    initialize(builder) {
      builder.addHelper("shout", (text) => text.toUpperCase());
      builder.useMarkdown((md, name) => md.disable(name), "emphasis");
    },
    beforeBuild(builder) {
      builder.data.word = "hi";
      builder.addPage({
        filePath: "site/new.md",
        content: "*<%= shout(it.data.word) + it.n %>*",
        frontmatter: { tags: "x" },
        data: { n: 1 },
      });
      builder.addAsset("a.txt", "text");
    },
  };
  const { builder, outputs } = site({ "site/index.eta": "<%= it.shout(it.collections.x[0].url) %>" }, [
    plugin,
  ]);
  await outputs();
  expect(await outputs()).toEqual({ "/": "/NEW/", "/new/": "<p>*HI1*</p>\n" });
  expect(builder.assets).toMatchObject([{ url: "/a.txt", bytes: Buffer.from("text") }]);
});

test("a front matter rule fails with the key's line", async () => {
  const plugin = {
    version: 1,
    initialize: (builder) =>
      builder.addFrontmatterRule("stars", (value) => (value > 5 ? "5 at most" : undefined)),
  };
  const files = { "site/a.md": page("a: 1\nstars: 6"), "site/b.md": "" };
  expect(await problems(build(files, [plugin]))).toEqual([
    { file: "site/a.md", line: 3, message: "stars: 5 at most" },
  ]);
});

test("an error in a plugin names the plugin, the hook and the page", async () => {
  class Clumsy {
    version = 1;
    afterRenderContent() {
      throw new Error("oops");
    }
  }
  expect(await problems(build({ "site/a.md": "" }, [new Clumsy()]))).toEqual([
    {
      file: "site/a.md",
      message: "plugin Clumsy failed in afterRenderContent: oops",
      hint: expect.stringContaining("plugins.test.ts"),
    },
  ]);
});

test.each(["checkSite", "afterBuild", "prepareOutput"])(
  "a later plugin's %s can stop an earlier one's output",
  async (hook) => {
    const publish = vi.fn();
    const refuse = () => Promise.reject(new Error("no"));
    await problems(
      build({ "site/a.md": "" }, [
        { version: 1, prepareOutput: () => publish },
        { version: 1, [hook]: refuse },
      ]),
    );
    expect(publish).not.toHaveBeenCalled();
  },
);

test("a misspelt option suggests the right one", async () => {
  expect(await problems(build({}, [], { concurency: 2 }))).toMatchObject([
    { hint: 'Did you mean "concurrency"?' },
  ]);
});

test("the package exports only what it promises to keep", async () => {
  expect(Object.keys(await import("sitebuilder")).sort()).toEqual(
    `Audience BuildError NOT_FOUND_URL Page SiteBuilder classifyExpression contentOf countOf decodePath decodeText dedent didYouMean digest encodePath
    escapeHtml escapePath formatSize humanize isHtmlUrl lazy lineAt markup memo parseDate readHtml refuse resolveLink
    rewriteCssUrls slugify stripExpressions`.split(/\s+/),
  );
});
