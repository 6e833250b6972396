import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { devServer, project } from "../support/project.ts";
import { page, write } from "../support/site.ts";

test("a browser follows an alias, shows a visitor's script as text, and keeps up with edits and errors", async () => {
  const root = project();
  const { url } = await devServer(root);
  const { tab } = await openTab();
  await tab.goto(url);
  expect(await tab.title()).toBe("Field Notes");

  const name = '"><script>document.title = "run"</script>';
  await tab.goto(`${url}/hello/?name=${encodeURIComponent(name)}`);
  expect(new URL(tab.url()).pathname).toBe("/live/");
  expect(await tab.locator("strong").textContent()).toBe(name);
  expect(await tab.getByLabel("Your name").inputValue()).toBe(name);
  expect(await tab.title()).not.toBe("run");

  for (const [body, shown] of [
    ["An edit", "An edit"],
    ["<%= broken %>", "src/site/live.md:4"],
    ["Mended", "Mended"],
  ]) {
    write(root, { "src/site/live.md": page("layout: page", body) });
    await tab.getByText(shown).waitFor();
  }
  expect(await tab.getByText("The build failed").count()).toBe(0);

  // Neither a stylesheet nor another page's text reloads this one.
  await tab.waitForTimeout(1000);
  await tab.evaluate(() => Object.assign(window, { isSame: true }));
  write(root, {
    "src/site/blog/writing.md": "Other",
    "src/public/theme/style.css": "main { color: rgb(1, 2, 3) }",
  });
  await tab.waitForFunction(() => getComputedStyle(document.querySelector("main")).color === "rgb(1, 2, 3)");
  expect(await tab.evaluate(() => window.isSame)).toBe(true);
});
