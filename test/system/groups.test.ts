// A handbook with groups, walked through as three people in a real browser.
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { devServer, project } from "../support/project.ts";

const access = {
  oauth: { provider: "google", allow: { domains: ["example.com"] } },
  groups: {
    hr: { emails: ["ann@example.com"] },
    board: { emails: ["ann@example.com"] },
    acme: { domains: ["acme.example"] },
  },
  paths: { "/clients/acme/**": "acme" },
  scope: "site",
};

test("each of three people finds, searches and opens their own part, and no other", async () => {
  const root = project(
    {
      "config.ts": `export default { build: { strictPrivacy: true }, plugins: { ngrok: { access: ${JSON.stringify(access)} } } };`,
      "src/site/leave.md": "# Leave\n\nThe budget for holidays.",
      "src/site/hr/_defaults.yaml": "private: hr",
      "src/site/hr/salaries.md": "# Salaries\n\nThe budget for pay.",
      "src/site/board/index.md": "---\nprivate: board\n---\n# Board\n\nThe budget for next year.",
      "src/site/clients/acme/index.md": "# Acme project\n\nThe budget for Acme.",
    },
    "docs",
  );
  const [dev, { tab }] = await Promise.all([
    devServer(root),
    openTab({ viewport: { width: 1100, height: 560 } }),
  ]);
  const shot = (name) =>
    process.env.SCREENSHOTS && tab.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  const people = [
    ["someone@example.com", "/", ["Leave"], [], "/hr/salaries/"],
    [
      "ann@example.com",
      "/hr/salaries/",
      ["Board", "Leave", "Salaries"],
      ["Board", "Salaries"],
      "/clients/acme/",
    ],
    ["someone@acme.example", "/clients/acme/", ["Acme project"], ["Acme project"], "/leave/"],
  ];
  for (const [who, start, found, sections, closed] of people) {
    await tab.goto(dev.url + start);
    await tab.getByLabel("Browse as").getByRole("combobox").selectOption(who);
    await Promise.all([tab.waitForEvent("load"), tab.getByRole("button", { name: "Go" }).click()]);
    await tab.getByRole("searchbox").fill("budget");
    await tab.locator(".search li").first().waitFor();
    expect((await tab.locator(".search li strong").allTextContents()).sort()).toEqual(found);
    await shot(`${who}-search`);

    await tab.locator("footer").getByRole("link", { name: "Your sections" }).click();
    await tab.waitForURL("**/your-sections/");
    const listed = await tab.locator("[data-sections] a").allTextContents();
    expect(listed.filter((title) => ["Board", "Salaries", "Acme project"].includes(title)).sort()).toEqual(
      sections,
    );
    await shot(`${who}-sections`);

    expect((await tab.goto(dev.url + closed)).status()).toBe(403);
    expect(await tab.locator("[data-account]").textContent()).toBe(who);
    expect(await tab.locator(".lost").evaluate((box) => getComputedStyle(box).textAlign)).toBe("center");
    await shot(`${who}-denied`);
  }
});
