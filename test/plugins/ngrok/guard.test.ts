// A deploy never shows the site to more people by accident.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { standard } from "sitebuilder/plugins";
import { expect, test, vi } from "vitest";
import { deployable } from "../../support/deploy.ts";
import { ask } from "../../support/edge.ts";
import { runs } from "../../support/runs.ts";
import { page, problems } from "../../support/site.ts";

const PASSWORD = { basicAuth: { credentials: ["a:password"] } };
const STAFF = { oauth: { provider: "google", allow: { domains: ["example.com"] } } };
const ANYONE = { oauth: { provider: "google", allow: "anyone" } };
const GUARDED = { access: STAFF, guardAccess: true, verify: false };
const SITE = {
  "site/index.md": "Home",
  "site/hr/_defaults.yaml": "private: true",
  "site/hr/pay.md": "Pay [table](pay.csv)",
  "site/hr/pay.csv": "1,2",
  "site/hr/deep/leave.md": "Leave",
};
const STARTER = { build: { strictPrivacy: true }, plugins: () => standard({ cache: false, images: false }) };
const textOf = async (deploying) =>
  (await problems(deploying)).map(({ message, hint }) => `${message} ${hint}`).join("\n");

async function live(files = SITE, settings = GUARDED) {
  const made = await deployable(files, {}, settings, STARTER);
  await made.deploy();
  made.fake.calls = [];
  return made;
}

test.each([
  ["its defaults are deleted", { "site/hr/_defaults.yaml": null }, /3 private URLs public: .*\/hr\/pay\//],
  ["it moves", { "site/hr/deep/leave.md": null, "site/away.md": "Leave" }, /: \/away\/ /],
  ["it moves and changes", { "site/hr/deep/leave.md": null, "site/leave.md": "More leave" }, /: \/leave\/ /],
  ["its file moves", { "site/hr/pay.csv": null, "public/b.csv": "1,2" }, /: \/b\.csv /],
  [
    "it changes and gets a permalink",
    {
      "site/hr/_defaults.yaml": null,
      "site/hr/pay.md": null,
      "site/hr/deep/leave.md": page("permalink: /x/", "New"),
    },
    /: \/x\/ /,
  ],
])("a private page stays private when %s", async (_, changes, message) => {
  const { fake, deploy } = await live();
  expect(await textOf(deploy(changes))).toMatch(message);
  expect(await textOf(deploy({}, {}, { dryRun: true }))).toMatch(message);
  expect(fake.writes).toEqual([]);
  await deploy({}, {}, { widenAccess: true });
  expect(fake.writes).toHaveLength(1);
});

test("private: false is consent, for the page's files too, unless it was there all along", async () => {
  const { deploy, get } = await live({ ...SITE, "site/_defaults.yaml": "private: false" });
  expect(await textOf(deploy({ "site/hr/_defaults.yaml": null }))).toMatch(/3 private URLs/);
  await deploy({ "site/hr/_defaults.yaml": "private: false" });
  expect(["/hr/deep/leave/", "/hr/pay.csv"].map((url) => get(url).status)).toEqual([200, 200]);

  await deploy({
    "site/b.md": page("private: true", "[b](b.csv)"),
    "site/b.csv": "b",
    "site/_defaults.yaml": null,
  });
  expect(await textOf(deploy({ "site/index.md": "[b](b.csv)" }))).toMatch(/1 private URL public: \/b.csv/);
  await deploy({ "site/index.md": "Home", "site/b.md": page("private: false", "[b](b.csv)") });
  expect(get("/b.csv").status).toBe(200);
});

test("without guardAccess a page that opens is a warning, and a login that goes is still an error", async () => {
  const { deploy, said, get } = await live(SITE, { ...GUARDED, guardAccess: false });
  expect(await textOf(deploy({ "site/hr/_defaults.yaml": null }, { access: undefined }))).toMatch(
    /removes the login/,
  );
  await deploy();
  expect([said.join("\n"), get("/hr/pay/").status]).toEqual([
    expect.stringMatching(/makes 3 private URLs public/),
    200,
  ]);
});

const whole = (login) => ({ access: { ...login, scope: "site" } });
const OWN_LOGIN = {
  expressions: ["req.url.path.startsWith('/hr/')"],
  actions: [{ type: "basic-auth", config: PASSWORD.basicAuth }],
};
test.each([
  [whole(STAFF), {}, /whole live site.*make it public/],
  [whole(PASSWORD), { access: PASSWORD }, /whole live site/],
  [whole(STAFF), whole(ANYONE), /anyone with an account/],
  [whole(PASSWORD), whole(ANYONE), /anyone with an account/],
  [{ ...whole(STAFF), shardBytes: 9000 }, {}, /whole live site/],
  [{ rules: { on_http_request: [OWN_LOGIN] } }, {}, /removes the login.*\/hr\/pay\//],
  [{ ips: { allow: ["10.0.0.0/8"] } }, { guardAccess: true }, /only some IP addresses/],
  [{ ...whole(STAFF), pool: "blue" }, { pool: "green" }, /whole live site/],
  [
    { access: STAFF, proxy: { "/api/": { url: "https://a.internal", private: true } } },
    { ...GUARDED, proxy: { "/api/": "https://a.internal" } },
    /public: \/api\//,
  ],
])("a login never goes unasked: %#", async (before, after, message) => {
  const files = { "site/index.md": page("private: false", "Home"), "site/hr/pay.md": "Pay" };
  const { fake, deploy } = await deployable(files, {}, { verify: false });
  await deploy({}, before);
  fake.calls = [];
  expect([await textOf(deploy({}, after)), fake.writes]).toEqual([expect.stringMatching(message), []]);
});

test("more names on the list, another kind of login, and a deleted private page need no consent", async () => {
  const { deploy, said } = await live();
  const allow = { domains: ["example.com"], emails: ["Ann@example.org"] };
  await deploy({}, { access: { oauth: { provider: "google", allow } } });
  expect(said.filter((line) => line.startsWith("Access")).slice(-2)).toEqual([
    "Access until now: google login, for example.com; 1 page public, 2 private",
    "Access: google login, for ann@example.org, example.com; 1 page public, 2 private",
  ]);
  await deploy({}, { access: PASSWORD });
  await deploy({ "site/hr/pay.md": null, "site/hr/deep/leave.md": null, "site/new.md": "New" });
  expect(said.at(-1)).toMatch(/^Uploaded/);
});

test("the job's summary says who may see the site, and that a deploy stopped, and names no private page", async () => {
  const { deploy, root } = await live();
  vi.stubEnv("GITHUB_STEP_SUMMARY", join(root, "summary.md"));
  await problems(deploy({ "site/hr/_defaults.yaml": null }));
  const summary = readFileSync(join(root, "summary.md"), "utf8");
  expect(summary).toMatch(/Nothing was deployed.*1 page public, 2 private.*3 pages public, 0 private/s);
  expect(summary).not.toMatch(/pay/);
});

test("a policy that ngrok has laid out anew, with no comments, is still read", async () => {
  const { fake, deploy } = await live();
  const { parse } = await import("yaml");
  fake.endpoints[0].traffic_policy = JSON.stringify(parse(fake.endpoints[0].traffic_policy));
  expect(await textOf(deploy({ "site/hr/_defaults.yaml": null }))).toMatch(/3 private URLs/);
});

const RELEASED = JSON.parse(readFileSync(new URL("../../released/logins.json", import.meta.url), "utf8"));
test.each(Object.keys(RELEASED))("an endpoint of the %s is guarded", async (name) => {
  const endpoint = { url: "https://site.example" };
  const files = { "site/index.html": "home", "site/hr/pay.html": "pay" };
  const { fake, deploy } = await deployable(files, {}, { ...GUARDED, endpoint });
  for (const stored of RELEASED[name]) fake.add({ ...stored, id: `old_${stored.id}` });
  const isWhole = name.includes("whole");
  expect(await textOf(deploy())).toMatch(isWhole ? /whole live site/ : /1 private URL public: \/hr\/pay\//);
  expect(await textOf(deploy({ "site/hr/pay.html": null, "site/pay.html": "pay" }))).toMatch(/public/);
  const access = { ...STAFF, scope: isWhole ? "site" : "private" };
  const secret = { "site/pay.html": page("private: true", "pay") };
  expect(await textOf(deploy(secret, { access: { ...access, ...ANYONE } }))).toMatch(
    /anyone with an account/,
  );
  await deploy({}, { access });
});

const step = fc.record({
  slot: fc.nat(2),
  folder: fc.constantFrom("", "a/", "b/", "a/c/"),
  own: fc.constantFrom(undefined, undefined, true, false),
  defaults: fc.dictionary(fc.constantFrom("a/", "b/", "a/c/"), fc.constantFrom(true, true, false, null), {
    maxKeys: 1,
  }),
  login: fc.constantFrom("setting", "setting", "setting", "flag", "variable", "nothing"),
  shards: fc.boolean(),
  widens: fc.constantFrom(false, false, false, false, true),
});

test("no sequence of edits, flags and environments opens a private page without consent", async () => {
  const outcomes = { stopped: 0, consented: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), async (steps) => {
    const slots = ["a/", "b/", "a/c/"].map((folder) => ({ folder }));
    const folders = { "a/": true, "b/": true };
    const { fake, deploy } = await deployable(
      {},
      {},
      { guardAccess: true, verify: false },
      { build: STARTER.build },
    );
    const urls = ["", "a/", "b/", "a/c/"].flatMap((folder) =>
      [0, 1, 2].flatMap((n) => [`/${folder}${n}/`, `/${folder}${n}/f.txt`]),
    );
    let files = {};
    let hidden = [];
    for (const { slot, folder, own, defaults, login, shards, widens } of [
      { ...steps[0], login: "setting" },
      ...steps,
    ]) {
      slots[slot] = { folder, own };
      Object.assign(folders, defaults);
      const gone = Object.fromEntries(Object.keys(files).map((path) => [path, null]));
      files = { "site/index.md": "Home" };
      for (const [path, value] of Object.entries(folders))
        if (value !== null) files[`site/${path}_defaults.yaml`] = `private: ${value}`;
      for (const [n, { folder, own }] of slots.entries()) {
        files[`site/${folder}${n}/index.md`] = page(
          own === undefined ? "title: Page" : `private: ${own}`,
          `canary${n} [f](f.txt) ${"x".repeat(2000)}`,
        );
        files[`site/${folder}${n}/f.txt`] = `canary${n}`;
      }
      vi.stubEnv("SITEBUILDER_PASSWORD", login === "variable" ? "a password" : undefined);
      const flags = {
        widenAccess: widens,
        ...(login === "flag" && { oauth: "google", allow: ["example.com"] }),
      };
      const settings = {
        access: login === "setting" ? PASSWORD : undefined,
        shardBytes: shards ? 8000 : undefined,
      };
      const isDeployed = await deploy({ ...gone, ...files }, settings, flags).then(
        () => true,
        (error) => {
          expect(error.message).toMatch(/Nothing was deployed|has no access setting/);
          outcomes.stopped += Number(error.message.includes("Nothing"));
        },
      );

      const seen = urls.map((url) => ask(fake, url).text).join();
      const saysPublic = ({ folder, own }) =>
        (own ?? folders[folder] ?? (folder === "a/c/" ? folders["a/"] : null)) === false;
      for (const n of hidden.filter((n) => seen.includes(`canary${n}`))) {
        expect(isDeployed && (widens || saysPublic(slots[n])), `page ${n} opened`).toBe(true);
        outcomes.consented++;
      }
      hidden = [0, 1, 2].filter((n) => !seen.includes(`canary${n}`));
    }
    fake.stop();
  });
  await fc.assert(property, { numRuns: runs(15), endOnFailure: true });
  expect(Math.min(outcomes.stopped, outcomes.consented)).toBeGreaterThan(2);
}, 600_000);
