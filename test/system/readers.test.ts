// A handbook, walked through by clicks in a real browser: signed out, and as staff, a client and a member of two groups.
import axe from "axe-core";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { siteOf } from "../support/readers.ts";
import { serveWithLogin } from "../support/signIn.ts";
import { page } from "../support/site.ts";

const [SAM, ANN, CY, GUS] = ["sam@example.com", "ann@example.com", "cy@acme.example", "gus@globex.example"];
const allow = { domains: ["example.com"] };
const groups = {
  hr: { emails: [ANN] },
  finance: { emails: [ANN] },
  acme: { domains: ["acme.example"] },
  globex: { domains: ["globex.example"] },
};
const OAUTH = { oauth: { provider: "google", allow }, groups };
const OIDC = {
  oidc: { issuerUrl: "https://id.example.com", clientId: "a", clientSecret: "b", allow },
  groups,
};

const HANDBOOK = {
  "index.md": "# Handbook\n\nThe budget of words.",
  "guide/index.md": "# Guide",
  "guide/start.md": page("order: 1", "# Getting started"),
  "guide/badges.md": page("order: 2\nprivate: true", "# Badges"),
  "guide/travel.md": page("order: 3", "# Travel"),
  "staff/_defaults.yaml": "private: true",
  "staff/index.md": "# Staff room\n\nThe budget for coffee.",
  "hr/_defaults.yaml": "private: hr",
  "hr/index.md": "# People team",
  "hr/salaries.md": "# Salary bands\n\nThe budget for pay.",
  "finance/forecast.md": page("private: finance", "# Forecast\n\nThe budget for next year."),
  "clients/acme/index.md": page("private: acme", "# Acme project\n\nThe budget for Acme."),
  "clients/globex/index.md": page("private: globex", "# Globex project"),
};
const SETTINGS = {
  title: "Handbook",
  editUrl: "https://github.com/example/handbook/edit/main/",
  sidebar: ["hr", "guide", "staff", "clients"],
  menu: [{ label: "Pay", url: "hr/salaries.md" }],
};
const OPEN = ["Guide", "Getting started", "Travel"];
const OF_STAFF = ["Guide", "Getting started", "Badges", "Travel", "Staff room"];
const SIDEBARS = {
  [SAM]: OF_STAFF,
  [ANN]: ["People team", "Salary bands", ...OF_STAFF, "Forecast"],
  [CY]: [...OPEN, "Acme project"],
};
const [WIDE, PHONE] = [1280, 390];

async function handbook(access, { ngrok = {}, settings = {}, files = HANDBOOK } = {}) {
  const made = await siteOf("project", files, {
    access,
    ngrok,
    settings: { ...SETTINGS, ...settings },
  }).build();
  const shards = Object.entries(made.shards()).map(([name, text]) => [
    `https://${name.slice(0, -4)}`,
    Buffer.from(text, "latin1").toString(),
  ]);
  const warned = made.warned().filter((message) => !message.includes("issuer"));
  expect([warned, shards.length > 0]).toEqual([[], "shardBytes" in ngrok]);
  const site = await serveWithLogin(made.policy(), [SAM, ANN, CY, GUS], Object.fromEntries(shards));
  return { ...site, made };
}

/** A tab, and what a reader does in it. */
async function reader(width = WIDE, options = {}) {
  const { tab } = await openTab(
    { viewport: { width, height: 720 }, ...options },
    { ignoreDefaultArgs: ["--disable-back-forward-cache"] },
  );
  const errors = [];
  tab.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  tab.on("pageerror", (error) => errors.push(error.message));
  const sidebar = () => tab.locator("[data-tree] a").allTextContents();
  const showSidebar = async () =>
    width === PHONE && !(await tab.locator(".sidebar").isVisible()) && (await tab.locator(".fold").click());
  return {
    tab,
    errors,
    showSidebar,
    sees: (titles) => expect.poll(() => sidebar().catch(() => {}), { timeout: 10_000 }).toEqual(titles),
    async open(title) {
      await showSidebar();
      await tab.locator(".sidebar").getByRole("link", { name: title, exact: true }).click();
      await tab.getByRole("heading", { name: title, level: 1 }).waitFor();
    },
    async signIn(who) {
      const here = tab.url();
      await tab.getByRole("link", { name: "Sign in" }).click();
      await tab.getByRole("link", { name: who }).click();
      await tab.waitForURL(here);
    },
    async signOut() {
      if (width === PHONE) await tab.locator(".account summary").click();
      await tab.locator("header").getByRole("link", { name: "Sign out" }).click();
      await tab.getByRole("link", { name: "Sign in" }).waitFor();
      await tab.waitForLoadState("networkidle");
    },
    async search(query) {
      await tab.getByRole("searchbox").fill(query);
      await tab.locator(".search li").first().waitFor();
      const found = await tab.locator(".search li strong").allTextContents();
      await tab.keyboard.press("Escape");
      await tab.getByRole("searchbox").blur();
      return found;
    },
    /** Runs axe, and takes a screenshot if `SCREENSHOTS` names a folder. */
    async check(name) {
      if (process.env.SCREENSHOTS)
        await tab.screenshot({ path: `${process.env.SCREENSHOTS}/${width}-${name}.png` });
      // Behind a phone's open sidebar the page is inert, so it has no landmark and no heading.
      const enabled = !(await tab.locator(":popover-open").count());
      const rules = { "landmark-one-main": { enabled }, "page-has-heading-one": { enabled } };
      const { violations } = await tab.evaluate(`${axe.source}; axe.run(${JSON.stringify({ rules })})`);
      const overflow = await tab.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      expect([name, violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), overflow]).toEqual([
        name,
        [],
        0,
      ]);
    },
    kept: () => tab.evaluate(() => JSON.stringify([sessionStorage, localStorage, document.cookie])),
  };
}

test.each([
  [WIDE, "OAuth", OAUTH, { layout: "packed" }],
  [PHONE, "OIDC", OIDC, { layout: "rules" }],
  [WIDE, "shards", OAUTH, { layout: "packed", shardBytes: 60_000 }],
])(
  "at %i px with %s, each reader signs in, has their own site, and signs out",
  async (width, _, login, ngrok) => {
    const { url, asked } = await handbook({ ...login, scope: "private" }, { ngrok });
    const { tab, errors, sees, open, showSidebar, signIn, signOut, search, check, kept } =
      await reader(width);
    const signedOut = ["People team", ...OPEN, "Staff room", "Clients"];
    await tab.goto(`${url}/guide/start/?from=mail#top`);
    await sees(signedOut);
    expect(await tab.locator("[data-tree] .lock").count()).toBe(3);
    expect(await search("budget")).toEqual(["Handbook"]);
    await check("signed-out");
    expect(asked.filter((line) => !line.startsWith("200"))).toEqual([]);

    for (const [who, own, found] of [
      [SAM, "Staff room", ["Handbook", "Staff room"]],
      [ANN, "Forecast", ["Forecast", "Handbook", "Salary bands", "Staff room"]],
      [CY, "Acme project", ["Acme project", "Handbook"]],
    ]) {
      await signIn(who);
      await sees(SIDEBARS[who]);
      expect(await tab.locator(".lock:visible").count()).toBe(0);
      expect(await tab.locator("header .account").last().textContent()).toContain(who);
      expect(await tab.locator(".menu a:not([hidden])").count()).toBe(Number(who === ANN));
      expect(await tab.locator(".repository:visible, .edit:visible").count()).toBe(who === CY ? 0 : 2);
      const fromPublic = await search("budget");
      expect(fromPublic.toSorted()).toEqual(found);
      await showSidebar();
      await check(`${who}-public`);
      await tab.keyboard.press("Escape");

      asked.length = 0;
      await open(own);
      await sees(SIDEBARS[who]);
      await tab.waitForLoadState("networkidle");
      expect(asked.filter((line) => !line.includes("favicon"))).toHaveLength(1);
      expect(await search("budget")).toEqual(fromPublic);
      if (width === PHONE) await tab.locator(".account summary").click();
      await check(`${who}-own`);
      await tab.locator(".brand").click();
      await tab.getByRole("heading", { name: "Handbook" }).waitFor();
      await sees(SIDEBARS[who]);

      await open("Travel");
      await signOut();
      await sees(signedOut);
      expect([tab.url(), await kept()]).toEqual([
        `${url}/guide/travel/`,
        expect.not.stringMatching(/Badges|Salary|Forecast|Finance|Acme|@|reader/),
      ]);
      await tab.evaluate(() => history.go(-2));
      await tab.waitForURL(`${url}/`, { waitUntil: "commit" });
      await sees(signedOut);
      await open("Getting started");
    }
    expect(errors).toEqual([]);
  },
);

test.each([WIDE, PHONE])(
  "at %i px, a client of a wholly private site is led to their own part",
  async (width) => {
    const { url, asked, made } = await handbook({ ...OAUTH, scope: "site" });
    const { tab, sees, open, check } = await reader(width);
    await tab.goto(url);
    await tab.getByRole("link", { name: CY }).click();
    await tab.waitForURL(`${url}/clients/acme/`);
    await sees(["Acme project"]);
    expect(await tab.locator(".menu a:not([hidden]), .repository, .edit").count()).toBe(0);
    await check("client-only");
    expect(
      made.seenBy("client").match(/.*(Staff room|Getting started|Globex|github\.com\/example).*/)?.[0],
    ).toBeUndefined();

    asked.length = 0;
    await Promise.all([tab.waitForEvent("load"), tab.locator(".brand").click()]);
    await open("Acme project");
    expect(asked.filter((line) => !line.includes("favicon"))).toEqual(Array(2).fill("200 /clients/acme/"));
  },
);

test("a locked folder leads each client to their own, and a lost session is forgotten", async () => {
  const { url } = await handbook({ ...OAUTH, scope: "private" });
  const { tab, errors, sees, open, kept } = await reader();
  for (const [who, path, title] of [
    [GUS, "globex", "Globex project"],
    [CY, "acme", "Acme project"],
  ]) {
    await tab.goto(`${url}/guide/`);
    await tab.locator(".sidebar").getByRole("link", { name: "Clients" }).click();
    await tab.getByRole("link", { name: who }).click();
    await tab.waitForURL(`${url}/clients/${path}/`);
    await sees([...OPEN, title]);
    await open("Travel");
    await tab.context().clearCookies({ name: "session" });
    await tab.reload();
    await tab.getByRole("link", { name: "Sign in" }).waitFor();
    expect(await kept()).not.toMatch(/project|@|reader/);
  }
  expect(errors).toEqual([]);
});

test("with passwords, nobody is asked for one until they sign in", async () => {
  const access = {
    scope: "private",
    basicAuth: { credentials: ["ann:password1", "cy:password2"] },
    groups: {
      hr: { users: ["ann"] },
      finance: { users: ["ann"] },
      acme: { users: ["cy"] },
      globex: { users: ["cy"] },
    },
  };
  const { url, asked } = await handbook(access, { settings: { sidebarLocks: false } });
  const { tab, errors, sees, check } = await reader(WIDE, {
    httpCredentials: { username: "ann", password: "password1" },
  });
  await tab.goto(`${url}/guide/`);
  await sees(OPEN);
  expect(asked.filter((line) => line.startsWith("401"))).toEqual([]);
  await tab.getByRole("link", { name: "Sign in" }).click();
  await sees(SIDEBARS[ANN]);
  await tab.locator(".account summary").click();
  expect([tab.url(), await tab.locator(".account ul").innerText(), errors]).toEqual([
    `${url}/guide/`,
    expect.stringMatching(/Signed in as ann\b.*close the browser/s),
    [],
  ]);
  await check("password");
});

test("with no script, links reach every page that a reader may open", async () => {
  const { url } = await handbook({ ...OAUTH, scope: "private" });
  const { tab } = await reader(WIDE, { javaScriptEnabled: false });
  await tab.goto(`${url}/guide/`);
  await tab.getByRole("link", { name: "Sign in" }).click();
  await tab.getByRole("link", { name: ANN }).click();
  const titles = new Set();
  for (const list of await tab
    .getByRole("link", { name: "All pages" })
    .evaluateAll((links) => links.map(({ href }) => href))) {
    await tab.goto(list);
    for (const title of await tab.locator("main li:not([data-locked]) > a").allTextContents())
      titles.add(title);
  }
  expect([...titles].sort()).toEqual(SIDEBARS[ANN].toSorted());
});

test("the 404 page suggests only what its reader may open, and a sign-in never leads to another host", async () => {
  const { url } = await handbook({ ...OAUTH, scope: "private" });
  const { tab, signIn, sees, check } = await reader();
  const suggested = () => tab.locator(".near a:visible").allTextContents();
  await tab.goto(`${url}/guides/travle`);
  await expect.poll(suggested).toEqual(["Travel"]);
  await tab.goto(`${url}/hr/salary/`);
  await tab.locator("[data-tree] .lock").first().waitFor();
  expect(await suggested()).toEqual([]);
  await signIn(ANN);
  await expect.poll(suggested).toEqual(["Salary bands"]);
  await check("near-miss");
  await tab.goto(`${url}/your-sections/?then=//elsewhere.example/`);
  await sees(SIDEBARS[ANN]);
  expect(tab.url()).toContain(`${url}/your-sections/`);
  await check("sections");
});

test("under a base path and in each language, the sidebar is the reader's own", async () => {
  const files = {
    ...HANDBOOK,
    "fr/guide/travel.md": "# Voyages",
    "fr/hr/salaries.md": page("private: hr", "# Salaires"),
  };
  const settings = { url: "https://example.com/hand book/", languages: ["en", "fr"] };
  const { url } = await handbook({ ...OAUTH, scope: "private" }, { files, settings });
  const { tab, errors, sees, open, signIn } = await reader();
  await tab.goto(`${url}/hand%20book/guide/travel/`);
  await signIn(ANN);
  await sees(SIDEBARS[ANN]);
  await tab.locator(".languages summary").click();
  await tab.getByRole("link", { name: "Français" }).click();
  await sees(
    SIDEBARS[ANN].map((title) => ({ Travel: "Voyages", "Salary bands": "Salaires" })[title] ?? title),
  );
  await open("Salaires");
  expect([await tab.locator(".menu a").isVisible(), errors]).toEqual([true, []]);
});

test("members find their posts in a blog's lists, each on the right page", async () => {
  const post = (day, more = "") => page(`title: Day ${day}\ndate: 2024-01-${day}\n${more}`, "Text.");
  const files = {
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, n) => [`blog/${n}.md`, post(10 + n, n ? "" : "tags: [pay]")]),
    ),
    "blog/new.md": post(30, "private: hr\ntags: [Pay]"),
    "blog/old.md": page("title: Long ago\ndate: 2020-01-01\nprivate: finance"),
    "blog/other.md": post(29, "private: acme"),
  };
  const settings = { theme: "blog", sidebar: undefined, menu: undefined };
  const { url } = await handbook({ ...OAUTH, scope: "private" }, { files, settings });
  const { tab, errors, signIn, signOut, check } = await reader();
  const lists = (titles) =>
    expect
      .poll(() =>
        tab
          .locator("main li a")
          .allTextContents()
          .catch(() => {}),
      )
      .toEqual(titles);
  const days = (from, to) => Array.from({ length: from - to + 1 }, (_, n) => `Day ${from - n}`);
  await tab.goto(url);
  await lists(days(21, 12));
  await signIn(ANN);
  await lists(["Day 30", ...days(21, 12)]);
  await check("blog");
  await tab.getByRole("link", { name: "Older" }).click();
  await lists([...days(11, 10), "Long ago"]);
  await tab.getByRole("link", { name: "Archive" }).click();
  await lists(["Day 30", ...days(21, 10), "Long ago"]);
  expect(await tab.locator("main h2").allTextContents()).toEqual(["2024", "2020"]);
  await tab.goto(`${url}/tags/pay/`);
  await lists(["Day 30", "Day 10"]);
  await signOut();
  await lists(["Day 10"]);
  expect(errors).toEqual([]);
});

test("a folder of 280 unfolds in place, keeps its place, and is there at the first paint", async () => {
  const files = {
    "index.md": "# Home",
    ...Object.fromEntries(Array.from({ length: 280 }, (_, n) => [`api/${n}.md`, `# Call ${n}`])),
    "api/deep/a.md": "# Deep A",
    "more/deep/b.md": "# Deep B",
  };
  const made = await siteOf("project", files).build();
  const { url, asked, deploy } = await serveWithLogin(made.policy());
  const { tab, errors, open } = await reader();
  await tab.addInitScript(() =>
    new PerformanceObserver((list) => {
      window.shift = (window.shift ?? 0) + list.getEntries().reduce((sum, { value }) => sum + value, 0);
    }).observe({ type: "layout-shift" }),
  );
  // The first frame that holds the sidebar.
  await tab.addInitScript(() =>
    requestAnimationFrame(function look() {
      if (document.querySelector("main")) window.first = document.querySelectorAll(".sidebar a").length;
      else requestAnimationFrame(look);
    }),
  );
  await tab.goto(url);
  await tab.locator(".sidebar summary", { hasText: /^Api$/i }).click();
  await tab.locator(".sidebar summary", { hasText: "Deep" }).last().click();
  await tab.getByRole("link", { name: "Call 200", exact: true }).scrollIntoViewIfNeeded();
  const place = () =>
    tab.evaluate(() => [
      document.querySelector(".sidebar").scrollTop,
      [...document.querySelectorAll(".sidebar details")].map(({ open }) => open),
    ]);
  const before = await place();
  asked.length = 0;
  await open("Call 200");
  await tab.waitForLoadState("networkidle");
  expect([await place(), await tab.evaluate(() => [window.first, window.shift ?? 0])]).toEqual([
    before,
    [283, 0],
  ]);
  expect([before[1], asked.filter((line) => !line.includes("favicon")), errors]).toEqual([
    [true, false, true, true],
    ["200 /api/200/"],
    [],
  ]);

  // A page that is newer than the browser's copy makes it fetch the list again.
  deploy((await siteOf("project", { ...files, "api/200a.md": "# Newest" }).build()).policy());
  await open("Call 199");
  await tab.evaluate(() => location.assign("/api/200a/"));
  await tab.locator(".sidebar [aria-current]", { hasText: "Newest" }).waitFor();

  await tab.route("**/-/pages/", (route) => route.abort());
  await tab.evaluate(() => sessionStorage.clear());
  await tab.reload();
  await tab.getByRole("link", { name: "All pages" }).waitFor();
});
