import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { deployable, fakeNgrok, skipWaits } from "../../support/deploy.ts";
import { KEY } from "../../support/FakeNgrok.ts";
import { COMPANY, siteOf } from "../../support/readers.ts";
import { released } from "../../support/released.ts";
import { runs } from "../../support/runs.ts";
import { page } from "../../support/site.ts";

const SITE = {
  "site/index.html": "home",
  "site/team.html": page("private: true", "team"),
  "site/hr/_defaults.yaml": "private: hr",
  "site/hr/pay.html": "pay",
  "site/hr/leave.html": "leave",
};
const TO_STAFF = { "site/hr/pay.html": page("private: true", "pay") };
const MOVED_OUT = { "site/hr/pay.html": null, "site/wages.html": "pay" };

function dropComments(fake) {
  for (const endpoint of fake.endpoints)
    endpoint.traffic_policy = JSON.stringify(parse(endpoint.traffic_policy));
}

async function live(files, access, more = {}) {
  const made = await deployable(files, {}, { access, guardAccess: true, verify: false, ...more });
  await made.deploy();
  return made;
}

describe.each([
  ["private", {}],
  ["site", { shardBytes: 4000 }],
])("under scope: %s, with the comments gone", (scope, shape) => {
  const blind = async () => {
    const made = await live(SITE, { ...COMPANY, scope }, shape);
    dropComments(made.fake);
    made.fake.calls = [];
    return made;
  };

  test.each([TO_STAFF, MOVED_OUT])("%j stops", async (changes) => {
    const { deploy } = await blind();
    await expect(deploy(changes)).rejects.toThrow("without its comments");
    await deploy({}, {}, { widenAccess: true });
  });

  test.each([{ "site/hr/pay.html": "more pay" }, { "site/hr/new.html": "new" }, { "site/new.html": "new" }])(
    "%j, which can open nothing, goes through",
    async (changes) => {
      const { deploy, fake } = await blind();
      await deploy(changes);
      expect(fake.writes).not.toEqual([]);
    },
  );
});

test("an earlier release's policy with no comments stops at a moved page too", async () => {
  const { files, live } = JSON.parse(released("fourth/groups.json"));
  const { settings, endpoints } = live["packed, scope private"];
  const endpoint = { url: "https://site.example" };
  const { fake, deploy } = await deployable(
    files,
    {},
    { ...settings, endpoint, guardAccess: true, verify: false },
  );
  fake.add(endpoints[0]);
  dropComments(fake);
  await expect(deploy({ "site/hr/pay.html": null, "site/wages.html": "pay" })).rejects.toThrow(
    "Nothing was deployed",
  );
});

test("the guard goes by the record, and not by how the allow-list's CEL is spelt", async () => {
  const { fake, deploy } = await live(SITE, { ...COMPANY, scope: "private" });
  const [endpoint] = fake.endpoints;
  endpoint.traffic_policy = endpoint.traffic_policy.replaceAll(" ? ' ", "?' ").replaceAll("who", "reader");
  await expect(deploy(TO_STAFF)).rejects.toThrow("was for hr");
});

const place = fc.record({
  folder: fc.constantFrom("", "hr/", "blog/"),
  mark: fc.constantFrom(undefined, true, "hr", "acme"),
  text: fc.nat(2),
});
const layout = fc.array(place, { minLength: 3, maxLength: 3 });

test("whatever stops with the comments stops without them", async () => {
  let stopped = 0;
  const filesOf = (places) =>
    Object.fromEntries(
      places.map(({ folder, mark, text }, n) => [
        `site/${folder}${n}.html`,
        mark ? page(`private: ${mark}`, `text ${text}`) : `text ${text}`,
      ]),
    );
  const scopes = fc.constantFrom({ scope: "private" }, { scope: "site" }, { public: ["/blog/**"] });
  const property = fc.asyncProperty(layout, fc.nat(2), place, scopes, async (before, n, edit, scope) => {
    const { fake, deploy } = await live(
      { ...SITE, "site/blog/index.html": "", ...filesOf(before) },
      { ...COMPANY, ...scope },
    );
    const gone = Object.fromEntries(Object.keys(filesOf(before)).map((path) => [path, null]));
    const stops = (changes) =>
      deploy(changes, {}, { dryRun: true }).then(
        () => false,
        ({ message }) => message.includes("Nothing was deployed"),
      );
    if (await stops({ ...gone, ...filesOf(before.with(n, edit)) })) {
      stopped++;
      dropComments(fake);
      expect(await stops({})).toBe(true);
    }
    fake.stop();
  });
  await fc.assert(property, { numRuns: runs(120) });
  expect(stopped).toBeGreaterThan(2);
});

describe("with access.public", () => {
  const files = {
    ...SITE,
    "site/blog/a.html": "a",
    "site/blog/b.html": page("private: true", "b"),
    "site/guide.html": '<img src="/a.svg">',
    "public/a.svg": "<svg/>",
  };
  const access = { ...COMPANY, scope: "site", public: ["/blog/**"] };

  test("a new glob is its own consent, and a new page under an old one needs none", async () => {
    const { deploy, get, said } = await live(files, { ...access, public: [] });
    await deploy({}, { access: { ...access, public: ["/blog/**", "/guide/"] } });
    await deploy({ "site/blog/c.html": "c" }, { access: { ...access, public: ["/blog/**", "/guide/"] } });
    expect(["/blog/a/", "/blog/b/", "/blog/c/", "/a.svg"].map((url) => get(url).status)).toEqual([
      200, 302, 200, 200,
    ]);
    expect(said.join("\n")).toContain("on the whole site but for /blog/**, /guide/");
  });

  test.each([
    ["a mark is removed", { "site/blog/b.html": "b" }, access],
    [
      "a staff page moves in",
      { "site/guide.html": null, "site/blog/news.html": files["site/guide.html"] },
      access,
    ],
    [
      "a group's mark goes as the glob comes",
      { "site/hr/_defaults.yaml": null },
      { ...access, public: ["/hr/**"] },
    ],
    ["the site is no longer closed by default", {}, { ...COMPANY, scope: "private" }],
  ])("a deploy stops if %s", async (_, changes, after) => {
    const { deploy } = await live(files, access);
    await expect(deploy(changes, { access: after })).rejects.toThrow("Nothing was deployed");
  });
});

test("a first deploy with no login stops while only some notes say publish: true", async () => {
  skipWaits();
  const fake = await fakeNgrok();
  const ngrok = { apiKey: KEY, apiUrl: fake.apiUrl, endpoint: { url: fake.url }, verify: false };
  const files = { "a.md": page("publish: true"), "diary.md": "Dear" };
  await expect(siteOf("docs", files, { ngrok }).build()).rejects.toThrow(
    /Nothing was deployed.*publish: marked/,
  );
  expect(fake.writes).toEqual([]);
  await siteOf("docs", files, { ngrok, settings: { publish: "marked" } }).build();
  expect(fake.endpoints).toHaveLength(1);
});
