import { join } from "node:path";
import axe from "axe-core";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { cli, filesIn, project } from "../support/project.ts";
import { page } from "../support/site.ts";

const WORD = "Donaudampfschifffahrtsgesellschaftskapitän";
const TABS = "::: tabs\n== npm\nOne\n== Bun\nTwo\n:::\n\n";
const HARD = page(
  `title: ${WORD} ${WORD}\ndate: 2026-01-01\ntags: [${WORD}]\ntoc: true`,
  `${TABS}## ${WORD} :badge[New]\n\n\`${WORD}${WORD}\` https://example.com/${WORD}\n\n| ${WORD} | b |\n|-|-|\n| a | ${WORD} |\n\n` +
    `> [!CAUTION]\n> [a](#top)\n\n\`\`\`mermaid\ngraph LR\nA-->B-->C-->D-->E-->F\n\`\`\`\n\n${"Text.\n\n".repeat(60)}## Last\n\n${"Text.\n\n".repeat(40)}`,
);

async function deployed(theme, files = {}) {
  const fake = await fakeNgrok();
  const settings = `theme: ${theme}\ntitle: ${WORD} Handbook\nlogo: /favicon.svg\naccent: yellow\nlanguages: [en, ar]\nsocial: [https://github.com/a]`;
  const root = project(
    {
      "src/data/site.yaml": settings,
      "src/site/blog/hard.md": HARD,
      "src/site/ar/blog/hard.md": HARD,
      ...files,
    },
    theme,
  );
  expect(await cli(root, ["deploy"], fake.env)).toMatchObject({ code: 0, stderr: "" });
  return { root, url: fake.url };
}

test.each(["blog", "docs"])(
  "the %s theme never scrolls sideways, and an accessibility checker finds nothing",
  async (theme) => {
    const { root, url } = await deployed(theme);
    const paths = Object.entries(filesIn(join(root, "dist")))
      .filter(([path, text]) => path.endsWith(".html") && !text.includes("<title>Moved"))
      .map(([path]) => path)
      .filter((path) => !path.startsWith("ar/") || /^ar\/(index|blog)/.test(path));
    for (const [width, colorScheme] of [
      [1440, "light"],
      [320, "dark"],
    ]) {
      const { tab } = await openTab({ viewport: { width, height: 700 }, colorScheme });
      const faults = async () =>
        (await tab.evaluate(`${axe.source}; axe.run()`)).violations.map(
          ({ id, nodes }) => `${id}: ${nodes[0].html}`,
        );
      for (const path of paths) {
        await tab.goto(`${url}/${path}`);
        expect([
          path,
          await faults(),
          await tab.evaluate(() => document.documentElement.scrollWidth),
        ]).toEqual([path, [], width]);
      }
      await tab.goto(url);
      await tab.getByRole("searchbox").fill("page");
      await tab.locator(".search li").first().waitFor();
      expect(await faults()).toEqual([]);
    }
  },
);

test("the scheme, a tab and the sidebar's place are kept from page to page, and the contents follow the scroll", async () => {
  const many = Array.from({ length: 50 }, (_, n) => [`src/site/many/${n}.md`, TABS]);
  const { url } = await deployed("docs", Object.fromEntries(many));
  const { tab } = await openTab({ viewport: { width: 1400, height: 600 } });
  await tab.goto(`${url}/blog/hard/`);
  await tab.getByLabel("Appearance").selectOption("dark");
  await tab.getByRole("tab", { name: "npm" }).press("ArrowRight");
  await tab.locator("#last").evaluate((heading) => heading.scrollIntoView());
  await tab.locator(".contents [aria-current]").getByText("Last").waitFor();
  await tab.locator(".languages summary").click();
  await tab.keyboard.press("Escape");
  expect(await tab.locator(".languages ul").isVisible()).toBe(false);

  await tab.locator(".sidebar summary").getByText("Many").click();
  const link = tab.locator('.sidebar a[href="/many/30/"]');
  await link.scrollIntoViewIfNeeded();
  const place = await link.boundingBox();
  await link.click();
  await tab.waitForURL(`${url}/many/30/`);
  expect([
    await tab.getByRole("tabpanel").innerText(),
    await tab.evaluate(() => getComputedStyle(document.body).backgroundColor),
    await link.boundingBox(),
  ]).toEqual(["Two", "rgb(19, 20, 23)", place]);
});
