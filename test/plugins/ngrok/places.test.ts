import { expect, test } from "vitest";
import { served } from "../../support/edge.ts";
import { REFUSED } from "../../support/places.ts";
import { page, problems, site } from "../../support/site.ts";
import { starter } from "../../support/starter.ts";

const [Q, R] = ["q", "r"].map((name) => `\${req.url.query_params['${name}']}`);

test.each(REFUSED)("in %s, %s is refused with its place", async (name, source) => {
  expect(await problems(served({ [`site/${name}`]: `\n${source}` }))).toMatchObject([
    { file: `site/${name}`, line: 2, message: expect.stringContaining("could run as code") },
  ]);
});

test.each([
  [`<input value=${Q} placeholder="Find ${R}">`, "?r=a", '<input value="" placeholder="Find a">'],
  [`<a href="${Q}://${R}/">`, "?q=javascript&r=%0Aa", '<a href="#">'],
  [`<a href="${Q}://${R}/">`, "?q=https&r=a.example", '<a href="https://a.example/">'],
  [`<a href="/${Q}">`, "?q=/other.example", '<a href="#">'],
  [`<a href="/${Q}?a&amp;b">`, "?q=docs/a", '<a href="/docs/a?a&amp;b">'],
  [`<a href="https://a.example${Q}">`, "?q=.other.example", '<a href="#">'],
  [`<p style="color: ${Q}">`, "?q=red;position:fixed", '<p style="color: ">'],
  [`<p style="color: ${Q}">`, "?q=red", '<p style="color: red">'],
  [`<p onclick="go(\${size(req.method)})">`, "", '<p onclick="go(3)">'],
])("%s with %s gives %s", async (source, query, html) => {
  expect((await served({ "site/index.html": source })).get(`/${query}`).text).toBe(html);
});

test("a misuse is blamed on its own file, where another uses the same expression well", async () => {
  expect(await problems(served({ "site/a.html": `<a onclick="${Q}">`, "site/z.md": Q }))).toMatchObject([
    { file: "site/a.html" },
  ]);
});

test("an expression over the limit is refused, naming the limit", async () => {
  const [{ message }] = await problems(
    site({ "site/a.md": `\${req.method + '${"x".repeat(4000)}'}` }).outputs(),
  );
  expect(message).toMatch(/limit of 4000/);
});

test("thousands of footnotes, equal headings and expressions all come through", async () => {
  const times = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join("\n\n");
  const source = `${times(3000, (n) => `## A\n\nb[^${n}] \${req.method}`)}\n\n${times(3000, (n) => `[^${n}]: c`)}`;
  const { outputs, builder } = starter({ "site/a.md": page("a: 1", source) });
  expect((await outputs())["/a/"]).toMatch(/id="a-2999".*id="fn3000"/s);
  expect(builder.pages[0].expressions.at(-1)).toMatchObject({ line: 12_002 });
});
