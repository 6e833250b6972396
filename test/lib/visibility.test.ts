import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { fakeNgrok, skipWaits } from "../support/deploy.ts";
import { ask, basic, LAYOUTS } from "../support/edge.ts";
import { KEY } from "../support/FakeNgrok.ts";
import { binary, PNG, page, write } from "../support/site.ts";
import { ACCESS, blog, starter } from "../support/starter.ts";

const [PRIVATE, DRAFT] = ["private: true", "draft: true"];

test.each([
  [
    "a private folder with a draft in it",
    { "team/index.md": page(PRIVATE), "team/wip.md": page(DRAFT), "team/x.csv": "" },
    "private",
  ],
  [
    "a folder of private pages with no index",
    { "team/a.md": page(PRIVATE), "team/files/x.csv": "" },
    "private",
  ],
  [
    "a private folder, though a public page links there",
    { "team/a.md": page(PRIVATE), "team/x.csv": "", "b.md": "[x](team/x.csv)" },
    "private",
  ],
  [
    "private pages above a public one",
    { "team/a.md": page(PRIVATE), "team/open/b.md": "", "team/x.csv": "" },
    "private",
  ],
  ["a folder of drafts", { "wip/a.md": page(DRAFT), "wip/x.csv": "" }, "absent"],
  ["a folder of future posts", { "soon/index.md": page("date: 2099-01-01"), "soon/x.csv": "" }, "absent"],
  ["a private page that shows it", { "p.md": page(PRIVATE, "![](x.csv)"), "x.csv": "" }, "private"],
  [
    "a private page that names it in front matter",
    { "p.md": page(`${PRIVATE}\nfile: x.csv`), "x.csv": "" },
    "private",
  ],
  [
    "a private page whose link is computed",
    { "p.md": page(PRIVATE, "[a](/<%= 'x.' + 'csv' %>)"), "x.csv": "" },
    "private",
  ],
  [
    "a private page's stylesheet",
    { "p.html": page(PRIVATE, '<link href="p.css">'), "p.css": "a{b:url(x.csv)}", "x.csv": "" },
    "private",
  ],
  ["a draft that shows it", { "p.md": page(DRAFT, "![][a]\n\n[a]: <my x.csv>"), "my x.csv": "" }, "absent"],
  [
    "a private page and a draft",
    { "p.md": page(PRIVATE, "![](x.csv)"), "q.md": page(DRAFT, "![](x.csv)"), "x.csv": "" },
    "private",
  ],
  [
    "a private page and a public one",
    { "p.md": page(PRIVATE, "![](x.csv)"), "q.md": "![](/x.csv)", "x.csv": "" },
    "public",
  ],
  [
    "a private page and a public stylesheet",
    { "p.md": page(PRIVATE, "![](x.csv)"), "a.css": "a{b:url(x.csv)}", "x.csv": "" },
    "public",
  ],
  ["the private page that it is a copy of", { "p.md": page(PRIVATE), "p.md.x.csv": "" }, "private"],
  ["nobody", { "p.md": page(PRIVATE), "x.csv": "" }, "public"],
])("a file that belongs to %s", async (_, files, expected) => {
  const inSite = Object.entries({ "index.md": "", ...files }).map(([path, text]) => [`site/${path}`, text]);
  const { builder, outputs, written } = starter(Object.fromEntries(inSite), { ngrok: { access: ACCESS } });
  await outputs();
  const asset = builder.assets.find(({ url }) => url.endsWith("x.csv"));
  expect([
    asset ? (asset.private ? "private" : "public") : "absent",
    Object.keys(written()).join().includes("x.csv"),
  ]).toEqual([expected, expected === "public"]);
});

test("a page that a hook makes private takes its files with it", async () => {
  const hide = {
    version: 1,
    beforeBuildPage: (page) => void (page.frontmatter.private = page.url === "/a/"),
  };
  const { outputs, edge } = starter(
    { "site/index.md": "", "site/a/index.md": "", "site/a/x.csv": "" },
    { after: [hide], ngrok: { access: ACCESS } },
  );
  await outputs();
  expect(edge()("/a/x.csv").status).toBe(401);
});

test("hidden files and backups are left out, in one line that names none, unless a setting lists them", async () => {
  const gone = [
    "site/.env",
    "public/.env.local",
    "public/.svn/entries",
    "site/.hidden/a.md",
    "site/secret.md.bak",
    "public/a.ORIG",
    "site/~$a.docx",
    "site/a.md.save.1",
  ];
  const kept = [
    "public/.well-known/a",
    "public/.nojekyll",
    "public/.htpasswd",
    "public/dl/a.old",
    "public/bakery.txt",
  ];
  const files = Object.fromEntries([...gone, ...kept].map((path) => [path, ""]));
  const { outputs, written, said } = starter(
    { ...files, "site/index.md": "", "site/_drafts/a.md": page("draft: false") },
    { build: { publish: [".htpasswd", "dl/*.old"] } },
  );
  expect(Object.keys(await outputs()).filter((url) => url.endsWith("/"))).toEqual(["/"]);
  expect(
    Object.keys(written()).filter((path) => !/^(index|sitemap|robots|\.sitebuilder)/.test(path)),
  ).toEqual(kept.map((path) => path.slice(7)).sort());
  expect(said.filter((line) => /left out/.test(line))).toEqual([
    expect.stringMatching(/^(?!.*secret).*: 8 \(.*\*\.bak.*\.env/),
  ]);
});

test("a long-lived builder sees a file turn private, and a picture change under the page that inlines it", async () => {
  const { outputs, edge } = starter(
    { "site/index.html": '<img src="/a.png?original">', "public/a.png": PNG, "site/t/x.csv": "" },
    { ngrok: { access: ACCESS } },
  );
  await outputs();
  await outputs({ "site/t/_defaults.yaml": PRIVATE });
  expect(edge()("/t/x.csv").status).toBe(401);
  await outputs({ "public/a.png": binary(9) });
  expect(edge()("/").text).toContain(binary(9).toString("base64"));
});

test.each([undefined, "site"])("assetOrigin never takes a private file (scope %s)", async (scope) => {
  const files = {
    "site/index.md": "",
    "site/t/index.md": page(scope ? "a: 1" : PRIVATE, "[a](x.bin)"),
    "site/t/x.bin": binary(9000),
  };
  const { outputs, edge, policyFile } = starter(files, {
    ngrok: { access: { ...ACCESS, scope }, assetOrigin: "https://cdn.example" },
  });
  await outputs();
  expect([
    edge()("/t/x.bin", basic("a:password")).status,
    readFileSync(policyFile, "utf8").includes("cdn.example"),
  ]).toEqual([200, false]);
});

const SECRET = "zqsecret";
const PHOTO = await sharp({ create: { width: 30, height: 30, channels: 3, background: "red" } })
  .png()
  .toBuffer();
const slot = fc.record({
  state: fc.constantFrom("public", "gone", PRIVATE, DRAFT, "date: 2099-01-01"),
  folder: fc.constantFrom("", "blog/", "fr/", "team/", "team/deep/"),
  isBundle: fc.boolean(),
});

/** A page with a tag, an alias, a file, a picture and a backup, each of which holds the marker unless the page is public. */
function filesOf({ state, folder, isBundle }, n) {
  if (state === "gone") return {};
  const word = `${state === "public" ? "open" : SECRET}${n}`;
  const [file, beside] = isBundle
    ? [`site/${folder}${word}/index.md`, `site/${folder}${word}/`]
    : [`site/${folder}${word}.md`, `site/${folder}`];
  const facts = [
    `title: ${word}`,
    `tags: [post, ${word}]`,
    `aliases: [/was-${word}/]`,
    `translationKey: k${n % 2}`,
    !state.startsWith("date") && "date: 2020-01-01",
    state !== "public" && state,
  ];
  const text = page(
    facts.filter(Boolean).join("\n"),
    `## ${word}\n\n[${word}](${word}.csv) ![](${word}.png)`,
  );
  return {
    [file]: text,
    [`${file}.bak`]: text,
    [`${beside}${word}.csv`]: word.repeat(3000),
    [`${beside}${word}.png`]: PHOTO,
  };
}

test.each([
  [LAYOUTS[0], "blog"],
  [LAYOUTS[1], "docs"],
])(
  "nothing of a private page or a draft reaches the folder, a stranger, the log or the summary (%s, %s)",
  async (layout, template) => {
    // A long run meets the API's rate limit.
    skipWaits();
    const fake = await fakeNgrok();
    const ngrok = {
      access: ACCESS,
      layout,
      apiKey: KEY,
      apiUrl: fake.apiUrl,
      endpoint: { url: fake.url },
      budgetBytes: 0,
      verify: false,
    };
    const { root, src, builder, said, written } = blog(
      { "data/site.yaml": "languages: [en, fr]", "site/fr/index.md": "" },
      { template, ngrok },
    );
    vi.stubEnv("GITHUB_STEP_SUMMARY", join(root, "summary.md"));
    let before = {};
    const edit = async (slots) => {
      const files = Object.assign({}, ...slots.map(filesOf));
      write(src, { ...Object.fromEntries(Object.keys(before).map((path) => [path, null])), ...files });
      before = files;
      const outputs = [...(await builder.build()), ...builder.assets];
      const guesses = Object.keys(files).map((path) => path.slice(4).replace(/(\/index)?\.md$/, "/"));
      const urls = [
        ...outputs.flatMap(({ url, aliases = [] }) => [url, url.replace(/(?<=.)\/$/, ""), ...aliases]),
        ...guesses,
      ];
      const answers = urls.map((url) => ask(fake, url)).map(({ text, headers }) => [text, headers]);
      const seen = JSON.stringify([written(), answers, said, readFileSync(join(root, "summary.md"), "utf8")]);
      const leak = seen.toLowerCase().indexOf(SECRET);
      expect(leak === -1 ? undefined : seen.slice(Math.max(0, leak - 80), leak + 20)).toBeUndefined();
      for (const { url } of outputs.filter(({ filePath }) => filePath.includes("open")))
        expect(seen).toContain(url.slice(1));
    };
    await fc.assert(fc.asyncProperty(fc.array(slot, { minLength: 2, maxLength: 6 }), edit), {
      numRuns: Number(process.env.RUNS ?? 14),
      endOnFailure: true,
    });
    expect(said.join()).toMatch(/\+ \d+ private/);
  },
);
