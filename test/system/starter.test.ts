import { join } from "node:path";
import { HtmlValidate } from "html-validate";
import FeedParser from "rss-parser";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { cli, filesIn, project } from "../support/project.ts";

test("the deployed starter is valid HTML, fits a phone, loads nothing from another host, and has a readable feed", async () => {
  const fake = await fakeNgrok({ free: true });
  const root = project();
  expect(await cli(root, ["deploy"], fake.env)).toMatchObject({ code: 0, stderr: "" });
  expect(fake.endpoints[0].traffic_policy.length).toBeLessThan(132_000);

  const validator = new HtmlValidate({ extends: ["html-validate:standard", "html-validate:a11y"] });
  const { tab, requested } = await openTab({ viewport: { width: 320, height: 640 } });
  const paths = Object.keys(filesIn(join(root, "dist"))).filter((path) => path.endsWith(".html"));
  expect(paths).toEqual(expect.arrayContaining(["archive/index.html", "tags/index.html", "404.html"]));
  for (const path of paths) {
    const html = await (await tab.goto(`${fake.url}/${path}`)).text();
    const { results } = await validator.validateString(html);
    expect([path, results.flatMap(({ messages }) => messages)]).toEqual([path, []]);
    expect([path, await tab.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 320]);
  }
  expect(requested.filter((url) => !url.startsWith(fake.url))).toEqual([]);

  const { items } = await new FeedParser().parseURL(`${fake.url}/feed.xml`);
  expect(items).toHaveLength(4);
  for (const { link, title } of items) {
    await tab.goto(link);
    expect(await tab.locator("h1").textContent()).toBe(title);
  }
});
