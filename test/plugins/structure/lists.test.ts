import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { COMPANY, siteOf } from "../../support/readers.ts";
import { page } from "../../support/site.ts";
import { blog } from "../../support/starter.ts";

const access = { ...COMPANY, scope: "private" };
const textsOf = (html, selector) =>
  readHtml(html)
    .find(selector)
    .map(({ text }) => text);
/** The entries of each list that someone is told of. */
function listsOf(made, who) {
  const get = made.as(who);
  const links = readHtml(get("/your-sections/").text).find("a[data-version]");
  return links
    .map((link) => textsOf(get(link.get("href")).text, "[data-list] a, [data-list] summary").join())
    .sort();
}

test("a new page changes only its neighbours and its list", async () => {
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`site/p${n}.md`, `# Page ${n}`]));
  const { outputs } = blog({ ...files, "site/index.md": page("cards: false") }, { template: "docs" });
  const [before, after] = [await outputs(), await outputs({ "site/p50a.md": "# New" })];
  expect(
    Object.keys(after)
      .filter((url) => after[url] !== before[url])
      .sort(),
  ).toEqual(["/-/pages/", "/p50/", "/p50a/", "/p51/", "/sitemap.xml"]);
});

test.each([
  ["blog", []],
  ["docs", ["-/pages/index.html", "theme/sidebar.js"]],
])("with no login, the %s theme has nothing for readers' accounts", async (theme, extra) => {
  const written = (await siteOf("project", { "a.md": "A" }, { settings: { theme } }).build()).written();
  expect(Object.keys(written).filter((path) => /^-|sidebar|reader|your/.test(path))).toEqual(extra);
  expect(written["a/index.html"]).not.toMatch(/account|sign|reader/i);
});

test("a link to elsewhere goes with its group, and a private page that is left out follows the rest", async () => {
  const files = {
    "a.md": "# A",
    "hr/pay.md": page("private: hr", "# Pay"),
    "hr/more.md": page("private: hr", "# More"),
  };
  const link = (label) => ({ label, url: "https://example.com/" });
  const sidebar = ["a.md", { label: "People", items: ["hr/pay.md", link("Payroll")] }, link("Status")];
  const [locks, none] = await Promise.all(
    [true, false].map((sidebarLocks) =>
      siteOf("project", files, { access, settings: { sidebar, sidebarLocks } }).build(),
    ),
  );
  expect(listsOf(none, "hr")).toEqual(["A,Status", "People,Pay,Payroll,Status,Hr,More"]);
  expect(none.seenBy("nobody") + none.seenBy("staff")).not.toMatch(/People|Pay|More<|\/hr\//);
  expect(textsOf(locks.written()["-/pages/index.html"], "[data-locked] a")).toEqual(["Pay", "Payroll"]);
});

test("no glob changes who may read a list", async () => {
  const files = { "index.md": "# Home", "pub/a.md": "# Staff page", "open.md": "# Welcome" };
  const paths = { "/{-,index}/**": "hr", "/index.md": "hr" };
  const made = await siteOf("project", files, {
    access: { ...COMPANY, scope: "site", paths, public: ["/open/", "/-/**"] },
  }).build();
  expect(listsOf(made, "staff")).toEqual(["Pub,Staff page", "Welcome"]);
  expect(made.seenBy("nobody")).not.toContain("Staff page");
});

test("a menu's link has a lock only where some of the page's readers may not follow it", async () => {
  const files = { "open.md": "", "staff.md": "", "hr.md": page("private: hr") };
  const menu = ["staff.md", "hr.md"].map((url) => ({ label: url, url }));
  const made = await siteOf("project", files, {
    access: { ...COMPANY, scope: "site", public: ["/open/"] },
    settings: { menu },
  }).build();
  const lockedAt = (url) =>
    readHtml(made.as("hr")(url).text)
      .find(".menu a")
      .map(({ html }) => html.includes("lock"));
  expect(["/open/", "/staff/", "/hr/"].map(lockedAt)).toEqual([
    [true, true],
    [false, true],
    [true, false],
  ]);
});

test("a file that only the sidebar links to is published, and a broken link there is reported", async () => {
  const sidebar = [
    { label: "Form", url: "/form.pdf" },
    { label: "Gone", url: "/gone/" },
  ];
  const made = await siteOf("project", { "a.md": "", "form.pdf": "%PDF" }, { settings: { sidebar } }).build();
  expect([made.written()["form.pdf"], made.warned()]).toEqual(["%PDF", [expect.stringContaining("/gone/")]]);
});

test("a page that would be in no sidebar is named", async () => {
  const late = {
    version: 1,
    derivePages: (builder) =>
      void builder.addPage({ filePath: "site/late.md", content: "", frontmatter: { private: "hr" } }),
  };
  const made = await siteOf("project", { "your-sections.md": "Mine" }, { access, plugins: [late] }).build();
  expect(made.warned()).toEqual([
    expect.stringMatching(/takes the place/),
    expect.stringMatching(/in no sidebar/),
  ]);
});

test("pinned: no pins nothing, a post with no date is named, and parts with one date go by their numbers", async () => {
  const part = (n, more = "") => [
    `site/blog/part-${n}.md`,
    page(`title: Part ${n}\ndate: 2020-01-01\nseries: S\n${more}`),
  ];
  const made = blog({
    ...Object.fromEntries([part(1), part(10), part(2, "pinned: no")]),
    "site/blog/new.md": page("title: New\ndate: 2021-01-01"),
    "site/blog/forgot.md": "# Forgot",
    "site/blog/about.md": page("post: false"),
    "site/blog/index.md": "",
  });
  const pages = await made.outputs();
  expect([textsOf(pages["/"], ".posts h2")[0], pages["/"].includes("Pinned")]).toEqual(["New", false]);
  expect(textsOf(pages["/blog/part-1/"], ".series li")).toEqual(["Part 1", "Part 2", "Part 10"]);
  expect(made.builder.warnings).toMatchObject([
    { file: "site/blog/forgot.md", message: expect.stringMatching(/no date/) },
  ]);
});
