import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FREE_ACTIONS } from "../../../plugins/ngrok/spec/limits.ts";
import { deployable } from "../../support/deploy.ts";
import { basic, LAYOUTS, open, READINGS, served, servedFolder } from "../../support/edge.ts";
import { runs } from "../../support/runs.ts";
import { page, problems } from "../../support/site.ts";
import { ACCESS, starter } from "../../support/starter.ts";

const FILES = {
  "index.html": "home",
  "404.html": "lost",
  "a.html": "a",
  "docs/index.html": "docs",
  "docs/b.html": "b",
};
const brief = ({ status, headers, text }) => `${status} ${headers.location ?? text}`;

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  const serve = (_redirects, more = {}, options = {}) =>
    servedFolder({ ...FILES, _redirects, ...more }, { layout, maxRules: 9, ...options });

  test.each([
    ["/old /new", "/old/?q=1", "301 /new?q=1"],
    ["/old/  /new  302 # why", "/old", "302 /new"],
    ["/old /new#part 308", "/old?q=1", "308 /new?q=1#part"],
    ["/old /new?a=b 307", "/old?q=1", "307 /new?a=b"],
    ["/old https://other.example/é", "/old", "301 https://other.example/%C3%A9"],
    ["/caf%C3%A9/* /$1/:splat", "/caf%C3%A9/x", "301 /$1/x"],
    ["/blog/* /posts/:splat", "/blog/2024/a%20b/", "301 /posts/2024/a%20b/"],
    ["/blog/* /posts/:splat", "/blog", "301 /posts/"],
    ["/blog/* /posts/:splat", "/blogs", "404 lost"],
    ["/n/:y/:m/:slug /:y-:m/:slug.html", "/n/2024/01/c++/", "301 /2024-01/c++.html"],
    ["/p/:id /shop?id=:id", "/p/1&admin=1", "301 /shop?id=1%26admin%3D1"],
    ["/*.php /:splat.html", "/x/y.php", "301 /x/y.html"],
    ["/v/*/edit/:id /:id/:splat", "/v/a/b/edit/7", "301 /7/a/b"],
    ["/* /index.html 200", "/any/path", "200 home"],
    ["/* /index.html 200", "/a", "200 a"],
    ["/* /index.html 200", "/docs", "301 /docs/"],
    ["/* / 200!", "/a.html", "200 home"],
    ["/shop /docs 404", "/shop", "404 docs"],
    ["/gone/* /404.html 410", "/gone/x", "410 lost"],
    ["/v1/* /docs/:splat 200", "/v1/b.html", "200 b"],
    ["/v1/* /docs/:splat 200", "/v1/", "200 docs"],
    ["/v1/* /docs/:splat 200", "/v1/c", "404 lost"],
    ["/:lang/guide/* /docs/:splat 200", "/fr/guide/b", "200 b"],
    ["/a.html /new", "/a.html", "200 a"],
    ["/a.html /new 301!", "/a.html", "301 /new"],
    ["/docs/* /new/:splat 302!", "/docs/b.html", "302 /new/b.html"],
    ["/x/* /first 302\n/x/y /second", "/x/y", "302 /first"],
    ["/x/y /first\n/x/* /second 302", "/x/y", "301 /first"],
    ["/x /x/ 301", "/x/", "404 lost"],
    ["/a /b", "/_redirects", "404 lost"],
    ["/wiki/Category:Cats /cats\n/wiki/Category:Dogs /dogs", "/wiki/Category:Dogs", "301 /dogs"],
    ["/user-:id /u/:id", "/user-7", "301 /u/7"],
    ["", "/docs/b/", "301 /docs/b"],
    ["/a/ /new", "/a/", "301 /new"],
    ["/m/*/:id /:id/:splat", "/m/a/b/7/", "301 /7/a/b"],
    ["/m/*/edit/ /:splat", "/m/a/b/edit", "301 /a/b"],
    ["/blog/* /posts/:splat", "/blog/100%25", "301 /posts/100%25"],
    ["/blog/* /posts/:splat", "/blog/a%2Fb", "301 /posts/a%2Fb"],
  ])("%j answers %s with %s", async (lines, path, expected) => {
    const { text } = await serve(lines);
    for (const reading of [READINGS[0], READINGS.at(-1)])
      expect(brief(open(text, { reading })(path))).toBe(expected);
  });

  test("a visitor's path never chooses the host, or adds a header", async () => {
    const { text } = await serve(
      "/a/* /:splat\n/b* /:splat\n/c/:x/* /:splat/:x\n/d/* https://to.example/:splat",
    );
    const edges = [READINGS[0], READINGS.at(-1)].map((reading) => open(text, { reading }));
    const piece = fc.constantFrom(
      "/",
      "%2F",
      "\\",
      "%5C",
      "%09",
      "%0D%0A",
      "evil.example",
      "@",
      "..",
      ":",
      "%25",
      "x".repeat(600),
    );
    fc.assert(
      fc.property(
        fc.constantFrom("/a/", "/b", "/c/", "/d/"),
        fc.array(piece, { maxLength: 6 }),
        (start, pieces) => {
          for (const get of edges) {
            const { status, headers } = get(start + pieces.join(""));
            expect([301, 404]).toContain(status);
            if (status === 404) continue;
            expect(headers.location).toMatch(/^[!-~]+$/);
            expect(new URL(headers.location, "https://to.example").host).toBe("to.example");
          }
        },
      ),
      { numRuns: runs(400) },
    );
  });

  test("any lines answer as a plain reading of them from the top does", async () => {
    const from = fc.constantFrom(
      "/*",
      "/x",
      "/a.html",
      "/docs/*",
      "/x/*",
      "/:one",
      "/x/:one",
      "/docs/b.html",
    );
    const to = fc.constantFrom(
      ["/to", 301],
      ["/to2", 302],
      ["/a.html", 200],
      ["/docs/b.html", 200],
      ["/a.html", 404],
      ["/index.html", 410],
    );
    const matches = (pattern, path) =>
      new RegExp(`^${pattern.replace("/*", "(/.*)?").replace(":one", "[^/]+")}/?$`).test(path);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(from, to, fc.boolean()), { maxLength: 5 }), async (lines) => {
        const { get } = await serve(
          lines.map(([a, [b, status], force]) => `${a} ${b} ${status}${force ? "!" : ""}`).join("\n"),
        );
        for (const path of ["/a.html", "/docs/b.html", "/docs/c", "/x", "/x/y", "/x/y/z", "/q"]) {
          const [, [target, status] = [], force] = lines.find(([pattern]) => matches(pattern, path)) ?? [];
          const file = FILES[path.slice(1)];
          const byLine = status && `${status} ${FILES[target.slice(1)] ?? target}`;
          expect(brief(get(path)), path).toBe(file && !force ? `200 ${file}` : byLine || "404 lost");
        }
      }),
    );
  });

  test("any _headers give each request the blocks that match the path that it asked for", async () => {
    const path = fc.constantFrom(
      "/*",
      "/a/*",
      "/a",
      "/a.html",
      "/docs/*",
      "/:page",
      "/*/edit",
      "/*.html",
      "/x/:id",
      "/x/*",
      "/",
    );
    const name = fc.constantFrom("cache-control", ..."abcdefghi".split("").map((letter) => `x-${letter}`));
    const line = fc.tuple(name, fc.constantFrom("1", "2", "3", undefined));
    const blocks = fc.array(fc.tuple(path, fc.array(line, { minLength: 1, maxLength: 7 })), { maxLength: 5 });
    const matches = (pattern, path) =>
      new RegExp(
        `^${pattern.replace(".", "\\.").replace("*", ".*").replace(/:\w+/, "[^/]+").replace(/\/$/, "")}/?$`,
      ).test(path);
    await fc.assert(
      fc.asyncProperty(
        blocks,
        fc.constantFrom("/* /index.html 200", "/x/* /a.html 200", ""),
        async (blocks, rewrite) => {
          const _headers = blocks
            .flatMap(([path, lines]) => [
              path,
              ...lines.map(([name, value]) => (value ? ` ${name}: ${value}` : ` ! ${name}`)),
            ])
            .join("\n");
          const { get, builder } = await serve(rewrite, { _headers }, { maxRules: 20 });
          const named = builder.warnings.map(({ message }) => message).join();
          for (const path of [
            "/",
            "/a",
            "/a.html",
            "/a/b/c",
            "/docs/",
            "/docs/b",
            "/docs/b.html",
            "/x/edit",
            "/x/y/edit",
            "/q",
          ]) {
            const wanted = { "cache-control": undefined };
            for (const [name, value] of blocks
              .filter(([pattern]) => matches(pattern, path))
              .flatMap(([, lines]) => lines))
              wanted[name] = value ? new Set(wanted[name]).add(value) : new Set();
            const { headers, status } = get(path);
            for (const name of new Set([
              ...Object.keys(wanted),
              ...Object.keys(headers).filter((name) => /^x-.$/.test(name)),
            ])) {
              const usual = name === "cache-control" ? "public, max-age=0, must-revalidate" : "";
              if (status === 200 || !named.includes(name))
                expect(headers[name] ?? "", `${name} at ${path}`).toBe(
                  wanted[name] ? [...wanted[name]].join(", ") : usual,
                );
            }
          }
        },
      ),
      { numRuns: runs(40) },
    );
  });

  test("a placeholder in a header is filled for any path", async () => {
    const { get } = await serve("/* /index.html 200", { _headers: "/u/:id\n  X-User: is :id" });
    expect(["/u/7", "/u/a%0D%0Ab", "/v"].map((path) => get(path).headers["x-user"])).toEqual([
      "is 7",
      "is a%0D%0Ab",
      "",
    ]);
  });

  test("_headers add up, can be taken away, hold placeholders, and reach rewritten paths", async () => {
    const _headers = `# All
/*
  X-Frame-Options: DENY
  X-Robots-Tag: nosnippet
/docs/:page
  X-Robots-Tag: noindex
  X-Page: is :page \${x}
  Cache-Control: max-age=60
  ! X-Frame-Options
/admin/*
  X-Frame-Options: SAMEORIGIN
`;
    const { get } = await serve("/* /index.html 200", { _headers });
    expect(get("/a").headers).toMatchObject({ "x-frame-options": "DENY", "x-robots-tag": "nosnippet" });
    const { headers } = get("/docs/b.html");
    expect(headers).toMatchObject({
      "x-robots-tag": "nosnippet, noindex",
      "x-page": "is b.html ${x}",
      "cache-control": "max-age=60",
    });
    expect(headers["x-frame-options"]).toBeFalsy();
    expect(["/else", "/admin/x"].map((path) => get(path).headers["x-frame-options"])).toEqual([
      "DENY",
      "DENY, SAMEORIGIN",
    ]);
    expect(get("/_headers").text).toBe("home");
  });
});

test("a rewrite stores no second copy of its file", async () => {
  const { text } = await servedFolder({
    ...FILES,
    "docs/b.html": "only once",
    _redirects: "/v1/* /docs/:splat 200\n/c /docs/b 200",
  });
  expect(text.match(/only once/g)).toHaveLength(1);
});

test.each([
  ["_redirects", "/api/* https://api.example/:splat 200", /proxies/],
  ["_redirects", "/ /fr 302 Country=fr", /"Country"/],
  ["_redirects", "/admin/* 200! Role=admin", /"Role"/],
  ["_redirects", "/store id=:id /blog/:id 301", /"id"/],
  ["_redirects", "/x/* https://a.example:splat", /choose the host/],
  ["_redirects", "/x/:to https://:to.example/", /choose the host/],
  ["_redirects", "/x/* :splat", /must start with/],
  ["_redirects", "/x /y/:splat", /has no \*/],
  ["_redirects", "/:a-:b /:a", /shares its segment/],
  ["_redirects", "/x /nowhere 200", /no file at \/nowhere/],
  ["_redirects", "/x /y 304", /not a status/],
  ["_redirects", "/x", /no destination/],
  ["_headers", "X-A: b", /no path stands above/],
  ["_headers", "/*\r\n  Basic-Auth: ann:hunter22", /^(?!.*hunter22).*Netlify's own login/],
  ["_headers", "/*\n  ETag: x", /set for you/],
])("%s: %j stops a folder, and is a warning in a project", async (name, lines, message) => {
  const [text, line] = [`# First\n${lines}`, lines.split("\n").length + 1];
  const expected = { line, message: expect.stringMatching(message) };
  expect(await problems(servedFolder({ ...FILES, [name]: text }))).toMatchObject([
    { file: name, ...expected },
  ]);
  const { builder, get } = await served({ "site/index.html": "home", [`public/${name}`]: text });
  expect([builder.warnings, get("/").text]).toMatchObject([
    [{ file: `public/${name}`, ...expected }],
    "home",
  ]);
});

test.each([
  ["/b/* /b/new 301", [1]],
  ["/x /y\n/y /x 302", [1, 2]],
  ["/docs/* /docs/ 301\n/p/* /:splat", []],
])("the loops in %j are named", async (_redirects, lines) => {
  const { builder } = await servedFolder({ ...FILES, _redirects });
  expect(builder.warnings).toMatchObject(
    lines.map((line) => ({ line, message: expect.stringContaining("loop") })),
  );
});

test("too many lines with splats are one error", async () => {
  const _redirects = Array.from({ length: 10_000 }, (_, n) => `/old${n}/* /new/:splat`).join("\n");
  expect(await problems(servedFolder({ ...FILES, _redirects }))).toMatchObject([
    { message: expect.stringMatching(/room for \d+ lines/) },
  ]);
});

test("a long header is left for the API to judge", async () => {
  const value = `default-src ${"a.example ".repeat(110)}b.example`;
  const { deploy } = await deployable({
    "site/index.html": "",
    "public/_headers": `/*\n Content-Security-Policy: ${value}`,
  });
  expect((await problems(deploy()))[0].message).toContain("2209");
});

test("a single-page app is told of the line that it may need", async () => {
  const said = [];
  const { builder } = await servedFolder({ "index.html": "<script src=/app.js></script>" });
  builder.reporter = { info: (line) => said.push(line) };
  await builder.build();
  expect(said.join()).toContain("/* /index.html 200");
});

test("a line with no effect is named", async () => {
  const _redirects = "https://old.example/* /:splat 301!\n/a.html /b\n/docs /docs/\n/* / 200\n/late /b";
  const { builder } = await servedFolder({ ...FILES, _redirects });
  expect(builder.warnings.map(({ line, message }) => `${line} ${message}`)).toEqual([
    "1 this line has no effect: it is for https://old.example",
    "2 this line has no effect: /a.html exists, and wins",
    "5 this line has no effect: an earlier line matches first",
  ]);
});

describe("on the free plan", () => {
  const _headers =
    "/*\n  X-Frame-Options: DENY\n  Referrer-Policy: no-referrer\n  Content-Security-Policy: default-src 'self'";
  const lines = [
    ...Array.from({ length: 8 }, (_, n) => `/old${n} /a`),
    "/blog/* /docs/:splat",
    "/sale /a 302",
    "/shop/* /a.html 404",
  ];
  const oauth = { oauth: "google", allow: ["example.com"] };
  const serve = async (last, flags = oauth, options = {}) => {
    const made = await servedFolder(
      { ...FILES, _headers, _redirects: [...lines, ...last].join("\n") },
      { layout: "packed", ...options },
      flags,
    );
    expect(made.rules.length).toBeLessThanOrEqual(5);
    expect(FREE_ACTIONS).toEqual(
      expect.arrayContaining(made.rules.flatMap(({ actions }) => actions.map(({ type }) => type))),
    );
    return made;
  };
  const PATHS = ["/a", "/old1", "/blog/x", "/sale", "/shop/x", "/app/x"];

  test.each([["/app/* / 200"], ["/* / 200"]])(
    "a dozen lines ending in %s, headers and an allow-list fit unchanged",
    async (last) => {
      const { text, builder } = await serve([last]);
      const [member, stranger] = ["a@example.com", "a@example.org"].map((email) => open(text, { email }));
      expect(PATHS.map((path) => brief(member(path)))).toEqual([
        "200 a",
        "301 /a",
        "301 /docs/x",
        "302 /a",
        "404 a",
        "200 home",
      ]);
      expect([member("/a").headers["x-frame-options"], builder.warnings]).toEqual(["DENY", []]);
      for (const path of [...PATHS, "/", "/404.html", "/.well-known/sitebuilder-version"])
        expect(brief(stranger(path))).toMatch(/^404 .*can't open this page.*a@example\.org/s);
    },
  );

  test("a dozen headers fit beside an allow-list", async () => {
    const names = [..."abcdefghijkl"].map((letter) => `x-${letter}`);
    const _headers = `/*${names.map((name) => `\n  ${name}: 1`).join("")}`;
    const { text, rules } = await servedFolder({ ...FILES, _headers }, { layout: "packed" }, oauth);
    const { headers } = open(text, { email: "a@example.com" })("/a");
    expect([rules.length, names.filter((name) => headers[name] !== "1")]).toEqual([5, []]);
  });

  test("with more statuses than rules, the nearest stands in, and each such line is named", async () => {
    const { get, builder } = await serve(["/t /a 307", "/p /a 308", "/g /a 410"], {}, { access: ACCESS });
    expect(["/t", "/p", "/g"].map((path) => get(path, basic("a:password")).status)).toEqual([302, 301, 404]);
    expect(builder.warnings.map(({ line }) => line).sort()).toEqual([12, 13, 14]);
  });

  test("a project that fitted before it had the two files still does", async () => {
    const names = (start) => [..."abcdef"].map((name) => `\n  X-${start}${name}: 1`).join("");
    const { get, said } = await served(
      {
        "site/index.md": page("alias: old"),
        "site/team.md": page("private: true"),
        "public/_redirects": "/sale / 302",
        "public/_headers": `/${names(1)}\n/team/${names(2)}`,
      },
      { layout: "packed", access: { oauth: { provider: "google", allow: { domains: ["example.com"] } } } },
    );
    expect(get("/sale")).toMatchObject({ status: 301, headers: { "cache-control": "no-store" } });
    expect(said.join("\n")).toMatch(/status 301.*headers are left out/s);
  });
});

test("a rewrite can't get around a login", async () => {
  const { get, said } = await served(
    {
      "site/index.md": "",
      "site/team.html": page("private: true", "secret"),
      "public/_redirects": "/t /team/ 200\n/x/* /team/ 200",
      "public/_headers": "/*\n Cache-Control: public",
    },
    { access: ACCESS },
  );
  expect([get("/t").status, get("/x/y").status]).toEqual([401, 404]);
  expect(get("/t", basic("a:password"))).toMatchObject({
    text: "secret",
    headers: { "cache-control": "private, no-cache" },
  });
  expect(said.join()).toMatch(/only for exact paths/);
});

test("in a project both files reach the output folder, and work through shards", async () => {
  const files = {
    "public/_redirects": "/old/* /p/:splat 302\r\n/* / 200\r\n",
    "public/_headers": "/*\n  X-A: b\n",
    "site/index.html": "home",
  };
  const made = starter(files);
  await made.outputs();
  expect(made.written()).toMatchObject({
    _redirects: files["public/_redirects"],
    _headers: files["public/_headers"],
  });

  const pages = Object.fromEntries([..."abcdxyz"].map((name) => [`site/${name}.html`, name.repeat(3000)]));
  const { deploy, get, fake } = await deployable({ ...files, ...pages }, {}, { shardBytes: 14_000 });
  await deploy();
  expect(fake.endpoints.length).toBeGreaterThan(3);
  expect(["/old/1", "/aa", "/zz"].map((path) => brief(get(path)))).toEqual([
    "302 /p/1",
    "200 home",
    "200 home",
  ]);
});
