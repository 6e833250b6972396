import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { PNG, page } from "../../support/site.ts";
import { starter } from "../../support/starter.ts";

const FILES = {
  "site/index.md": "${conn.geo.city}",
  "site/new é.md": page("aliases: [/old/, /a:b.php]\nedge: { headers: { x-robots-tag: none } }"),
  "site/team.md": page("private: true\nalias: /secret-alias/"),
  "public/fonts/a.woff2": PNG,
  "public/fonts/b.woff2": PNG,
  "public/_redirects": "/* /index.html 200\n",
};
const ngrok = {
  headers: { "/**": { "x-frame-options": "DENY" } },
  cacheControl: { "*.woff2": "max-age=9" },
  countries: { allow: ["PT"] },
};

async function built(platform) {
  const made = starter(FILES, { ngrok });
  Object.assign(made.builder.flags, { command: "build", platform });
  await made.outputs();
  return made;
}

test.each([
  ["netlify", "/old/ /new%20%C3%A9/ 301\n"],
  ["cloudflare", "/old /new%20%C3%A9/ 301\n/old/ /new%20%C3%A9/ 301\n"],
])("%s gets real redirects and the headers, and no policy is made", async (platform, lines) => {
  const { written, warned, policyFile } = await built(platform);
  expect(written()).toMatchObject({
    _redirects: `${lines}/a%3Ab.php /new%20%C3%A9/ 301\n/* /index.html 200\n`,
    _headers:
      "/*\n  x-frame-options: DENY\n/new%20%C3%A9/\n  x-robots-tag: none\n/fonts/*\n  cache-control: max-age=9\n",
  });
  expect([written()["old/index.html"], existsSync(policyFile)]).toEqual([undefined, false]);
  expect(warned().join("\n")).toMatch(/countries\n.*login.*\(1 page\)\n.*live expressions/);
});

test("GitHub Pages gets redirect pages and .nojekyll, and headers are named as lost", async () => {
  const { written, warned } = await built("github");
  expect(written()).toMatchObject({ ".nojekyll": "", "old/index.html": expect.stringContaining("refresh") });
  expect(warned().join("\n")).toMatch(/GitHub Pages: headers\n.*public\/_redirects/);
});

test("more redirects than Cloudflare takes are named, by their kind", async () => {
  const lines = (count, ending) => Array.from({ length: count }, (_, n) => `/${count}-${n}${ending} / 301\n`);
  const { builder, warned } = starter({
    "site/index.md": "",
    "public/_redirects": [...lines(2001, ""), ...lines(100, "/*")].join(""),
  });
  builder.flags.platform = "cloudflare";
  await builder.build();
  expect(warned().filter((message) => message.includes("more than"))).toEqual([
    expect.stringContaining("2,000 redirects with plain paths in _redirects, which has 2,001"),
  ]);
});

test("with no platform, the build says what the folder lacks", async () => {
  const made = starter({ "site/index.md": "" }, { ngrok });
  await made.outputs();
  expect(made.said.join("\n")).toMatch(/Only in the policy.*headers; countries/);
});

const pin = (text) => `sha384-${hash("sha384", text, "base64")}`;
const linked = (integrity) => `<link rel="stylesheet" href="/a.css" integrity="${integrity}">`;

test.each(["site/index.html", "public/index.html"])(
  "a stylesheet that %s pins stays as written, with what it imports",
  async (path) => {
    const css = '@import "_b.css";\na {  background: url(a.png) }\n';
    const made = starter({
      [path]: linked(pin(css)),
      "public/a.css": css,
      "public/_b.css": "b{}",
      "public/a.png": PNG,
    });
    await made.outputs();
    expect([
      made.written()["a.css"],
      made.edge()("/a.css").text,
      made.written()["_b.css"],
      made.warned(),
    ]).toEqual([css, css, "b{}", []]);
  },
);

test("a pin of the minified sheet holds too, and a wrong one gets the right hash", async () => {
  const made = starter({ "site/index.html": linked(pin("a{top:0}")), "public/a.css": "a { top: 0 }" });
  await made.outputs();
  expect([made.written()["a.css"], made.warned()]).toEqual(["a{top:0}", []]);
  await made.outputs({ "site/index.html": linked("sha256-wrong") });
  expect(made.builder.warnings).toMatchObject([
    { file: "public/a.css", hint: expect.stringContaining(pin("a { top: 0 }")) },
  ]);
});

test.each(["index.html", "paper.pdf"])("sources with only public/%s build", async (name) => {
  const made = starter({ [`public/${name}`]: "x" });
  await made.outputs();
  expect([made.written()[name], made.edge()(`/${name}`).text]).toEqual(["x", "x"]);
});
