import { readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { SiteBuilder } from "sitebuilder";
import * as plugins from "sitebuilder/plugins";
import { expect, test, vi } from "vitest";
import { fingerprint } from "../../lib/render/fingerprint.ts";
import { runs } from "../support/runs.ts";
import { PNG, page, site, write } from "../support/site.ts";

const BLOG = {
  "data/site.yaml": "title: T\nother: 1",
  "includes/post.eta": "<%= it.data.site.title %><%~ include('part') %><%~ it.content %>",
  "includes/part.eta": "part",
  "includes/unused.eta": "",
  "public/a.css": "a{}",
  "site/a.md": page("layout: post\ntags: post", "a"),
  "site/b.md": page("layout: post\ntags: post", "b"),
  "site/titles.eta": "<%= it.collections.post.map((p) => p.frontmatter.title) %>",
  "site/bodies.eta": "<%~ it.collections.post.map((p) => p.content) %>",
  "site/styled.eta": "<%= asset('/a.css') %>",
};

test.each([
  ["nothing", {}, 0],
  ["a save with the same text", { "site/a.md": BLOG["site/a.md"] }, 0],
  ["a post's body", { "site/a.md": page("layout: post\ntags: post", "A") }, 2],
  ["a post's title", { "site/a.md": page("layout: post\ntags: post\ntitle: A", "a") }, 3],
  ["a partial", { "includes/part.eta": "new" }, 2],
  ["an unused partial", { "includes/unused.eta": "new" }, 0],
  ["data that is read", { "data/site.yaml": "title: U\nother: 1" }, 2],
  ["data that is not", { "data/site.yaml": "title: T\nother: 2" }, 0],
  ["an asset", { "public/a.css": "b{}" }, 1],
  ["an untagged page", { "site/c.md": "" }, 1],
])("changing %s renders only the pages that read it", async (_, changes, rendered) => {
  const { builder, outputs } = site(BLOG);
  await outputs();
  expect(await outputs(changes)).toEqual(await site({ ...BLOG, ...changes }).outputs());
  expect(builder.rendered).toBe(rendered);
});

test("an edit that keeps the file's size and time is seen", async () => {
  const { src, outputs } = site({ "site/index.eta": "old" });
  const file = join(src, "site/index.eta");
  const { mtime } = statSync(file);
  utimesSync(file, mtime, mtime);
  await sleep(80);
  await outputs();
  write(src, { "site/index.eta": "new" });
  utimesSync(file, mtime, mtime);
  expect(await outputs()).toEqual({ "/": "new" });
});

test("the clock, the environment, functions and impure helpers are never served stale", async () => {
  let n = 0;
  const plugin = {
    version: 1,
    initialize: (builder) => builder.addHelper("count", () => n),
    beforeBuild: (builder) => Object.assign(builder.data, { read: () => n }),
  };
  const { outputs } = site(
    {
      "site/a.eta": "<%= Date.now() %>",
      "site/b.eta": "<%= +new Date() %>",
      "site/c.eta": "<%= process.env.N %>",
      "site/d.eta": "<%= count() %>",
      "site/e.eta": "<%= it.data.read() %>",
    },
    [plugin],
  );
  vi.useFakeTimers({ toFake: ["Date"] });
  for (n of [1, 2]) {
    vi.setSystemTime(n);
    vi.stubEnv("N", String(n));
    expect(Object.values(await outputs())).toEqual(Array(5).fill(String(n)));
  }
  vi.useRealTimers();
});

test("even a pure plugin's render hooks run again if they change a page, or read the site", async () => {
  let build = 0;
  const plugin = {
    pure: true,
    version: 1,
    afterRenderContent(page) {
      page.frontmatter.stamp = build;
    },
    afterRenderLayout(page, builder) {
      if (builder.pages.length > 1) page.output += "+";
    },
  };
  const { outputs } = site({ "includes/a.eta": "<%= it.stamp %>", "site/a.md": page("layout: a") }, [plugin]);
  await outputs();
  expect((await outputs({ "site/b.md": "" }))["/a/"]).toBe("0+");
  build++;
  expect((await outputs())["/a/"]).toBe("1+");
});

test("warnings are repeated for cached pages", async () => {
  const { builder, outputs } = site({ "site/a.md": "${HOME}" });
  await outputs();
  await outputs();
  expect([builder.rendered, builder.warnings.length]).toEqual([0, 1]);
});

const START = {
  "data/site.yaml": "title: T",
  "includes/post.eta":
    "<%= it.data.site?.title %><%= it.data.more?.n %><%~ include('part') %><%~ tableOfContents(it.content) %><%~ it.content %><%= it.previous?.frontmatter.title %><%= it.next?.url %>",
  "includes/part.eta": "<%= asset('/a.css') %>",
  "public/a.css": "a { color: red }",
  "site/index.eta": page(
    "paginate: { over: collections.post, size: 2 }",
    "<% for (const p of it.pagination.items.reverse()) { %><%= p.url + excerptOf(p.content) %><% } %>",
  ),
  "site/tags/tag.eta": page("each: tags", "<%= it.item.pages.map((p) => p.frontmatter.title) %>"),
  "site/names.eta":
    "<%= Object.keys(it.collections) %><%= Object.keys(it.data) %><%= Object.keys(it.includes) %>",
};
const postPath = fc.constantFrom(..."abcd").map((name) => `site/posts/${name}.md`);
const post = fc
  .record({
    title: fc.constantFrom("One", "Two"),
    date: fc.constantFrom("2024-01-01", "2024-02-02"),
    tags: fc.subarray(["post", "x", "y"]),
    draft: fc.constantFrom(false, false, true),
    private: fc.constantFrom(false, false, true),
    layout: fc.constantFrom("post", "post", false),
    body: fc.subarray([
      "## H",
      "[a](a.md) ![](pic.png)",
      "n[^1]\n\n[^1]: note",
      "```js\nlet a\n```",
      "${conn.geo.city}",
      "${HOME}",
      "<%= it.data.site?.title %>",
    ]),
  })
  .map(({ body, ...frontmatter }) => page(JSON.stringify(frontmatter), body.join("\n\n")));
const change = (path, ...contents) =>
  fc.constantFrom(...contents).map((content) => () => ({ [path]: content }));
const step = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(postPath, post).map(([path, text]) => () => ({ [path]: text })),
  },
  postPath.map((path) => () => ({ [path]: null })),
  fc.tuple(postPath, postPath).map(([from, to]) => (files) => ({ [from]: null, [to]: files[from] ?? null })),
  change("data/site.yaml", "title: U", "title: T\nurl: https://a.example", "[", null),
  change("data/more.json", '{"n": 1}', '{"n": 2}', null),
  change("includes/part.eta", "plain", "${req.method}", "<%= it.collections.x?.length %>", null),
  change("public/a.css", "b { color: blue }", "a { *zoom: 1 }"),
  change("site/posts/pic.png", PNG, null),
  change(
    "site/posts/_defaults.yaml",
    "permalink: /<%= it.page.filePath.at(-4) + it.title %>/",
    "cel: false",
    null,
  ),
);

test("a saved cache gives back any text, whatever its layout does with it", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "\n", "é", "→", "😀", "\ud83d", "\ufeff"),
    maxLength: 120,
  });
  const layouts = [
    "→<%~ it.content %>",
    "<%~ it.content.slice(0, 101) %>x",
    "<%~ it.content + it.content %>",
    "x",
  ];
  const { src } = site({
    ...Object.fromEntries(layouts.map((layout, n) => [`includes/${n}.eta`, layout])),
    "site/list.txt.eta": "<%= it.data.round %><%~ it.collections.t.map((p) => p.content) %>",
  });
  let reused = 0;
  const property = fc.asyncProperty(text, async (content) => {
    const run = async (round, cache?) => {
      const builder = new SiteBuilder({ src }).use({
        version: 1,
        initialize: (builder) => cache && builder.importCache(cache),
        beforeBuild(builder) {
          builder.data.round = round;
          for (const n of layouts.keys())
            builder.addPage({ filePath: `site/${n}.html`, content, frontmatter: { layout: n, tags: "t" } });
        },
      });
      return { builder, outputs: (await builder.build()).map(({ output }) => output) };
    };
    const warm = await run(2, (await run(1)).builder.exportCache());
    expect(warm.outputs).toEqual((await run(2)).outputs);
    if (warm.builder.rendered === 1) reused++;
  });
  await fc.assert(property, { numRuns: 40 });
  expect(reused).toBeGreaterThan(5);
});

test("values that differ, however little, have different fingerprints", () => {
  const values = [
    ...[undefined, null, true, "true", 0, "0", 0.5, 2 ** 32, "", "\0", "\0\0", [], {}, [[]], [undefined]],
    ...[["a", "b"], ["ab"], [["a"], "b"], [["a", "b"]], { a: "b" }, { ab: "" }, Buffer.from("a")],
    ...[new Date(0), new Date(2 ** 32), new Date(Number.NaN)],
    ...Array.from({ length: 200_000 }, (_, n) => ({ title: `Post ${n >> 4}`, order: n & 15 })),
  ];
  const prints = values.map((value) => fingerprint(value, String));
  expect(new Set(prints).size).toBe(values.length);
  expect(fingerprint({ title: "Post 0", order: 1 }, String)).toBe(prints.at(-199_999));
});

function withBundledPlugins(src, out) {
  const builder = new SiteBuilder({ src });
  const ngrok = new plugins.NgrokPlugin({
    policyFile: out,
    access: { basicAuth: { credentials: ["a:password"] } },
  });
  builder.use([...plugins.standard({ cache: false, images: { cache: `${out}.images` } }), ngrok]);
  const result = () =>
    builder.build().then(
      (pages) => ({
        pages: pages.map(({ url, output }) => [url, output]),
        policy: readFileSync(out, "utf8"),
        warnings: builder.warnings.map(({ message }) => message).sort(),
      }),
      (error) => error.problems.map(({ message }) => message).sort(),
    );
  return result;
}

test("after any edits, a rebuild equals a cold build", async () => {
  let succeeded = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 12 }), async (steps) => {
    const { root, src } = site(START);
    const files = { ...START };
    const warm = withBundledPlugins(src, join(root, "policy.yml"));
    for (const makeChanges of steps) {
      const changes = makeChanges(files);
      Object.assign(files, changes);
      write(src, changes);
      const result = await warm();
      expect(result).toEqual(await withBundledPlugins(src, join(root, "policy.yml"))());
      if (result.pages) succeeded++;
    }
  });
  await fc.assert(property);
  expect(succeeded).toBeGreaterThan(5 * runs(40));
});
