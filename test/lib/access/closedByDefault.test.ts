import { describe, expect, test } from "vitest";
import { basic, LAYOUTS, open, READINGS, served } from "../../support/edge.ts";
import { COMPANY, EVERYONE, STAFF, siteOf } from "../../support/readers.ts";
import { page, problems } from "../../support/site.ts";

const FILES = {
  "README.md": "# Welcome\n\n![](img/logo.svg) ![](hr/chart.svg) [guide](guide/a.md) [list](guide/list.csv)",
  "blog/é post.md": page("aliases: [/old/]", "# Launch day"),
  "blog/inside.md": page("private: true", "# Staff canary"),
  "guide/a.md": "# Guide canary\n\n![](shot.svg)",
  "guide/shot.svg": "<svg/>",
  "guide/list.csv": "a,b",
  "img/logo.svg": "<svg/>",
  "hr/_defaults.yaml": "private: hr",
  "hr/pay.md": "# Pay canary",
  "hr/chart.svg": "<svg/>",
};
const access = { ...COMPANY, scope: "site", public: ["/", "/blog/**", "/sitemap.xml"] };

describe.each([
  ["project", "rules"],
  ["docs", "packed"],
])("in %s, %s", (kind, layout) => {
  test("only what a glob names is public, with all that it needs in order to show", async () => {
    const made = await siteOf(kind, FILES, {
      access,
      ngrok: { layout },
      settings: { markdownTwins: true },
    }).build();
    const expected = {
      "/": EVERYONE,
      "/blog/%C3%A9%20post/": EVERYONE,
      "/blog/%C3%A9%20post.md": EVERYONE,
      "/img/logo.svg": EVERYONE,
      "/search-index/pages.json": EVERYONE,
      "/blog/inside/": STAFF,
      "/blog/inside.md": STAFF,
      "/guide/a/": STAFF,
      "/guide/shot.svg": STAFF,
      "/guide/list.csv": STAFF,
      "/llms.txt": STAFF,
      "/hr/chart.svg": ["hr"],
    };
    expect(Object.fromEntries(Object.keys(expected).map((url) => [url, made.readersOf(url)]))).toEqual(
      expected,
    );
    const get = made.as("nobody");
    const loaded = get("/").text.match(
      /(?<=(?:script src|data-script|"stylesheet" href|"icon" href)=")\/[^"]+/g,
    );
    expect([loaded.length > 3, loaded.filter((url) => get(url).status !== 200)]).toEqual([true, []]);
    expect([
      get("/unknown").status,
      made.as("stranger")("/unknown").status,
      made.as("staff")("/unknown").status,
    ]).toEqual([302, 403, 404]);
    expect(made.seenBy("nobody") + made.seenBy("stranger") + JSON.stringify(made.written())).not.toMatch(
      /canary/i,
    );
    expect(made.written()).toHaveProperty(["index.html"]);
    expect(made.warned()).toEqual(["a public page links to this file, which needs the login"]);
  });
});

test("a stand-in for a missing translation, and a symbolic link, are no more open than their originals", async () => {
  const made = await siteOf(
    "project",
    { "index.md": "Home", "a.md": "Staff canary", "fr/index.md": "Accueil" },
    {
      access: { ...access, public: ["/fr/**", "/open/"] },
      settings: { languages: ["en", "fr"] },
      links: { "open.md": "a.md" },
    },
  ).build();
  expect(["/fr/", "/fr/a/", "/open/"].map(made.readersOf)).toEqual([EVERYONE, STAFF, STAFF]);
});

test("in a built folder, a page's readers get its own pictures, and not those of the pages in its menu", async () => {
  const files = {
    "index.html": '<img src="/a.svg"><a href="/staff.html">Staff</a>',
    "acme/index.html": '<img src="/b.svg"><a href="/staff.html">Staff</a>',
    "staff.html": '<img src="/c.svg">',
    ...Object.fromEntries([..."abc"].map((name) => [`${name}.svg`, "<svg/>"])),
  };
  const made = await siteOf("dir", files, {
    access: { ...COMPANY, public: ["/"], paths: { "/acme/**": "acme" } },
  }).build();
  expect(["/", "/a.svg", "/b.svg", "/c.svg", "/staff.html"].map(made.readersOf)).toEqual([
    EVERYONE,
    EVERYONE,
    [...STAFF, "client"],
    STAFF,
    STAFF,
  ]);
});

test.each(LAYOUTS)(
  "with a password, in %s, under each reading of ngrok's docs, a proxy and any other spelling stay closed",
  async (layout) => {
    const { text } = await served(
      { "site/index.html": "home", "site/é.html": "open", "site/a.html": "closed" },
      {
        layout,
        access: { basicAuth: { credentials: ["a:password"] }, public: ["/", "/é"] },
        proxy: { "/api/": "https://api.internal" },
      },
    );
    for (const reading of [READINGS[0], READINGS.at(-1)]) {
      const get = open(text, { reading });
      expect(["/", "/%C3%A9/", "/a/", "/%61/", "//", "/api/x"].map((url) => get(url).status)).toEqual([
        200, 200, 401, 401, 401, 401,
      ]);
      expect(get("/a/", basic("a:password")).text).toBe("closed");
    }
  },
);

test.each([
  [{ public: ["/blgo/**"] }, {}, /"\/blgo\/\*\*" matches no page.*Did you mean "\/blog\/\*\*"/],
  [{ public: ["blog/**"] }, {}, /must start with \//],
  [{ scope: "private" }, {}, /needs scope: "site"/],
  [
    {},
    { rules: { on_http_request: [{ actions: [{ type: "url-rewrite", config: { from: "a", to: "b" } }] }] } },
    /url-rewrite can't be used/,
  ],
])("a mistake around access.public stops the build: %j", async (changes, ngrok, message) => {
  const found = await problems(
    siteOf("project", FILES, { access: { ...access, ...changes }, ngrok }).build(),
  );
  expect(found.map(({ message, hint }) => `${message} ${hint}`).join()).toMatch(message);
});
