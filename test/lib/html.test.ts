import fc from "fast-check";
import { parse } from "parse5";
import { markup, readHtml, rewriteCssUrls } from "sitebuilder";
import { expect, test } from "vitest";
import { served } from "../support/edge.ts";
import { runs } from "../support/runs.ts";
import { problems, render } from "../support/site.ts";

const PAGE = `<DIV class='a b' hidden><p>One &amp; <b>two</b><p id=x>caf&eacute;<br>four</DIV><!-- <p> --><script>"<p>"</script><ul><li>a<li>b</ul>`;

test.each([
  ["p", ["One & two", "café four"]],
  ["div.b > p b, #x", ["two", "café four"]],
  ["[hidden]", ["One & two café four"]],
  ["[class^='a '] > b", []],
  ["ul li", ["a", "b"]],
])("%s is found, with its text", (selector, texts) => {
  expect(
    readHtml(PAGE)
      .find(selector)
      .map(({ text }) => text),
  ).toEqual(texts);
});

test("edits escape text, and leave all other bytes alone", () => {
  const html = readHtml(`<A HREF='/a' title=t\n>x</A ><i a="1" b>y</i><hr/>`);
  const [link, italic, rule] = html.find("*");
  link
    .set("href", "/b'&")
    .set("title", "<")
    .set("rel", "x")
    .set("rel", '"')
    .before("<")
    .append(markup`<b>${"&"}</b>`);
  italic.set("a", undefined).fill("<y>");
  rule.replace(link);
  expect(String(html)).toBe(
    `&lt;<A HREF='/b&#39;&amp;' title="&lt;" rel="&quot;"\n>x<b>&amp;</b></A ><i b>&lt;y&gt;</i><A HREF='/a' title=t\n>x</A >`,
  );
  expect(() => link.set("a b", "")).toThrow(/can't be an attribute/);
  expect(() => html.find("a:hover")).toThrow(/not supported/);
});

test("every URL is visited, in a page and in a stylesheet", () => {
  const page = `<a href="a?x&amp;y"></a><img srcset="b 1x, c 2x" style="background:url(d)"><style>@import 'e';</style><p data="no">`;
  const seen = [];
  const html = String(readHtml(page).rewriteUrls((url) => seen.push(url) && `/${url}`));
  expect([seen, html]).toEqual([
    ["a?x&y", "b", "c", "d", "e"],
    expect.stringContaining('href="/a?x&amp;y"></a><img srcset="/b 1x, /c 2x"'),
  ]);
  expect(rewriteCssUrls("a{b:url( x ) /* url(y) */}", (url) => url.toUpperCase())).toBe(
    'a{b:url( "X" ) /* url(y) */}',
  );
});

test("the scanner finds the links that a browser's parser does", () => {
  const pieces =
    `<a href=1>|<A HREF="2>">|<a title='<a href=3>' href = '4'>|</a>|<!--|-->|<!-->|<script>|</script >|<textarea>|</textarea>|<style>|</style>|<p>|</div>|< |"|'|&lt;|<a/href=5/>|<?x |>|<a href="&amp;6"href=7>|<br/>|x`.split(
      "|",
    );
  const linksIn = (node) => [
    ...(node.tagName === "a"
      ? node.attrs.filter(({ name }) => name === "href").map(({ value }) => value)
      : []),
    ...(node.childNodes ?? []).flatMap(linksIn),
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 10 }), (parts) => {
      const text = parts.join("");
      fc.pre(!/<script>.*<!--.*<script>/.test(text));
      expect(
        new Set(
          readHtml(text)
            .find("a[href]")
            .map((link) => link.get("href")),
        ),
      ).toEqual(new Set(linksIn(parse(text))));
    }),
    { numRuns: runs(1500) },
  );
});

test.each(["afterRenderLayout", "afterBuild"])("live expressions survive edits in %s", async (hook) => {
  const edit = (subject) => {
    for (const link of [subject].flat()[0].html.find("a"))
      link.set("href", `/to${link.get("href")}`).before("${req.host}");
  };
  const { get } = await served(
    { "site/index.html": `<a href="/\${req.method}">\${conn.geo.city + '>'}</a>` },
    {},
    [{ version: 1, [hook]: edit }],
  );
  expect(get("/").text).toBe('${req.host}<a href="/to/GET">Lisbon&gt;</a>');
});

test("a later plugin finds what an earlier one inserted, and an element can't outlive its text", async () => {
  let kept;
  const first = {
    version: 1,
    afterRenderContent: (page) => void (kept = page.html.find("p")[0].append(markup`<i></i>`)),
  };
  expect(
    await render("a", [
      first,
      { version: 1, afterRenderContent: (page) => page.html.find("i")[0].fill("b") },
    ]),
  ).toBe("<p>a<i>b</i></p>\n");
  expect(
    (await problems(render("a", [first, { version: 1, afterRenderLayout: () => kept.remove() }])))[0].message,
  ).toMatch(/earlier version/);
});

test("a rewritten URL can't end the style element that it is in", () => {
  const html = readHtml("<style>a{b:url(c)}</style>");
  html.rewriteUrls(() => "</style><script>");
  expect(String(html).match(/<\/style>/g)).toHaveLength(1);
});
