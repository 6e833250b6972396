// What a reader meets at the edges: a slow or failed search script, a narrow screen, the dark scheme, and an odd address.
import sharp from "sharp";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { siteOf } from "../support/readers.ts";
import { serveWithLogin } from "../support/signIn.ts";
import { page } from "../support/site.ts";

async function opened(files, options = {}, settings = {}) {
  const { url } = await serveWithLogin((await siteOf("project", files, { settings }).build()).policy());
  const { tab } = await openTab(options);
  const errors = [];
  tab.on("pageerror", ({ message }) => errors.push(message));
  await tab.goto(url);
  return { tab, url, errors };
}
const firstFor = async (tab, query, title) => {
  await tab.getByRole("searchbox").fill(query);
  await expect
    .poll(
      () =>
        tab
          .locator(".search li strong")
          .allTextContents()
          .then(([first]) => first),
      { timeout: 5000 },
    )
    .toBe(title);
};
/** Enough words, all with one first letter, for an index in several shards. */
const FILLER = Object.fromEntries(
  Array.from({ length: 30 }, (_, n) => [
    `filler/${n}.md`,
    Array.from({ length: 1500 }, (_, m) => `s${"aeiotu"[m % 6]}x${(n * 1500 + m).toString(36)}q`).join(" "),
  ]),
);

test("a large site's search forgives slips, and finds a callout's title as a phrase", async () => {
  const { tab } = await opened({
    ...FILLER,
    "index.md": "Home",
    "a.md": "# Set a goal\n\nSet it, and set it again.",
    "b.md": "# Settings",
    "c.md": "# Tips\n\n> [!TIP] Hot reloading\n> Install it.\n\n| Cold start | Slow |\n| - | - |",
  });
  await firstFor(tab, "setings", "Settings");
  await firstFor(tab, '"hot reloading"', "Tips");
  await firstFor(tab, "sttings", "Settings");
  await firstFor(tab, '"cold start"', "Tips");
});

test("a post is found by its tag and by its series", async () => {
  const post = (title, more) => page(`title: ${title}\ndate: 2020-01-01\n${more}`, "Text.");
  const files = {
    "blog/a.md": post("One", "tags: [walking]"),
    "blog/b.md": post("Two", "series: Coast path"),
  };
  const { tab } = await opened(files, {}, { theme: "blog" });
  await firstFor(tab, "walking", "One");
  await firstFor(tab, "coast", "Two");
});

test("search says that its script has failed, tries again, and answers an early Enter", async () => {
  const { tab, url } = await opened({ "index.md": "Home", "a.md": "# Badges" });
  await tab.route("**/search.js", (route) => route.abort());
  const held = new Promise((resolve) => tab.route("**/search.js?*", resolve));
  await tab.getByRole("searchbox").focus();
  await tab.getByText("Search is not available").waitFor();
  await tab.keyboard.type("badges\n");
  await (await held).continue();
  await tab.waitForURL(`${url}/a/`);
});

test("on a phone in the dark, code and a transparent picture can be read, and #100% does nothing", async () => {
  const clear = { width: 40, height: 40, channels: 4, background: "#0000" };
  const { tab, url, errors } = await opened(
    {
      "index.md": `## A\n\n## B\n\n\`\`\`sh\n${"npm install something-long ".repeat(3)}\n\`\`\`\n\n![Plan](plan.png)`,
      "plan.png": await sharp({ create: clear }).png().toBuffer(),
    },
    { viewport: { width: 390, height: 700 }, colorScheme: "dark" },
  );
  const [button, code] = await Promise.all(
    [".copy", "pre code"].map((part) => tab.locator(part).boundingBox()),
  );
  expect(button.y + button.height).toBeLessThanOrEqual(code.y);
  const { dominant } = await sharp(await tab.getByAltText("Plan").screenshot()).stats();
  expect(dominant.r).toBeGreaterThan(200);
  await tab.goto(`${url}/?again#100%`);
  await tab.locator(".copy").waitFor();
  expect(errors).toEqual([]);
});
