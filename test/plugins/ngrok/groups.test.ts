import { expect, test } from "vitest";

import { deployable } from "../../support/deploy.ts";
import { basic, LAYOUTS, open, served, servedFolder } from "../../support/edge.ts";
import { page, problems } from "../../support/site.ts";
import { blog } from "../../support/starter.ts";

const oauth = { provider: "google", allow: { domains: ["example.com"] } };
const groups = { hr: { emails: ["ann@example.com"] }, acme: { domains: ["acme.example"] } };
const access = { oauth, groups };
const PASSWORDS = {
  basicAuth: { credentials: ["sam:password", "ann:password"] },
  groups: { hr: { users: ["ann"] } },
};
const SITE = { "site/index.md": "Home", "site/hr/_defaults.yaml": "private: hr", "site/hr/pay.md": "Pay" };
const textOf = async (building) =>
  (await problems(building))
    .map(({ file, line, message, hint }) => `${file}:${line} ${message} ${hint}`)
    .join("\n");

test.each([
  [
    { "site/hr/_defaults.yaml": "\nprivate: hrr" },
    access,
    /_defaults.yaml:2 .*no group "hrr" Did you mean "hr"/,
  ],
  [{ "site/a.md": page("private: flase") }, access, /Did you mean "false"/],
  [{ "site/a.md": page("private: []") }, access, /must be true or false, or some groups/],
  [{}, { ...access, paths: { "/HR/**": "hr" } }, /matches no page.*Did you mean "\/hr\/\*\*"/],
  [{}, { ...access, paths: { "/hr/**": "acme" } }, /private: hr disagrees with access.paths/],
  [{}, { ...access, paths: { "/hr/**": "acne" } }, /no group "acne". Did you mean "acme"/],
  [{}, { oauth, groups: { hr: { users: ["ann"] } } }, /tells no user name/],
  [{}, { ...PASSWORDS, groups }, /a password tells no email address/],
  [{}, { ...PASSWORDS, groups: { hr: { users: ["anne"] } } }, /no user "anne".*Did you mean "ann"/],
  [{}, { jwt: { issuer: "a", jwksUrl: "https://a.example" }, groups }, /JWT names no user/],
  [{}, { groups }, /needs exactly one of/],
  [{}, { oauth, groups: { ...groups, no: groups.hr } }, /not a word for yes or no/],
])("a mistake in groups stops the build: %#", async (files, access, message) => {
  expect(await textOf(served({ ...SITE, ...files }, { access }))).toMatch(message);
});

test("a near miss of private is found when it names a group too", async () => {
  expect(await textOf(blog({ "site/a.md": page("privat: hr") }, { ngrok: { access } }).outputs())).toMatch(
    /hides nothing/,
  );
});

test("a file is for the readers of the pages that reach it, and a group's folder keeps others out", async () => {
  const made = blog(
    {
      ...SITE,
      "site/hr/pay.md": "[a](a.csv) [b](../shared/b.csv)",
      "site/hr/a.csv": "a",
      "site/shared/_defaults.yaml": "private: true",
      "site/shared/b.csv": "b",
      "site/client.md": page("private: acme", "[a](hr/a.csv) [b](shared/b.csv)"),
      "public/_redirects": "/old /hr/pay/",
    },
    { ngrok: { access } },
  );
  await made.outputs();
  const statuses = (email) =>
    ["/hr/a.csv", "/shared/b.csv", "/old"].map((url) => made.edge({ email })(url).status);
  expect(["ann@example.com", "cy@acme.example", "sam@example.com"].map(statuses)).toEqual([
    [200, 200, 301],
    [403, 200, 403],
    [403, 403, 403],
  ]);
  expect(
    await textOf(made.outputs({ "site/client.md": page("private: acme", "```csv file=hr/a.csv\n```") })),
  ).toMatch(/is private/);
});

test.each(LAYOUTS)(
  "someone who is not allowed gets a page in the site's look, with their account as text (%s)",
  async (layout) => {
    const files = {
      ...SITE,
      "data/site.yaml": "title: Handbook\nmenu: [{ label: Zq, url: /hr/pay/ }]",
      "public/_redirects": "/a / 302",
    };
    const made = blog(files, { ngrok: { layout, access: { ...access, scope: "site" } } });
    await made.outputs();
    const { text, headers } = made.edge({ email: "<b>${x}@evil.example" })("/hr/pay/");
    expect(text).toMatch(
      /<style>.*--accent.*Handbook.*&lt;b&gt;\$\{x\}@evil.example.*\/ngrok\/login.*\/ngrok\/logout/s,
    );
    expect([/Zq|<link rel="stylesheet"|<script/.test(text), headers["cache-control"]]).toEqual([
      false,
      "private, no-store",
    ]);
  },
);

test("300 groups take the same rules as one allow-list", async () => {
  const names = Array.from({ length: 300 }, (_, n) => `g${n}`);
  const files = (value) =>
    Object.fromEntries(names.map((name) => [`site/${name}.html`, page(`private: ${value ?? name}`, name)]));
  const many = Object.fromEntries(names.map((name) => [name, { domains: [`${name}.example`] }]));
  const plain = await served(files("true"), { layout: "packed", access: { oauth } });
  const grouped = await served(files(), { layout: "packed", access: { oauth, groups: many } });
  expect(grouped.rules).toHaveLength(plain.rules.length);
  const get = open(grouped.text, { email: "a@g299.example" });
  expect(["/g299/", "/g29/"].map((url) => get(url).status)).toEqual([200, 403]);
});

const paths = { "/clients/**": "hr", "/clients/acme": "acme" };
const SECRET = "<h1>Acme's contract</h1><p>The price is forty thousand a year, paid in advance.</p>";
const BUILT = {
  "index.html": "<h1>Welcome</h1>",
  "style.css": "a{background:url(a.png)}",
  "a.png": "png",
  "staff.pdf": "pdf",
  "clients/beta.html": "beta",
  "clients/acme/index.html": `<link rel="stylesheet" href="/style.css"><a href="/">a</a><a href="/staff.pdf">a</a>${SECRET}`,
};

test("in a built folder, a client gets their part with its styles, by the most specific glob", async () => {
  const { text, builder } = await servedFolder(
    BUILT,
    { access: { groups, paths } },
    { oauth: "google", allow: ["example.com"] },
  );
  const opens = (email) =>
    [...Object.keys(BUILT), "clients/acme/", "clients/beta"].filter(
      (path) => open(text, { email })(`/${path}`).status === 200,
    );
  expect(opens("cy@acme.example")).toEqual([
    "style.css",
    "a.png",
    "clients/acme/index.html",
    "clients/acme/",
  ]);
  expect(opens("sam@example.com")).toEqual(["index.html", "style.css", "a.png", "staff.pdf"]);
  expect(builder.warnings).toEqual([]);
});

test("a built folder's search index, menu and page for printing are named if they quote a restricted page", async () => {
  const quoting = {
    "search.json": '{"text":"The price is forty\\nthousand a year, paid in advance."}',
    "menu.html": "<nav>Acme&#39;s contract</nav>",
    "print.html": SECRET,
  };
  const { builder } = await servedFolder({ ...BUILT, ...quoting }, { access: { ...access, paths } });
  expect(builder.warnings.map(({ file, message }) => `${file} ${/holds (.*?) of/.exec(message)[1]}`)).toEqual(
    ["menu.html the title", "print.html text", "search.json text"],
  );
});

test.each([
  [
    "for all the staff",
    { "site/hr/_defaults.yaml": "private: true" },
    /\/hr\/pay\/ was for hr, and would be for all/,
  ],
  ["for the parent folder's group", { "site/hr/_defaults.yaml": null }, /was for hr, and would be for acme/],
  ["moved to another group's folder", { "site/hr/pay.md": null, "site/new.md": "Pay" }, /\/new\/ was for hr/],
  ["for one more group", { "site/hr/_defaults.yaml": "private: [hr, acme]" }, undefined],
  ["for another group, by its own word", { "site/hr/pay.md": page("private: acme", "Pay") }, undefined],
])("the guard and a page of hr's that is now %s", async (_, changes, message) => {
  const files = { ...SITE, "site/_defaults.yaml": "private: acme" };
  const { deploy, said } = await deployable(files, {}, { access, guardAccess: true, verify: false });
  await deploy();
  expect(said).toContain("Access: google login, for example.com; groups acme, hr; 0 pages public, 2 private");
  if (message) expect(await textOf(deploy(changes))).toMatch(message);
  else await deploy(changes);
});

test("under a login for the whole site, the guard stops when the groups go, or when anyone is admitted beside them", async () => {
  const whole = { ...access, scope: "site", paths: { "/hr": "hr" } };
  const { deploy } = await deployable(
    { "site/index.md": "", "site/hr/pay.md": "" },
    {},
    { access: whole, guardAccess: true, verify: false },
  );
  await deploy();
  expect(await textOf(deploy({}, { access: { oauth, scope: "site" } }))).toMatch(/was for hr/);
  expect(await textOf(deploy({}, { access: { ...whole, oauth: { ...oauth, allow: "anyone" } } }))).toMatch(
    /anyone with an account/,
  );
});

test.each(["private", "site"])(
  "the check asks for a group's page as a user outside it (scope %s)",
  async (scope) => {
    const { fake, deploy, said, get } = await deployable(SITE, {}, { access: { ...PASSWORDS, scope } });
    await deploy();
    expect(said.at(-1)).toMatch(/^Deployed/);
    fake.tamper = (response) =>
      response.status === 403
        ? fake.handle({
            ...fake.visits.at(-1),
            headers: { authorization: [basic("ann:password").authorization] },
          })
        : undefined;
    expect(await textOf(deploy({ "site/hr/pay.md": "More" }))).toMatch(
      /to a user outside its groups.*put back/,
    );
    expect(get("/hr/pay/", basic("ann:password")).text).toContain("Pay");
  },
);
