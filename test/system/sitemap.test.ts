import { SitemapPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { site } from "../support/site.ts";

test.each([
  [true, { "/sitemap.xml": 2, "/sitemap-1.xml": 25_001, "/sitemap-2.xml": 25_000 }],
  [false, { "/sitemap.xml": 0 }],
])("50,001 pages with sitemap: %s", async (sitemap, expected) => {
  const many = {
    version: 1,
    beforeBuild(builder) {
      for (let n = 0; n < 50_001; n++)
        builder.addPage({ filePath: `site/p${n}.html`, content: "", frontmatter: { sitemap } });
    },
  };
  const { builder } = site({}, [many, new SitemapPlugin()]);
  const sitemaps = (await builder.build()).filter(({ url }) => url.includes("sitemap"));
  const sizes = Object.fromEntries(
    sitemaps.map(({ url, output }) => [url, output.split("<loc>").length - 1]),
  );
  expect([sizes, builder.warnings]).toEqual([expected, []]);
});
