import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { cli, exec, filesIn, project, REPOSITORY } from "../support/project.ts";
import { page, write } from "../support/site.ts";

const withSettings = (root, plugins) =>
  write(root, {
    "config.ts": readFileSync(join(root, "config.ts"), "utf8").replace(
      "export default",
      `Object.assign(config.plugins, ${JSON.stringify(plugins)});\nexport default`,
    ),
  });

test("on the free plan, behind a login, a reader searches, follows the sidebar and switches language", async () => {
  const fake = await fakeNgrok({ free: true });
  const files = {
    "src/data/site.yaml": "theme: docs\ntitle: Handbook\nlanguages: [en, fr]",
    "src/site/team/pay.md": page(
      "private: true",
      "# Pay\n\n## Bands\n\nSalaries rise yearly. <b>&lt;img src=x&gt;</b>",
    ),
    "src/site/fr/index.md": "# Accueil",
    "src/site/fr/guide/writing.md": "# Écrire une page",
  };
  const root = project(files, "docs");
  withSettings(root, {
    ngrok: { access: { basicAuth: { credentials: ["a:password"] } } },
    languages: { redirect: true },
  });
  expect(await cli(root, ["deploy"], fake.env)).toMatchObject({
    code: 0,
    stderr: "",
    stdout: expect.stringContaining("packed layout"),
  });

  const { tab, requested } = await openTab({
    locale: "fr-CA",
    httpCredentials: { username: "a", password: "password" },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const arrives = (path) => tab.waitForURL(fake.url + path);
  await tab.goto(fake.url);
  await arrives("/fr/");
  await tab.locator(".languages summary").click();
  await tab.getByRole("link", { name: "English" }).click();
  await arrives("/");
  await tab.getByRole("link", { name: "Add a login" }).click();
  await tab.locator(".sidebar").getByRole("link", { name: "Writing a page" }).click();
  await arrives("/guide/writing/");
  await tab.getByRole("button", { name: "Copy" }).first().click();
  expect(await tab.evaluate(() => navigator.clipboard.readText())).toBe("---\norder: 1\n---");
  expect(requested.filter((url) => url.includes("search"))).toEqual([]);

  await tab.keyboard.press("/");
  await tab.keyboard.type("salaries");
  await tab.getByRole("status").getByText("Nothing found").waitFor();
  await tab.goto(`${fake.url}/team/pay/`);
  await tab.getByRole("searchbox").fill("<img salareis");
  await tab.locator(".search mark").getByText("Salaries").waitFor();
  expect(await tab.locator(".search img").count()).toBe(0);
  await tab.keyboard.press("ArrowDown");
  await tab.keyboard.press("Enter");
  await arrives("/team/pay/#bands");

  await tab.goto(`${fake.url}/guide/writing/`);
  await tab.locator(".languages summary").click();
  await tab.getByRole("link", { name: "Français" }).click();
  await tab.getByRole("searchbox").fill("ecrire");
  await tab.locator(".search").getByRole("link", { name: "Écrire une page" }).waitFor();
  expect(requested.filter((url) => !url.startsWith(fake.url))).toEqual([]);

  const { tab: phone } = await openTab({ viewport: { width: 360, height: 640 }, javaScriptEnabled: false });
  await phone.goto(`${fake.url}/guide/`);
  expect([
    await phone.locator(".sidebar").isVisible(),
    await phone.getByRole("searchbox").isVisible(),
  ]).toEqual([false, false]);
  await phone.getByRole("button", { name: "Menu" }).click();
  await phone.locator(".sidebar").getByRole("link", { name: "All pages" }).click();
  await phone.locator("main").getByRole("link", { name: "Settings" }).click();
  expect(await phone.locator("h1").textContent()).toBe("Settings");
});

test("npm run docs builds the manual with no warning, and deploys nothing", async () => {
  const [fake, root] = [await fakeNgrok(), project()];
  for (const folder of ["docs", "scripts"])
    cpSync(join(REPOSITORY, folder), join(root, folder), { recursive: true });
  expect(await exec(root, ["npm", "run", "docs", "--", "--out", "manual"], fake.env)).toMatchObject({
    code: 0,
    stderr: "",
  });
  expect([
    filesIn(join(root, "manual"))["plugins/index.html"].includes("<title>Plugins"),
    fake.calls,
  ]).toEqual([true, []]);
});
