import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { basic } from "../../support/edge.ts";
import { binary, PNG, page, problems, site } from "../../support/site.ts";
import { ACCESS, starter } from "../../support/starter.ts";

const [PRIVATE, DRAFT] = ["private: true", "draft: true"];

/** Builds files under `site/`, and says who may see the one whose URL holds `name`. */
async function stateOf(name, files, strictPrivacy) {
  const inSite = Object.entries({ "index.md": "", ...files }).map(([path, text]) => [`site/${path}`, text]);
  const { builder, written } = starter(
    { ...Object.fromEntries(inSite), "data/site.yaml": "url: https://example.com" },
    { build: { strictPrivacy }, ngrok: { access: ACCESS } },
  );
  await builder.build();
  const asset = builder.assets.find(({ url }) => url.includes(name));
  const state = asset ? (asset.private ? "private" : "public") : "absent";
  expect(Object.keys(written()).some((path) => `/${path}`.includes(name))).toBe(state === "public");
  return state;
}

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
])("without strictPrivacy, a file that belongs to %s", async (_, files, expected) => {
  expect(await stateOf("x.csv", files, false)).toBe(expected);
});

const [CSS, SCRIPT] = ['<link rel="stylesheet" href="a.css">', '<script src="app.js"></script>'];

describe.each([true, false])("with strictPrivacy %s", (strict) => {
  test.each([
    ["a script's import", SCRIPT, { "app.ts": 'import x from "./x.json"; console.log(x)', "x.json": "1" }],
    ["a stylesheet's import", CSS, { "a.css": '@import "x.css";', "x.css": "a{color:red}" }],
    ["a Sass file's picture", CSS, { "a.scss": "a{b:url(x.csv)}", "x.csv": "" }],
    ["a source map", SCRIPT, { "app.js": "1\n//# sourceMappingURL=x.map", "x.map": "{}" }],
    ["a name with brackets", "![](x.%20(1).csv)", { "x. (1).csv": "" }],
    ["a name with a quote", `![](x.'s.csv "Title")`, { "x.'s.csv": "" }],
    ["the site's own full URL", "<https://example.com/x.csv>", { "x.csv": "" }],
    ["a srcset", '<img srcset="no.csv 1x, x.csv 2x">', { "x.csv": "" }],
    ["an SVG's picture", "![](a.svg)", { "a.svg": '<svg><image href="x.csv"/></svg>', "x.csv": "" }],
  ])("%s is as open as the page that reaches it", async (_, body, files) => {
    const states = [];
    for (const facts of ["title: a", PRIVATE, DRAFT])
      states.push(await stateOf("/x.", { ...files, "p.md": page(`${facts}`, body) }, strict));
    expect(states).toEqual(["public", "private", "absent"]);
  });

  test("a public script can't import from a folder of drafts", async () => {
    const files = {
      "wip/a.md": page(DRAFT),
      "wip/x.json": "1",
      "app.ts": 'import "./wip/x.json"',
      "p.html": SCRIPT.replace("app", "/app"),
    };
    expect(await problems(stateOf("x.json", files, strict))).toMatchObject([
      { file: "site/app.ts", message: /belongs to drafts/ },
    ]);
  });

  test.each([
    ["site/a.md", page("privat: true"), /Did you mean "private"/],
    ["site/a.md", page("darft: true"), /Did you mean "draft"/],
    ["site/a.md", page("isPrivate: yes"), /Did you mean "private"/],
    ["site/a.md", `<!-- note -->\n${page(PRIVATE)}`, /very top/],
    ["site/t/_default.yaml", PRIVATE, /_defaults/],
    ["site/_draft/a.md", "", /_drafts/],
    ["site/p.mdx", page(PRIVATE, "secret"), /Pages lie under/],
  ])("a near miss is found: %s, %j", async (file, text, hint) => {
    const { builder, written } = starter(
      { "site/index.md": "", [file]: text },
      { build: { strictPrivacy: strict } },
    );
    const found = strict
      ? await problems(builder.build())
      : await builder.build().then(() => builder.warnings);
    expect(found).toContainEqual(expect.objectContaining({ file, hint: expect.stringMatching(hint) }));
    expect(Object.keys(written())).not.toContain("p.mdx");
  });

  test("a file that nothing links to is named, and build.publish serves it", async () => {
    const files = { "site/index.md": "", "site/a.csv": "", "site/api/b.json": "1" };
    const { builder, written } = starter(files, {
      build: { strictPrivacy: strict, publish: ["api/*.json"] },
    });
    await builder.build();
    expect(builder.warnings).toMatchObject([{ file: "site/a.csv", hint: /public\// }]);
    expect(["a.csv" in written(), "api/b.json" in written()]).toEqual([!strict, true]);
  });

  test("with a login for the whole site, the folder is emptied, or there is a warning", async () => {
    const settings = { build: { strictPrivacy: strict }, ngrok: { access: { ...ACCESS, scope: "site" } } };
    const { builder, written, warned } = starter({ "site/index.md": "a" }, settings);
    await builder.build();
    expect(["index.html" in written(), /behind a login/.test(warned().join())]).toEqual([!strict, !strict]);
  });

  test.each(["jpeg", "png", "webp", "avif"])(
    "a %s with a location loses it, or gets a warning",
    async (format) => {
      const photo = await sharp({ create: { width: 40, height: 20, channels: 3, background: "red" } })
        .withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 3230/100" } })
        .withMetadata({ orientation: 6 })
        .toFormat(format)
        .toBuffer();
      const { builder, warned } = starter(
        { "site/index.md": `[![a](a.${format})](a.${format})`, [`site/a.${format}`]: photo },
        { build: { strictPrivacy: strict } },
      );
      await builder.build();
      const seconds = Buffer.from([0x9e, 0x0c, 0, 0, 100, 0, 0, 0]);
      const located = builder.assets.filter(({ bytes }) => Buffer.from(bytes).includes(seconds));
      expect([located.map(({ url }) => url), /where it was taken/.test(warned().join())]).toEqual([
        strict ? [] : [`/a.${format}`],
        !strict,
      ]);
      const upright = (bytes) => sharp(bytes).autoOrient().raw().toBuffer({ resolveWithObject: true });
      expect(await upright(builder.assets.find(({ url }) => url === `/a.${format}`).bytes)).toEqual(
        await upright(photo),
      );
    },
  );
});

test("a light copy has no camera data, even where the original is lighter", async () => {
  const noise = { type: "gaussian", mean: 128, sigma: 60 };
  const photo = await sharp({ create: { width: 200, height: 200, channels: 3, noise } })
    .withExif({ IFD0: { Make: "zqcamera" } })
    .webp({ quality: 1 })
    .toBuffer();
  const { builder } = starter({ "site/index.md": "![](a.webp)", "site/a.webp": photo });
  await builder.build();
  expect(builder.assets.map(({ bytes }) => Buffer.from(bytes).includes("zqcamera"))).toEqual([false]);
});

test("the copies of a private page are private", async () => {
  const hide = {
    version: 1,
    beforeBuildPage: (page) => void (page.url === "/l/" && (page.frontmatter.private = true)),
  };
  const { builder } = starter(
    {
      "site/index.md": "",
      "site/l.md": page("paginate: { over: data.items, size: 1 }"),
      "data/items.yaml": "[a, b]",
    },
    { before: [hide], ngrok: { access: ACCESS } },
  );
  const copies = (await builder.build()).filter(({ url }) => url.startsWith("/l/"));
  expect(copies.map((copy) => copy.private)).toEqual([true, true]);
});

test("a file turns private when afterBuild removes the only public link to it", async () => {
  const plugin = {
    version: 1,
    afterBuild: (pages) => void (pages.find(({ url }) => url === "/").output = ""),
  };
  const { builder, written } = starter(
    { "site/index.md": "[a](x.csv)", "site/p.md": page(PRIVATE, "[a](x.csv)"), "site/x.csv": "" },
    { before: [plugin], ngrok: { access: ACCESS } },
  );
  await builder.build();
  expect([builder.assets.find(({ url }) => url === "/x.csv").private, "x.csv" in written()]).toEqual([
    true,
    false,
  ]);
});

test("a page that a hook makes private takes its files with it", async () => {
  const hide = {
    version: 1,
    beforeBuildPage: (page) => void (page.frontmatter.private = page.url === "/a/"),
  };
  const { outputs, edge } = starter(
    { "site/index.md": "", "site/a/index.md": "[x](x.csv)", "site/a/x.csv": "" },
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
    { build: { publish: ["t/*"] }, ngrok: { access: ACCESS } },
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

test("a public post's neighbour is the next public one", async () => {
  const post = (day, more = "") => page(`date: 2020-01-0${day}\n${more}`, "<%= it.next?.url %>");
  const files = { "site/blog/a.md": post(1), "site/blog/b.md": post(2, PRIVATE), "site/blog/c.md": post(3) };
  expect((await starter(files, { ngrok: { access: ACCESS } }).outputs())["/blog/a/"]).toContain("/blog/c/");
});

test("a folder with no page keeps its own group, whatever the pages above it have", async () => {
  const { builder, outputs } = site(
    {
      "site/team/_defaults.yaml": "private: true",
      "site/team/index.html": '<a href="/team/payroll/pay.csv">Pay</a>',
      "site/team/payroll/_defaults.yaml": "private: hr",
      "site/team/payroll/pay.csv": "a,b",
    },
    [
      {
        version: 1,
        initialize: (builder) => builder.useAccess({ groups: ["hr"], paths: {}, coversAll: false }),
      },
    ],
  );
  await outputs();
  expect(builder.assets.map(({ audience }) => audience.names)).toEqual([["hr"]]);
});
