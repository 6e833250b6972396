// What only large sites use: other threads, and a cache that is read in the background.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SiteBuilder } from "sitebuilder";
import { CachePlugin, LinkCheckPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { build, site } from "../support/site.ts";

test("a site large enough for threads gives the same bytes and findings at any concurrency", async () => {
  const body = (n) => `# ${n} →\n\n[a](/p${n % 500 ? n : "gone"}/) ${n % 2 ? "${conn.geo.city}" : ""}`;
  const { src } = site(
    Object.fromEntries(Array.from({ length: 2600 }, (_, n) => [`site/p${n}.md`, body(n)])),
  );
  const built = async (concurrency) => {
    // The pauses let the other threads get ahead, with texts that the hooks then change.
    const pause = () => concurrency > 1 && sleep(500);
    const builder = new SiteBuilder({ src, concurrency }).use(new LinkCheckPlugin()).use({
      version: 1,
      beforeBuild: pause,
      beforeRenderContent: (page) => page.url.endsWith("10/") && Object.assign(page, { content: "changed" }),
      checkSite: pause,
      afterBuild: (pages) =>
        void pages
          .find(({ url }) => url === "/p2/")
          .html.find("a")[0]
          .set("href", "/late/"),
    });
    const pages = Object.fromEntries((await builder.build()).map(({ url, output }) => [url, output]));
    return { pages, broken: builder.warnings.map(({ file }) => file).sort() };
  };
  const serial = await built(1);
  expect([serial.pages["/p10/"], serial.pages["/p4/"], serial.broken]).toEqual([
    "<p>changed</p>\n",
    '<h1>4 →</h1>\n<p><a href="/p4/">a</a></p>\n',
    [0, 1000, 1500, 2, 2000, 2500, 500].map((n) => `site/p${n}.md`),
  ]);
  expect(await built(8)).toEqual(serial);
});

test("with no plugin that reads pages, it gives the same bytes at any concurrency too", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 2600 }, (_, n) => [
      `site/${n}.md`,
      `# ${n}\n\n*a* \${conn.geo.city}`.slice(0, n % 2 ? 99 : 10),
    ]),
  );
  const hook = {
    version: 1,
    beforeRenderContent: (page) => page.url.endsWith("0/") && Object.assign(page, { content: "changed" }),
  };
  const pause = { version: 1, beforeBuild: () => new Promise((resolve) => setTimeout(resolve, 500)) };
  const serial = await build(files, [hook], { concurrency: 1 });
  expect([serial["/10/"], serial["/2/"]]).toEqual(["<p>changed</p>\n", "<h1>2</h1>\n<p><em>a</em> $</p>\n"]);
  expect(await build(files, [hook, pause], { concurrency: 8 })).toEqual(serial);
});

test("a large cache is used, unless it is damaged", async () => {
  const text = "é→ ".repeat(1_000_000);
  const { root, src } = site({ "site/a.html": text });
  const file = join(root, "cache.bin");
  const run = async () => {
    const builder = new SiteBuilder({ src }).use(new CachePlugin({ file }));
    const [page] = await builder.build();
    return [builder.rendered, page.output === text];
  };
  expect([await run(), await run()]).toEqual([
    [1, true],
    [0, true],
  ]);
  const saved = readFileSync(file);
  writeFileSync(file, saved.fill("x", saved.length - 1));
  expect(await run()).toEqual([1, true]);
});
