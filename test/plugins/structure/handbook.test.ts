import { readHtml } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { basic } from "../../support/edge.ts";
import { page } from "../../support/site.ts";
import { ACCESS, blog, starter } from "../../support/starter.ts";

const docs = (files, options = {}) =>
  starter(files, { template: "docs", ngrok: { access: ACCESS }, ...options });
const textsOf = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);

const TREE = {
  "site/README.md": "# Home",
  "site/z.md": page("order: 1", "# First"),
  "site/guide/step-10.md": "# Ten",
  "site/guide/step-2.md": "# Two",
  "site/guide/secret.md": page("private: true", "# Secret"),
  "site/more/index.md": "# Also",
  "site/more/deep/a.md": "# Deep page",
};

test("a page's own sidebar goes by order and then by name, and hides private pages from public ones", async () => {
  const pages = await docs({ ...TREE, "data/site.yaml": "sharedSidebar: false" }).outputs();
  expect(textsOf(pages["/guide/step-2/"], ".sidebar a")).toEqual([
    "Home",
    "First",
    "Two",
    "Ten",
    "Also",
    "Deep page",
  ]);
  expect(textsOf(pages["/guide/step-2/"], ".pager a")).toEqual(["Previous First", "Next Ten"]);
  expect(textsOf(pages["/guide/secret/"], ".sidebar ul ul a")).toEqual(["Secret", "Two", "Ten", "Deep page"]);
  expect(textsOf(pages["/more/deep/a/"], ".breadcrumbs a, .sidebar [aria-current]")).toEqual([
    "Deep page",
    "Also",
    "Deep",
  ]);
});

test("editing a body renders no other page, a new title reaches all, and a huge folder is shown in part", async () => {
  const { builder, outputs } = docs({
    ...TREE,
    "data/site.yaml": "sharedSidebar: false",
    ...Object.fromEntries(Array.from({ length: 150 }, (_, n) => [`site/many/${n}.md`, ""])),
  });
  expect(textsOf((await outputs())["/many/99/"], ".sidebar ul ul a")).toHaveLength(62);
  await outputs({ "site/z.md": page("order: 1", "# First\n\nMore.") });
  expect(builder.rendered).toBe(1);
  expect((await outputs({ "site/z.md": "# Renamed" }))["/"]).toContain("Renamed");
});

test("search, navigation and languages add nothing to a site whose templates don't ask", async () => {
  const { outputs, written, warned } = starter({ "site/index.md": "a" });
  await outputs();
  expect([Object.keys(written()), warned()]).toEqual([
    [".sitebuilder-manifest.json", "index.html", "robots.txt", "sitemap.xml"],
    [],
  ]);
});

test("private pages have an index of their own, which only they load", async () => {
  const { outputs, edge } = docs(TREE);
  const pages = await outputs();
  const [open, closed] = ["pages", "pages.private"].map((name) => `/search-index/${name}.json`);
  expect([
    edge()(open).text.includes("Secret"),
    edge()(closed).status,
    edge()(closed, basic("a:password")).text.includes("Secret"),
  ]).toEqual([false, 401, true]);
  expect([pages["/"], pages["/guide/secret/"]].map((html) => html.includes("pages.private"))).toEqual([
    false,
    true,
  ]);
  expect(edge()("/search-index/search.js").body.length).toBeLessThan(30_000);
});

const post = (title, more = "") => page(`title: ${title}\ndate: 2021-03-01\n${more}`);
const LANGUAGES = {
  "data/site.yaml": "languages: [en, fr, ar]",
  "data/words/fr.yaml": "skip: Aller au contenu",
  "site/blog/a.md": post("English", "translationKey: a"),
  "site/fr/index.md": "",
  "site/fr/blog/un.md": post("Un", "translationKey: a"),
  "site/fr/blog/deux.md": post("Deux"),
  "site/ar/index.md": "",
};

test("pages get their language, direction, words, dates and translations, and lists keep to it", async () => {
  const pages = await blog(LANGUAGES).outputs();
  const links = (url, selector) =>
    readHtml(pages[url])
      .find(selector)
      .map((link) => link.get("href").replace("http://localhost:8080", ""));
  expect(pages["/fr/blog/un/"]).toMatch(
    /lang="fr" dir="ltr".*\/fr\/feed\.xml.*Aller au contenu.*data-index="fr".*1 mars 2021/s,
  );
  expect(pages["/ar/"]).toMatch(/lang="ar" dir="rtl"/);
  expect([links("/blog/a/", "link[hreflang]"), links("/blog/a/", ".languages a")]).toEqual([
    ["/blog/a/", "/fr/blog/un/"],
    ["/blog/a/", "/fr/blog/un/", "/ar/"],
  ]);
  expect([links("/", ".title"), links("/blog/a/", ".pager a"), links("/fr/blog/un/", ".pager a")]).toEqual([
    ["/blog/a/"],
    [],
    ["/fr/blog/deux/"],
  ]);
  expect([pages["/feed.xml"].includes("Deux"), pages["/fr/feed.xml"].includes("English")]).toEqual([
    false,
    false,
  ]);
});

const OAUTH = { oauth: { provider: "google", allow: { domains: ["example.com"] } } };

describe.each([
  ["rules", ACCESS],
  ["packed", ACCESS],
  ["packed", OAUTH],
])("the edge chooses a language at / (%s, %#)", (layout, access) => {
  const serve = async (files) => {
    const made = docs(
      {
        "data/site.yaml": "languages: [en, fr, pt-BR]",
        "site/fr/index.md": "",
        "site/pt-BR/index.md": "",
        "site/fr/p.md": page("private: true"),
        ...files,
      },
      { ngrok: { layout, access }, languages: { redirect: true } },
    );
    await made.outputs();
    const { on_http_request } = parse((await import("node:fs")).readFileSync(made.policyFile, "utf8"));
    expect(layout === "rules" || on_http_request.length <= 5).toBe(true);
    return made.edge();
  };

  test("where each has a folder", async () => {
    const get = await serve({ "site/en/index.md": "" });
    const chosen = ["fr-CA,en;q=0.8", "de, en;q=0.5, pt;q=0.9", "fr;q=0, de", "*", "${a}'"].map(
      (wish) => get("/?a", { "accept-language": wish }).headers.location,
    );
    expect(chosen).toEqual(["/fr/?a", "/pt-BR/?a", "/en/?a", "/en/?a", "/en/?a"]);
    expect(get("/").headers).toMatchObject({
      location: "/en/",
      vary: "accept-language",
      "cache-control": "no-store",
    });
  });

  test("where the first is at the top, and a visitor can still choose it", async () => {
    const get = await serve({ "site/index.md": "" });
    const answers = [
      { "accept-language": "fr" },
      { "accept-language": "en" },
      { "accept-language": "fr", referer: "https://site.example/fr/" },
    ].map((headers) => get("/", headers));
    expect(answers.map(({ status, headers }) => [headers.location ?? status, headers.vary])).toEqual(
      ["/fr/", 200, 200].map((answer) => [answer, "accept-language, referer"]),
    );
  });
});
