import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import {
  FeedPlugin,
  FolderPlugin,
  NeighboursPlugin,
  PaginationPlugin,
  SitemapPlugin,
} from "sitebuilder/plugins";
import { describe, expect, test } from "vitest";
import { basic, LAYOUTS, open, READINGS, served } from "../../support/edge.ts";
import { filesIn } from "../../support/project.ts";
import { binary, PNG, page, problems, scratch, write } from "../../support/site.ts";

const CREDENTIAL = "team:pa${ss}\\\\word";
const basicAuth = { credentials: [CREDENTIAL] };
const FILES = {
  "site/index.md": "home",
  "site/team/_defaults.yaml": "Private: yes",
  "site/team/é.md": page(
    "alias: /old\ndate: 2024-02-02\ntags: [post, SECRET]\ntitle: SECRET",
    "SECRET ![](/team/a.png)",
  ),
  "site/team/a.png": PNG,
  "site/bundle/index.md": page("private: true", "SECRET"),
  "site/bundle/a.txt": "SECRET",
};

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  const serve = (access, more = {}) => served(FILES, { layout, access, ...more });

  test("private pages, assets and aliases need the login, and are never cached publicly", async () => {
    const { get } = await serve({ basicAuth });
    for (const path of ["/team/%C3%A9/", "/team/%C3%A9", "/team/a.png", "/old", "/bundle/a.txt"]) {
      expect([get(path).status, get(path, basic("team:wrong-password")).status]).toEqual([401, 401]);
      expect(get(path, basic(CREDENTIAL)).headers["cache-control"]).toMatch(/^private/);
    }
    expect(get("/team/%C3%A9/", basic(CREDENTIAL)).text).toContain("data:image/png");
    expect(get("/").status).toBe(200);
  });

  test("no spelling of a path, method, ETag or rewrite gets round the login", async () => {
    const rules = {
      on_http_request: [
        { actions: [{ type: "url-rewrite", config: { from: "/side-door", to: "/bundle/" } }] },
      ],
    };
    const { text, get: loggedIn } = await serve({ basicAuth }, { rules, maxRules: 9 });
    const { etag } = loggedIn("/bundle/", basic(CREDENTIAL)).headers;
    const spellings = [
      "/bundle/",
      "/bundle",
      "/%62undle/",
      "//bundle/",
      "/./bundle/",
      "/x/../bundle/",
      "/BUNDLE/",
      "/bundle%2F",
      "/bundle/index.html",
      "/bundle/;a",
      "/bundle/?a",
      "/side-door",
      "/team/%c3%a9/",
      "/team/e%CC%81/",
    ];
    for (const reading of READINGS) {
      const get = open(text, { reading });
      for (const path of spellings) {
        for (const method of ["GET", "HEAD", "OPTIONS"])
          expect([401, 404]).toContain(get(path, { "if-none-match": etag }, { method }).status);
      }
      expect(get("/bundle/", basic(CREDENTIAL)).status).toBe(200);
    }
  });

  test("a login can cover the whole site", async () => {
    const { get } = await serve({ basicAuth, scope: "site" });
    expect([
      get("/").status,
      get("/nope").status,
      get("/", basic(CREDENTIAL)).headers["cache-control"],
    ]).toEqual([401, 401, "private, no-cache"]);
  });

  test.each([
    ["oauth", { provider: "google" }],
    ["oidc", { issuerUrl: "https://id.example" }],
  ])("%s admits only those on its allow-list", async (kind, config) => {
    const { text } = await serve({
      [kind]: { ...config, allow: { emails: ["Guest@other.example"], domains: ["example.com"] } },
    });
    const statusFor = (email, path = "/bundle/") => open(text, { email })(path).status;
    expect(
      ["a@example.com", "A@EXAMPLE.COM", "guest@other.example"].map((email) => statusFor(email)),
    ).toEqual([200, 200, 200]);
    expect(
      ["a@notexample.com", "a@example.com.evil.example", "b@other.example"].map((email) => statusFor(email)),
    ).toEqual([403, 403, 403]);
    expect(statusFor("b@other.example", "/")).toBe(200);
  });

  test("a login that needs an outside service is skipped locally, and says so", async () => {
    const { text } = await serve({ oauth: { provider: "github", allow: { emails: ["a@example.com"] } } });
    const lines = [];
    const get = open(text, { log: (line) => lines.push(line) });
    expect(get("/bundle/")).toMatchObject({ status: 200, headers: { "x-sitebuilder-skipped": "oauth" } });
    expect(get("/").headers["x-sitebuilder-skipped"]).toBeUndefined();
    expect(lines).toEqual(["Skipped oauth: it runs only on ngrok."]);
  });
});

test("nothing private reaches the folder, feeds, the sitemap, listings or a public page's images", async () => {
  const out = join(scratch(), "dist");
  const files = {
    ...FILES,
    "site/post.md": page(
      "date: 2024-01-01\ntags: post",
      '<%~ JSON.stringify([it.next, it.previous]) %> <img src="/team/a.png">',
    ),
    "site/list.eta": page(
      "paginate: collections.post",
      "<%~ JSON.stringify([it.collections, it.pagination.items]) %>",
    ),
    "site/tags/tag.eta": page("each: tags", "<%= it.item.name %>"),
    "site/team/list.eta": "<%= it.collections.post.length %>",
  };
  const plugins = [
    new PaginationPlugin(),
    new NeighboursPlugin(),
    new FeedPlugin(),
    new SitemapPlugin(),
    new FolderPlugin({ out }),
  ];
  const { get } = await served(files, { access: { basicAuth } }, plugins);
  const written = filesIn(out);
  expect(Object.keys(written)).toEqual(
    expect.arrayContaining(["feed.xml", "sitemap.xml", "list/index.html", "tags/post/index.html"]),
  );
  expect(JSON.stringify(written).replaceAll("/team/a.png", "")).not.toMatch(/secret|team|bundle|old/i);
  expect(get("/post/").text).not.toContain("data:");
  expect(get("/team/list/", basic(CREDENTIAL)).text).toBe("2");
});

test("the policy file is its owner's alone, and references to a vault stay references", async () => {
  const { policyFile, rules } = await served(FILES, {
    access: { basicAuth: { credentials: ["a:${secrets.get('v', 'a')}", 'secrets.get("v", "b")'] } },
  });
  expect(statSync(policyFile).mode & 0o777).toBe(0o600);
  expect(rules[0].actions[0].config.credentials).toEqual([
    "a:${secrets.get('v', 'a')}",
    "${secrets.get('v', 'b')}",
  ]);
});

test.each([
  [undefined, /no access setting/],
  [{}, /access: needs exactly one/],
  [{ oauth: { provider: "google" } }, /access\.oauth\.allow: must be/],
  [{ oauth: { provider: "google", allow: {} } }, /lists nobody/],
  [{ basicAuth: { credentials: ["a:hunter2"] } }, /credentials\[0\]: must be user:password/],
])("access: %j fails closed", async (access, pattern) => {
  const found = await problems(served(FILES, { access }));
  expect(found[0].message).toMatch(pattern);
  expect(JSON.stringify(found)).not.toContain("hunter2");
});

test("a page that turns private, with no other change, needs the login from the next build on", async () => {
  const { src, builder, policyFile, get } = await served(
    { "site/a.html": "same" },
    { access: { basicAuth } },
  );
  write(src, { "site/a.html": page("private: true", "same") });
  await builder.build();
  expect([get("/a/").status, open(readFileSync(policyFile, "utf8"))("/a/").status]).toEqual([200, 401]);
});

test("a public page stops holding a small picture once that is private", async () => {
  const files = { "site/index.html": '<img src="/team/a.png">', "site/team/a.png": PNG };
  const { src, builder, policyFile, get } = await served(files, { access: { basicAuth } });
  expect(get("/").text).toContain("data:image/png");
  write(src, { "site/team/_defaults.yaml": "private: true" });
  await builder.build();
  expect(open(readFileSync(policyFile, "utf8"))("/").text).toBe(files["site/index.html"]);
});

test.each([
  ["a private file", "site/team/a.png", {}],
  ["any file of a site behind a login", "public/team/a.png", { scope: "site" }],
])("%s is never sent to assetOrigin", async (_, path, more) => {
  const { get, text } = await served(
    { ...FILES, "site/team/a.png": null, [path]: binary(9000) },
    { access: { basicAuth, ...more }, assetOrigin: "https://cdn.example" },
  );
  expect(get("/team/a.png", basic(CREDENTIAL)).body).toEqual(binary(9000));
  expect(text).not.toContain("cdn.example");
});
