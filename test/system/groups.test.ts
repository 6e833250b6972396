// A handbook with groups, walked through as three people in a real browser.
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { devServer, project, SITEBUILDER } from "../support/project.ts";
import { write } from "../support/site.ts";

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

const withAccess = (access) =>
  `export default { plugins: { ngrok: { access: ${JSON.stringify({ ...access, paths: {}, scope: "private" })} } } };`;
const PAY = { "src/site/pay.md": "---\nprivate: hr\n---\n# Pay", "config.ts": withAccess(access) };

test("dev says who is browsing, takes any address, keeps the place, and never falls back to seeing all", async () => {
  const root = project(PAY, "docs");
  const [dev, { tab }] = await Promise.all([
    devServer(root),
    openTab({}, { ignoreDefaultArgs: ["--disable-back-forward-cache"] }),
  ]);
  const control = tab.getByLabel("Browse as");
  const go = () => Promise.all([tab.waitForEvent("load"), tab.getByRole("button", { name: "Go" }).click()]);
  const choose = (who) => control.getByRole("combobox").selectOption(who).then(go);
  const named = () =>
    expect.poll(
      () =>
        control
          .locator("option:checked")
          .textContent()
          .catch(() => {}),
      { timeout: 20_000 },
    );
  const inSidebar = (name) => tab.locator(".sidebar").getByRole("link", { name, exact: true });

  await tab.goto(dev.url);
  await named().toBe("Everyone (sees all)");
  await inSidebar("Pay").waitFor();
  await choose("nobody");
  await inSidebar("Pay").waitFor({ state: "detached" });
  await tab.goto(`${dev.url}/pay/?year=2`);
  await choose("ann@example.com");
  expect([tab.url(), await tab.locator("h1").textContent()]).toEqual([`${dev.url}/pay/?year=2`, "Pay"]);

  await tab.locator(".brand").click();
  await control.getByRole("textbox").fill("zed@example.com");
  await go();
  await tab.evaluate(() => history.go(-2));
  await tab.locator(".lost [data-account]", { hasText: "zed@example.com" }).waitFor();
  await named().toBe("zed@example.com (allowed)");

  await choose("ann@example.com");
  await inSidebar("Pay").waitFor();
  write(root, { "src/site/zoo/a.md": "# Far", "src/site/zoo/b.md": "# Farther" });
  await inSidebar("Farther").waitFor({ state: "attached" });
  write(root, { "config.ts": withAccess({ ...access, groups: { hr: { emails: ["bo@example.com"] } } }) });
  await tab.locator(".lost [data-account]", { hasText: "ann@example.com" }).waitFor();
  await named().toBe("ann@example.com (allowed)");
});

test("dev --as names that person on every page, and the feed links to the server's own port", async () => {
  const root = project(PAY, "blog");
  const dev = await devServer(root, [...SITEBUILDER, "dev", "--port", "0", "--as", "ann@example.com"]);
  const { tab } = await openTab();
  await tab.goto(dev.url);
  await tab.getByText("Browsing as ann@example.com (allowed, board, hr)").waitFor();
  await tab.locator("header").getByRole("link", { name: "ann@example.com" }).waitFor();
  const feed = await (await fetch(`${dev.url}/feed.xml`)).text();
  expect([...new Set(feed.match(/(?<=localhost:)\d+/g))]).toEqual([new URL(dev.url).port]);
});
