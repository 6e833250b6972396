import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { quote, quoteBytes } from "../../../plugins/ngrok/policy/quote.ts";
import { fieldOf, interpolate, Utf8 } from "../../../plugins/ngrok/spec/cel.ts";
import { basic, LAYOUTS, open, READINGS, served } from "../../support/edge.ts";
import { runs } from "../../support/runs.ts";
import { binary, page } from "../../support/site.ts";

const HAZARDS = [
  "${",
  "$<",
  "\\",
  "\\\\",
  "\\$",
  "$",
  "{",
  "}",
  "'",
  '"',
  "'''",
  "${req.method}",
  "$1",
  "\n",
  "\r\n",
  "\t",
  "\0",
  "\x7f",
  "\x85",
  "\u2028",
  "\ufeff",
  "\uffff",
  "é",
  "😀",
  "on",
  "1e3",
  ": ",
  " #",
  "---",
  " ",
];
const text = fc
  .array(
    fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom(...HAZARDS) },
      fc.string({ unit: "binary", maxLength: 3 }),
    ),
    { maxLength: 30 },
  )
  .map((parts) => parts.join(""));
const name = fc
  .array(fc.constantFrom(..."a'\" é日😀.*+()[]{}$^|&#?%;=@", "${x}"), { minLength: 1, maxLength: 5 })
  .map((parts) => `x${parts.join("")}x`);
const encode = (path) => path.split("/").map(encodeURIComponent).join("/");
const asBrowsersDo = (path) =>
  new URL(path.replace(/[%#?]/g, encodeURIComponent), "https://a.example").pathname;

test("a body held as bytes is written exactly as the same string is", () => {
  const piece = fc.oneof(
    fc.constantFrom(...HAZARDS, "\u2029", "\ufffe", "\xa0", "<"),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 4 }), (pieces) => {
    const [text, bytes] = [pieces.join(""), Buffer.from(pieces.join(""))];
    expect([String(quoteBytes(bytes)), String(fieldOf(new Utf8(bytes)))]).toEqual([
      quote(text),
      interpolate([text]),
    ]);
  });
  fc.assert(property, { numRuns: runs(3000) });
});

describe.each(LAYOUTS)("the %s layout", (layout) => {
  test("returns any text at any path byte for byte, under every reading of ngrok's docs", async () => {
    const property = fc.asyncProperty(
      name,
      text,
      text,
      fc.uint8Array(),
      async (folder, output, file, bytes) => {
        const plugin = { version: 1, afterBuildPage: (page) => Object.assign(page, { output }) };
        const files = { [`site/${folder}.md`]: "", [`public/${folder}.txt`]: file, "public/a.bin": bytes };
        const { text: policy } = await served(files, { layout }, [plugin]);
        expect(policy).not.toMatch(/[\0-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\uffff]/);
        for (const [index, reading] of READINGS.entries()) {
          const get = open(policy, { reading }, index % 3 ? "1.1" : "1.2");
          for (const spell of [encode, asBrowsersDo]) {
            expect(get(spell(`/${folder}/`)).body).toEqual(Buffer.from(output));
            expect(get(spell(`/${folder}.txt`)).body).toEqual(Buffer.from(file));
            expect(get(get(spell(`/${folder}`)).headers.location).status).toBe(200);
          }
          expect(get("/a.bin").body).toEqual(Buffer.from(bytes));
        }
      },
    );
    await fc.assert(property);
  });

  test("keeps literal text apart from the live expression beside it", async () => {
    const { text: policy } = await served(
      { "site/a.txt.eta": "<%~ '$' %>${req.method}<%~ '\\\\' %>${req.method}{$<" },
      { layout },
    );
    for (const reading of READINGS) expect(open(policy, { reading })("/a.txt").text).toBe("$GET\\GET{$<");
  });

  test("serves long files within the limits on expressions", async () => {
    const files = {
      "public/a.js": "const a = `${b}\\n`; // 😀{}\n".repeat(18_000),
      "public/b.txt": "\\".repeat(150_000),
      "public/c.pdf": binary(300_000),
      "public/d.txt": `a${"😀".repeat(60_000)}`,
    };
    const { get } = await served({ "site/index.md": "", ...files }, { layout });
    for (const [path, content] of Object.entries(files))
      expect(get(path.slice(6)).body.equals(Buffer.from(content))).toBe(true);
  });
});

const generated = fc.dictionary(
  fc.constantFrom("index", "a", "a/b", "b", "c d", "é", "z", "404"),
  fc.record({
    body: fc.constantFrom("", "same", "$< \\\\", "${req.url.query}", "x".repeat(900)),
    alias: fc.boolean(),
    private: fc.boolean(),
  }),
  { minKeys: 1 },
);

test("packed answers every request exactly as rules does", async () => {
  const property = fc.asyncProperty(generated, fc.boolean(), async (pages, login) => {
    const files = { "public/a.css": "a{}", "public/a.bin": binary(9), "public/docs/index.html": "docs" };
    for (const [path, { body, alias, private: hidden }] of Object.entries(pages)) {
      files[`site/${path}.html`] = page(
        JSON.stringify({ alias: alias ? `/old/${path}` : [], private: login && hidden && path !== "404" }),
        body,
      );
    }
    const options = {
      access: login ? { basicAuth: { credentials: ["a:password"] } } : undefined,
      headers: { "/**": { "x-a": "1" } },
    };
    const [rules, packed] = [
      await served(files, { ...options, layout: "rules" }),
      await served(files, { ...options, layout: "packed" }),
    ];
    expect(packed.rules.length).toBeLessThanOrEqual(5);

    const paths = [
      "/",
      "/a.css",
      "/a.bin",
      "/404.html",
      ...["docs", "nope", ...Object.keys(pages)].flatMap((path) => [
        `/${path}`,
        `/${path}/`,
        `/${path}/index.html`,
        `/old/${path}`,
      ]),
    ];
    // With a login there is one rule fewer, so a live page may carry the others' etag header, empty.
    const comparable = ({ headers, ...rest }) => ({
      ...rest,
      headers: login ? { ...headers, etag: headers.etag || undefined } : headers,
    });
    for (const target of paths.flatMap((path) => [encodeURI(path), `${encodeURI(path)}?a=1&b=$1`])) {
      const etag = rules.get(target, basic("a:password")).headers.etag ?? '"x"';
      for (const headers of [{}, basic("a:password"), { ...basic("a:password"), "if-none-match": etag }]) {
        expect(comparable(packed.get(target, headers))).toEqual(comparable(rules.get(target, headers)));
      }
    }
  });
  await fc.assert(property);
});

test("packed takes more paths than one expression can list", async () => {
  const urls = Array.from({ length: 700 }, (_, n) => `/${n % 2 ? "日本" : "a"}${"-long".repeat(30)}${n}/`);
  const plugin = {
    version: 1,
    beforeBuild(builder) {
      for (const [n, url] of urls.entries())
        builder.addPage({
          filePath: `site${url}index.html`,
          content: url,
          frontmatter: { private: n % 3 === 0 },
        });
    },
  };
  const { get, rules } = await served(
    {},
    { layout: "packed", access: { basicAuth: { credentials: ["a:password"] } } },
    [plugin],
  );
  expect(rules.map(({ expressions = [] }) => expressions.length > 1)).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
  for (const [n, url] of urls.entries()) {
    if (n % 7) continue;
    const { text, headers } = get(encodeURI(url), basic("a:password"));
    expect(text).toBe(url);
    expect(get(encodeURI(url), { "if-none-match": headers.etag }).status).toBe(n % 3 ? 304 : 401);
    expect(get(`${encodeURI(url)}x`).status).toBe(404);
  }
});
