import { expect, test } from "vitest";
import { page } from "../../support/site.ts";
import { ACCESS, starter } from "../../support/starter.ts";

const post = (day, more = "", body = "Text") =>
  page(`date: 2020-01-0${day}\ntags: [go]\nseries: S\n${more}`, body);

test.each(["blog", "docs"])("in the %s theme, no other file names an unlisted page", async (template) => {
  const made = starter(
    {
      "data/site.yaml": "markdownTwins: true\nlanguages: [en, fr]\nsidebar: [blog, blog/canary.md]",
      "site/blog/a.md": post(1),
      "site/blog/canary.md": post(2, "title: Canary\nunlisted: yes", "[[a]]").replace("[go]", "[go, canary]"),
      "site/blog/c.md": post(3),
      "site/fr/blog/c.md": post(3, "unlisted: true\npermalink: /fr/canary/"),
    },
    { template, obsidian: {} },
  );
  await made.outputs();
  const naming = Object.entries(made.written()).filter(([, text]) => /canary/i.test(text));
  expect(naming.map(([path]) => path).filter((path) => !/canary|^\./.test(path))).toEqual([]);
  expect(made.written()["blog/canary/index.html"]).toContain('<meta name="robots" content="noindex"></head>');
  expect(made.warned()).toEqual([]);
});

test("an unlisted page's translation is as private as it is", async () => {
  const { builder } = starter(
    {
      "data/site.yaml": "languages: [en, fr]",
      "site/a.md": page("unlisted: true\nprivate: true"),
      "site/fr/a.md": "Secret",
    },
    { ngrok: { access: ACCESS } },
  );
  expect((await builder.build()).find(({ url }) => url === "/fr/a/").private).toBe(true);
});

test("a page that asks not to be indexed is not in the sitemap", async () => {
  const { outputs } = starter({
    "site/a&b.html": '<head><meta content="NOINDEX, follow" name="robots"></head>',
    "site/c.html": '<head><meta name="robots" content="index"></head> noindex',
  });
  expect((await outputs())["/sitemap.xml"].match(/(?<=8080)[^<]*/g)).toEqual(["/c/"]);
});
