import axe from "axe-core";
import sharp from "sharp";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { cli, project } from "../support/project.ts";

const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n\n`;
const COPIES = [
  ["sh", "ls", "ls"],
  ["console", "$ tool -v\ntool 1.0\n$ a \\\n  b\nok", "tool -v\na \\\n  b"],
  ["sh", "$ cat <<EOF\n$ x\nEOF\n$ x", "cat <<EOF\n$ x\nEOF\nx"],
  ["js showLineNumbers del={1} ins={2} {3}", "a; // old\nb('new');\nc(1); // why", "b('new');\nc(1); // why"],
  ["sh", '$ echo "${a:-"<%= b %>"}"', 'echo "${a:-"<%= b %>"}"'],
  ["py", ">>> 1 + 1\n2", "1 + 1"],
];
const LONG = "word ".repeat(80);
const TEXT = [
  "# Reading\n\n",
  ...COPIES.map(([info, code]) => fence(info, code)),
  fence("txt", LONG),
  `${"| A_long_heading ".repeat(12)}|\n${"|-".repeat(12)}|\n${"| a ".repeat(12)}|\n\n![Wide](wide.png)\n\n`,
  fence("mermaid", 'graph LR\nA-->B\nclick A "/"'),
  "::: tabs\n== One\n## In one\n== Other\nText\n\n::: details\nA red panda.\n:::\n:::\n\n",
  Array.from({ length: 40 }, (_, n) => `## Part ${n}\n\n${LONG}\n\n`).join(""),
  "## Two\n\nShort.\n\n## Three\n\nShort.",
].join("");

async function reading(width, colorScheme = "light") {
  const fake = await fakeNgrok();
  const wide = await sharp({ create: { width: 1400, height: 300, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
  const root = project({ "src/site/a.md": TEXT, "src/site/wide.png": wide }, "docs");
  expect(await cli(root, ["deploy"], fake.env)).toMatchObject({ code: 0, stderr: "" });
  const permissions = ["clipboard-read", "clipboard-write"];
  const { tab } = await openTab({ viewport: { width, height: 700 }, colorScheme, permissions });
  await tab.goto(`${fake.url}/a/`);
  await tab.locator(".enlarge").waitFor();
  expect((await tab.evaluate(`${axe.source}; axe.run()`)).violations.map(({ nodes }) => nodes[0])).toEqual(
    [],
  );
  return { tab, url: fake.url };
}

test("on a wide screen: copying, the contents, a large picture, search and print", async () => {
  const { tab, url } = await reading(1400);
  for (const [index, [, , copied]] of COPIES.entries()) {
    await tab.locator(".copy").nth(index).click();
    expect(await tab.evaluate(() => navigator.clipboard.readText())).toBe(copied);
  }
  const entry = (name) => tab.locator(".contents").getByRole("link", { name, exact: true });
  await tab.locator("#part-38").evaluate((heading) => heading.scrollIntoView());
  await expect.poll(async () => (await entry("Part 38").boundingBox()).y).toBeLessThan(680);
  await entry("Two").click();
  await expect.poll(() => tab.locator(".contents [aria-current]").innerText()).toBe("Two");
  for (const _ of ["the hash changes", "the hash stays"]) {
    await tab.getByRole("tab", { name: "Other" }).click();
    await entry("In one").click();
    await tab.locator("#in-one").waitFor();
  }

  await tab.locator(".enlarge").click();
  expect((await tab.locator("dialog img").boundingBox()).width).toBe(1400);
  await tab.keyboard.press("Escape");

  await tab.setViewportSize({ width: 700, height: 700 });
  await tab.emulateMedia({ media: "print" });
  const cutOff = () =>
    [...document.querySelectorAll("*")].filter(
      (box) => box.closest(".scroll") === box && box.scrollWidth > box.clientWidth + 1,
    ).length;
  expect(await tab.evaluate(cutOff)).toBe(0);
  await tab.emulateMedia({ media: "screen" });

  await tab.evaluate(() => localStorage.clear());
  await tab.goto(url);
  expect(await tab.locator(".search kbd").innerText()).toBe("Ctrl K");
  await tab.getByRole("searchbox").fill("word");
  await expect.poll(() => tab.getByRole("status").innerText()).toMatch(/^Results: \d+$/);
  await tab.getByRole("searchbox").fill('"red panda"');
  await tab.keyboard.press("Enter");
  await tab.locator("mark.found").getByText("panda").waitFor();
});

test("on a phone, the contents stay within reach and the open menu holds the focus", async () => {
  const { tab } = await reading(390, "dark");
  await tab.locator("#part-20").evaluate((heading) => heading.scrollIntoView());
  await expect.poll(() => tab.locator(".contents summary").innerText()).toContain("Part 20");
  expect((await tab.locator(".contents").boundingBox()).y).toBeGreaterThan(0);
  await tab.locator(".contents summary").click();
  await tab.locator(".contents").getByText("Part 22").click();
  await expect.poll(() => tab.locator(".contents summary").innerText()).toContain("Part 22");

  await tab.locator(".fold").click();
  for (const key of [...Array(12).fill("Tab"), ...Array(20).fill("Shift+Tab")]) {
    await tab.keyboard.press(key);
    expect(await tab.locator(".sidebar :focus").count()).toBe(1);
  }
  await tab.keyboard.press("Escape");
  await expect.poll(() => tab.locator("[inert]").count()).toBe(0);
});
