import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { deployable } from "../../support/deploy.ts";
import { LAYOUTS } from "../../support/edge.ts";
import { binary, page, problems } from "../../support/site.ts";
import { blog, starter } from "../../support/starter.ts";

const canvas = (width, height, more = {}) =>
  sharp({ create: { width, height, channels: 3, background: "#c03020", ...more } });
const PHOTO = await canvas(600, 900)
  .withExif({ IFD0: { Make: "SecretCamera" } })
  .withMetadata({ orientation: 6 })
  .jpeg({ quality: 95 })
  .toBuffer();
const assetAt = ({ assets }, pattern) => assets.find(({ url }) => pattern.test(url));

test("a picture is turned, scaled, stripped and named by its content, and its original goes", async () => {
  const { builder, outputs, edge, said } = starter(
    { "site/a.md": '![a](p.jpg) <img src="/p.jpg" width="150">', "site/p.jpg": PHOTO },
    { images: { maxWidth: 300 }, ngrok: { inlineBytes: 0 } },
  );
  const html = (await outputs())["/a/"];
  const [{ url, bytes }, ...others] = builder.assets;
  expect([url, others]).toEqual([expect.stringMatching(/^\/p\.\w{8}\.webp$/), []]);
  expect(html).toBe(
    `<p><img src="${url}" alt="a" width="300" height="200" /> <img src="${url}" width="150" height="100" loading="lazy"></p>\n`,
  );
  expect([(await sharp(bytes).metadata()).width, Buffer.from(bytes).includes("SecretCamera")]).toEqual([
    300,
    false,
  ]);
  expect([edge()(url).headers["cache-control"], edge()("/p.jpg").status]).toEqual([
    expect.stringContaining("immutable"),
    404,
  ]);
  expect([(await outputs())["/a/"], said.filter((line) => line.startsWith("Encoded"))]).toEqual([
    html,
    ["Encoded 1 image."],
  ]);
});

test("another process finds the results, and dev serves before they are ready", async () => {
  const files = { "site/a.md": "![a](p.jpg)", "site/p.jpg": PHOTO };
  const first = starter(files);
  const again = starter(files, { images: { cache: `${first.root}/images` } });
  expect([await first.outputs(), again.said]).toEqual([
    await again.outputs(),
    expect.not.arrayContaining(["Encoded 1 image."]),
  ]);

  const dev = starter(files);
  dev.builder.flags.command = "dev";
  dev.builder.reporter.outdated = vi.fn();
  expect((await dev.outputs())["/a/"]).toContain("/p.jpg");
  await vi.waitFor(() => expect(dev.builder.reporter.outdated).toHaveBeenCalled(), 20_000);
  expect((await dev.outputs())["/a/"]).toContain(".webp");
});

test.each([
  ["![a](p.jpg) [full](p.jpg)", {}, true],
  ["![a](p.jpg) <script>show('/p.jpg')</script>", {}, true],
  ["![a](p.jpg)", { keepOriginals: true }, true],
  ["![a](p.jpg?original)", {}, false],
  ['<img src="p.jpg" data-original>', {}, false],
  [page("images: false", "![a](p.jpg)"), {}, false],
])("%s with %j keeps the original", async (source, images, hasCopy) => {
  const { builder, outputs } = starter({ "site/a.md": source, "site/p.jpg": PHOTO }, { images });
  expect([(await outputs())["/a/"].includes(".webp"), Boolean(assetAt(builder, /p\.jpg/))]).toEqual([
    hasCopy,
    true,
  ]);
});

test("animation, transparency and colours survive, and widths make a srcset", async () => {
  const frames = await Promise.all(
    ["red", "blue"].map((background) => canvas(400, 100, { background }).png().toBuffer()),
  );
  const files = {
    "site/a.md": "![](a.gif) ![](b.png) ![](c.jpg)",
    "site/a.gif": await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
    "site/b.png": await canvas(400, 400, { channels: 4, background: "#00000080" }).png().toBuffer(),
    "site/c.jpg": await canvas(400, 400).withIccProfile("p3").jpeg({ quality: 100 }).toBuffer(),
  };
  const { builder, outputs } = starter(files, { images: { maxWidth: 200, widths: [500] } });
  expect((await outputs())["/a/"]).toContain('width="200" height="50"');
  const [gif, png, jpeg] = [/a\./, /b\./, /c\./].map((name) => sharp(assetAt(builder, name).bytes));
  expect([(await gif.metadata()).pages, (await png.raw().toBuffer())[3]]).toEqual([2, 128]);
  const colour = [...(await jpeg.raw().toBuffer()).subarray(0, 3)];
  expect(colour.map((value, index) => Math.abs(value - [0xc0, 0x30, 0x20][index]) < 6)).toEqual([
    true,
    true,
    true,
  ]);
  expect((await starter(files, { images: { widths: [100] } }).outputs())["/a/"]).toMatch(
    /srcset="\/c\.\w+\.webp 100w, \/c\.\w+\.webp 400w" sizes/,
  );
});

test("a layout's picture for sharing gets a copy, and a bad picture a clear message", async () => {
  const files = {
    "site/a/index.md": page("image: p.jpg", "![](bad.png) ![](big.png)"),
    "site/a/p.jpg": PHOTO,
    "site/a/bad.png": binary(99),
    "site/a/big.png": await canvas(1000, 1000).png().toBuffer(),
  };
  const { outputs, builder } = blog(files, { images: { maxPixels: 600_000 } });
  expect((await outputs())["/a/"]).toMatch(/og:image" content="http:\/\/localhost:8080\/a\/p\.\w{8}\.webp"/);
  expect(builder.warnings.map(({ file, message }) => `${file} ${message}`).sort()).toEqual([
    expect.stringMatching(/bad\.png this picture can't be read/),
    expect.stringMatching(/big\.png.*1,000,000 pixels/),
  ]);
});

const LONG = "Some words. ".repeat(500);

test.each(LAYOUTS)("precompress stores text gzipped, but not live pages (%s)", async (layout) => {
  const { deploy, get, fake } = await deployable(
    {
      "site/index.html": LONG,
      "site/live.html": `${LONG}\${req.method}`,
      "site/old.md": page("alias: older"),
    },
    { free: layout === "packed" },
    { precompress: true, layout },
  );
  await deploy();
  expect([
    get("/").headers["content-encoding"],
    String(gunzipSync(get("/").body)),
    get("/live/").text,
  ]).toEqual(["gzip", LONG, `${LONG}GET`]);
  fake.tamper = (response) => ({ ...response, body: Buffer.from(response.body.toString()) });
  expect((await problems(deploy({ "site/index.html": `${LONG}!` })))[0].hint).toMatch(
    /put back.*precompress/,
  );
});

test("pages link straight to assetOrigin for large pictures, sound and video, in the policy only", async () => {
  const svg = (inner) => `<svg>${inner}<!--${LONG}${LONG}--></svg>`;
  const source = '<img src="/a.svg#b"><audio src="/a.mp3"></audio><use href="/sprite.svg#a"/>';
  const { outputs, edge } = starter(
    {
      "site/index.html": source,
      "public/a.svg": svg(""),
      "public/sprite.svg": svg("<symbol/>"),
      "public/a.mp3": binary(9000),
    },
    { ngrok: { assetOrigin: "https://cdn.example/x/" } },
  );
  expect((await outputs())["/"]).toBe(source);
  expect([edge()("/").text, edge()("/a.svg").headers.location]).toEqual([
    source.replaceAll('"/a.', '"https://cdn.example/x/a.'),
    "https://cdn.example/x/a.svg",
  ]);
});

test("the summary splits the policy by kind, and above the budget names what is heavy and unused", async () => {
  const { outputs, said } = starter(
    {
      "site/index.md": "[a](/used.pdf)",
      "public/used.pdf": binary(60_000),
      "public/spare.mp4": binary(30_000),
    },
    { ngrok: { budgetBytes: 100_000 } },
  );
  await outputs();
  expect(said.join("\n")).toMatch(
    /states no limit.*heaviest files are \/used\.pdf.*Nothing links to 1 file.*such as \/spare\.mp4 \(30\.0 kB\)\n.*Of that: other files 80\.\d kB, sound and video 40\.0 kB/s,
  );
});

test("a site too large to compile is refused before any of it is", async () => {
  const huge = Buffer.alloc(20e6, 255);
  const add = {
    version: 1,
    beforeBuild: (builder) => Array.from({ length: 16 }, (_, n) => builder.addAsset(`/${n}.bin`, huge)),
  };
  expect((await problems(starter({ "site/a.md": "" }, { after: [add] }).outputs()))[0]).toMatchObject({
    message: expect.stringMatching(/426\.7 MB.*heaviest/),
    hint: expect.stringContaining("assetOrigin"),
  });
});

const styles = async (files) => {
  const { outputs, builder } = starter({ "site/index.md": "", ...files });
  await outputs();
  return Object.fromEntries(builder.assets.map(({ url, bytes }) => [url, Buffer.from(bytes).toString()]));
};

test.each([
  [
    "a { backdrop-filter: blur(4px); -webkit-backdrop-filter: blur(4px) }",
    "a{backdrop-filter:blur(4px);-webkit-backdrop-filter:blur(4px)}",
  ],
  [
    "a { animation: grow 1ms linear both; animation-timeline: view() }",
    "a{animation:grow 1ms linear both;animation-timeline:view()}",
  ],
  [
    "a { height: 100vh; height: 100dvh; width: calc( 33.333333% + 1px ) ! important; } /* c */",
    "a{height:100vh;height:100dvh;width:calc(33.333333% + 1px)!important}",
  ],
  [
    '.\\31  a :hover > b , [c="d  ,  e"] { --a: ; --b:  x ,  y; content: "  ,  " }',
    '.\\31  a :hover>b,[c="d  ,  e"]{--a: ;--b:x ,  y;content:"  ,  "}',
  ],
])("minifying changes only spaces in %s", async (css, expected) => {
  expect((await styles({ "public/a.css": css }))["/a.css"]).toBe(expected);
});

test("imports, Sass and TypeScript are bundled, and their partials are not published", async () => {
  const files = {
    "public/css/a.css":
      '@import "https://a.example/a.css"; @import url(parts/_b.css) layer(x) print; a { order: 1 }',
    "public/css/parts/_b.css": "b { background: url(../b.svg) }",
    "public/s.scss": '@use "vars"; a { b { order: vars.$n } }',
    "public/_vars.scss": "$n: 2;",
    "public/app.ts": 'import { n } from "./_n.ts"; console.log(n as number);',
    "public/_n.ts": "export const n = 3;",
  };
  expect(await styles(files)).toEqual({
    "/css/a.css":
      '@import "https://a.example/a.css";@media print{@layer x{b{background:url("/css/b.svg")}}}a{order:1}',
    "/s.css": "a b{order:2}",
    "/app.js": expect.stringMatching(/^\(\(\)=>\{console\.log\(3\)/),
  });
});

test("asset() follows imports, and their errors have a file and a line", async () => {
  const files = {
    "site/a.eta": "<%= ['/a.css', '/s.scss', '/t.js'].map(asset) %>",
    "public/a.css": '@import "_a.css";',
    "public/s.scss": '@use "s2";',
    "public/t.ts": 'import "./_t.ts"',
  };
  const parts = (n) => ({
    "public/_a.css": `a{order:${n}}`,
    "public/_s2.scss": `a{order:${n}}`,
    "public/_t.ts": `alert(${n})`,
  });
  const { outputs, policyFile } = starter({ ...files, ...parts(1) });
  const urls = [await outputs(), await outputs(parts(2))].flatMap((pages) => pages["/a/"].split(","));
  expect([new Set(urls).size, urls[1], readFileSync(policyFile, "utf8").includes("_a.css")]).toEqual([
    6,
    expect.stringMatching(/^\/s\.css\?v=/),
    false,
  ]);
  const found = await problems(
    outputs({ "public/_a.css": "\na{", "public/_s2.scss": "\na{b:$c}", "public/_t.ts": "\nlet = ;" }),
  );
  expect(found.slice(0, 3).map(({ file, line }) => `${file}:${line}`)).toEqual([
    "public/_s2.scss:2",
    "public/_t.ts:2",
    "public/_a.css:2",
  ]);
});
