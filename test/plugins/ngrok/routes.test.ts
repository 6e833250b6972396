import { describe, expect, test } from "vitest";
import { FREE_ACTIONS } from "../../../plugins/ngrok/spec/limits.ts";
import { LAYOUTS, served } from "../../support/edge.ts";
import { binary, PNG, page, problems } from "../../support/site.ts";

const DATA_URL = `data:image/png;base64,${PNG.toString("base64")}`;

describe.each(LAYOUTS)("the %s layout", (layout) => {
  const serve = (files, options = {}) =>
    served({ "site/index.md": "home", ...files }, { layout, ...options });

  test.each([
    ["/", "text/html; charset=utf-8"],
    ["/a.css", "text/css; charset=utf-8"],
    ["/a.js", "text/javascript; charset=utf-8"],
    ["/a.json", "application/json; charset=utf-8"],
    ["/a.svg", "image/svg+xml; charset=utf-8"],
    ["/a.png", "image/png"],
    ["/CNAME", "text/plain; charset=utf-8"],
    ["/a.unheard", "application/octet-stream"],
  ])("%s is %s, and not sniffed", async (url, type) => {
    const { get } = await serve(
      url === "/" ? {} : { [`public${url}`]: type.includes("charset") ? "x" : PNG },
    );
    expect(get(url).headers).toMatchObject({ "content-type": type, "x-content-type-options": "nosniff" });
  });

  test("a request for a range gets the whole file", async () => {
    const { get } = await serve({ "public/a.mp3": binary(100) });
    expect(get("/a.mp3", { range: "bytes=0-1" })).toMatchObject({ status: 200, body: binary(100) });
  });

  test("aliases and other spellings of a folder redirect, keeping the query", async () => {
    const { get } = await serve({ "site/a$1.md": page("alias: [/old, /old.php]") });
    for (const path of ["/a$1", "/a$1/index.html", "/old", "/old/", "/old/index.html", "/old.php"]) {
      expect(get(`${path}?x=$1&y=%20`)).toMatchObject({
        status: 301,
        headers: { location: "/a%241/?x=$1&y=%20" },
      });
    }
    expect(get("/index.html").headers.location).toBe("/");
    expect(get("/older").status).toBe(404);
  });

  test("a file wins over the redirect that a folder of its name implies", async () => {
    const { get } = await serve({ "site/a.md": "", "public/a": "file" });
    expect([get("/a").text, get("/a/index.html").status]).toEqual(["file", 301]);
  });

  test("unknown URLs get the site's 404 page, or a plain one", async () => {
    expect((await serve({ "site/404.md": "lost" })).get("/x")).toMatchObject({
      status: 404,
      text: "<p>lost</p>\n",
    });
    expect((await serve({})).get("/x")).toMatchObject({
      status: 404,
      text: expect.stringContaining("Not found"),
    });
  });

  test("a matching If-None-Match gets a 304: exact, weak or in a list", async () => {
    const { get } = await serve({ "site/b.md": "other" });
    const { etag, "cache-control": cache } = get("/").headers;
    for (const header of [etag, `W/${etag}`, `"x", W/${etag} ,"y"`, ['"x"', etag]]) {
      expect(get("/", { "if-none-match": header })).toMatchObject({
        status: 304,
        text: "",
        headers: { etag, "cache-control": cache },
      });
    }
    const others = [
      get("/", { "if-none-match": '"x"' }),
      get("/b/", { "if-none-match": etag }),
      get("/", { "if-none-match": etag }, { method: "POST" }),
    ];
    expect(others.map(({ status }) => status)).toEqual([200, 200, 200]);
  });

  test("only the current asset() URL is immutable, and globs set cache-control", async () => {
    const files = {
      "site/a.eta": "<%= asset('/a.css') %>",
      "public/a.css": "a{}",
      "public/fonts/a.woff2": PNG,
    };
    const { get } = await serve(files, { cacheControl: { "*.woff2": "max-age=1", "/a/**": "max-age=2" } });
    const cache = (target) => get(target).headers["cache-control"];
    expect(cache(get("/a/").text)).toMatch(/immutable/);
    expect(["/", "/a.css", "/a.css?v=old"].map(cache)).toEqual(
      Array(3).fill("public, max-age=0, must-revalidate"),
    );
    expect(["/fonts/a.woff2", "/a/"].map(cache)).toEqual(["max-age=1", "max-age=2"]);
  });

  test("small images and fonts are inlined where they are embedded, in the policy only", async () => {
    const html = (url) =>
      `<link rel="icon" href="${url ?? "/i/a.png?v=1"}"><img src='${url ?? "../i/a.png"}' srcset="${url ?? "/i/a.png"} 1x, /i/big.png 2x"><style>b{background:url(${url ? `"${url}"` : "/i/a.png"})}</style>` +
      '<a href="/i/a.png">/i/a.png</a><!-- <img src="/i/a.png"> --><script>"<img src=/i/a.png>"</script><img src="//other.example/i/a.png">';
    const css = (url) =>
      `/* url(a.png) */a{*zoom:1;content:"url(a.png)";background:url(${url})}@font-face{src:url(${url})}`;
    const { get, outputs, said } = await serve({
      "site/a.html": html(),
      "public/i/a.css": css("a.png"),
      "public/i/a.png": PNG,
      "public/i/big.png": binary(9000),
    });
    expect([get("/a/").text, outputs["/a/"]]).toEqual([html(DATA_URL), html()]);
    expect(get("/i/a.css").text).toBe(css(`"${DATA_URL}"`));
    expect([get("/i/a.png").body, get("/i/big.png").body]).toEqual([PNG, binary(9000)]);
    expect(said.join("\n")).toMatch(/2 files.*undocumented/);
  });

  test("a stylesheet with an inlined image is not immutable, since its URL does not follow the image", async () => {
    const { get } = await serve({
      "site/a.eta": "<%= asset('/a.css') %>",
      "public/a.css": "a{background:url(a.png)}",
      "public/a.png": PNG,
    });
    expect(get(get("/a/").text).headers["cache-control"]).toMatch(/must-revalidate/);
  });

  test("assetOrigin takes the large binary files", async () => {
    const { get } = await serve(
      { "public/a b.pdf": binary(9000), "public/a.png": PNG },
      { assetOrigin: "https://cdn.example/site/" },
    );
    expect(get("/a%20b.pdf?v=1")).toMatchObject({
      status: 301,
      headers: { location: "https://cdn.example/site/a%20b.pdf?v=1" },
    });
    expect(get("/a.png").body).toEqual(PNG);
  });

  test("two paths that are one once encoded are refused", async () => {
    expect((await problems(serve({ "public/a b": "", "public/a%20b": "" })))[0].message).toMatch(
      /can't be told apart/,
    );
  });
});

const BUSY = {
  "site/index.md": page("alias: old"),
  "site/live.md": "${req.method}",
  "site/team.md": page("private: true"),
};
const access = { oauth: { provider: "google", allow: { domains: ["example.com"] } } };

test("with a login and an allow-list, packed fits the free plan by giving up only the 304s", async () => {
  const { rules } = await served(BUSY, {
    layout: "packed",
    access,
    headers: { "/team/": { "x-robots-tag": "none" } },
  });
  expect(rules.map(({ name }) => name)).toEqual([
    "Login",
    "Allow-list",
    "Status 200",
    "Redirects",
    "Not found",
  ]);
  expect(FREE_ACTIONS).toEqual(
    expect.arrayContaining(rules.flatMap(({ actions }) => actions.map(({ type }) => type))),
  );
});

test("settings that can't fit are named, and maxRules makes room", async () => {
  const files = { ...BUSY, "site/gone.md": page("edge: { status: 410 }") };
  const options = { layout: "packed", access, compress: true };
  const [{ message }] = await problems(served(files, options));
  expect(message).toMatch(
    /needs 7 rules.*takes 3.*access \(2\), compress \(1\), edge.status in front matter \(1\)/,
  );
  expect((await served(files, { ...options, maxRules: 7 })).get("/gone/").status).toBe(410);
});
