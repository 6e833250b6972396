import { describe, expect, test, vi } from "vitest";
import { deployable } from "../../support/deploy.ts";
import { COMPANY, siteOf } from "../../support/readers.ts";
import { page } from "../../support/site.ts";

const SITE = {
  "site/index.html": "one",
  "site/hr/_defaults.yaml": "private: hr",
  "site/hr/pay.html": "pay",
  "public/staff.csv": "names",
};
const withHr = (emails, more = {}) => ({
  access: { oauth: COMPANY.oauth, scope: "site", groups: { hr: { emails } }, ...more },
});
const [ANN, BO] = ["ann@example.com", "bo@example.com"];
const token = (digit) => ({ tokens: { bot: { sha256: digit.repeat(64), reads: "hr" } } });

async function live(own = withHr([ANN])) {
  const made = await deployable(SITE);
  await made.deploy({}, own);
  const news = async (own, flags = {}) => {
    made.said.length = 0;
    await made.deploy({}, own, flags);
    return made.said.filter((line) => /^(Joins|Leaves|The lists)/.test(line));
  };
  return { ...made, news };
}

test("a deploy says who joins and who leaves, and marks an address from outside", async () => {
  const { news } = await live(withHr([ANN, BO], token("a")));
  expect(await news(withHr([ANN, BO], token("a")))).toEqual([]);
  expect(await news(withHr([ANN, "dan@exampel.com"], { ...token("b"), deny: { emails: [BO] } }))).toEqual([
    `Joins the deny list: ${BO}`,
    "Joins hr: dan@exampel.com (outside the allowed domains), token bot",
    `Leaves hr: ${BO}, token bot`,
  ]);
  expect(await news(withHr([ANN, BO]), { dryRun: true })).toEqual([
    `Leaves the deny list: ${BO}`,
    `Joins hr: ${BO}`,
    "Leaves hr: dan@exampel.com, token bot",
  ]);
});

test("in CI it only counts them", async () => {
  const { news, said } = await live();
  vi.stubEnv("CI", "true");
  const oauth = { provider: "google", allow: { domains: ["example.com"], emails: ["eve@other.example"] } };
  expect(await news(withHr([BO, "dan@exampel.com"], { ...token("a"), oauth }))).toEqual([
    "Joins the allow-list: 1 person (1 outside the allowed domains)",
    "Joins hr: 2 people, 1 token (1 outside the allowed domains)",
    "Leaves hr: 1 person",
  ]);
  expect(said.join()).not.toContain("@");
});

test("it says so if the live policy has lost its record of the members", async () => {
  const { news, fake } = await live({ ...withHr([ANN, BO]), verify: false });
  const [endpoint] = fake.endpoints;
  endpoint.traffic_policy = endpoint.traffic_policy.replace(/^#.*\n/gm, "");
  expect(await news(withHr([ANN]))).toEqual([expect.stringMatching(/^The lists of people have changed/)]);
});

test.each([
  ["groups", COMPANY, []],
  ["a domain", { oauth: COMPANY.oauth }, ["staff"]],
  ["anyone", { oauth: { provider: "google", allow: "anyone" } }, ["stranger", "staff", "client"]],
])("deny wins over %s", async (_, login, readers) => {
  const access = { ...login, scope: "private", deny: { emails: ["Ann@Example.com"] } };
  const files = { "a.md": page(`private: ${login.groups ? "hr" : true}`), "b.md": "" };
  const made = await siteOf("project", files, { access }).build();
  expect([made.readersOf("/a/"), made.as("hr")("/b/").status]).toEqual([readers, 200]);
});

test.each([
  [{ oauth: COMPANY.oauth }, /max_session_duration: "168h"/],
  [
    { oauth: COMPANY.oauth, session: { max: "2d", idle: "1h" } },
    /duration: "48h"\s+idle_session_timeout: "1h"/,
  ],
  [
    {
      oidc: { issuerUrl: "https://id.example.com", allow: "anyone" },
      session: { idle: "1h", refresh: "10m" },
    },
    /idle_session_duration: "1h"\s+userinfo_refresh_interval: "10m"/,
  ],
])("sessions of %j", async (login, config) => {
  expect((await siteOf("dir", { "index.html": "" }, { access: login }).build()).policy()).toMatch(config);
});

describe("a preview", () => {
  const LIVE = "https://live.example.com";
  async function preview(changes, own = withHr([ANN]), previewOf = LIVE) {
    const { deploy, fake, said } = await live();
    fake.endpoints[0].url = LIVE;
    const error = await deploy(changes, own, { previewOf }).catch((error) => error);
    expect(fake.endpoints).toHaveLength(error.problems ? 1 : 2);
    return error.message ?? said.at(-1);
  }

  test("of an edit and a new page is deployed", async () => {
    expect(await preview({ "site/hr/pay.html": "more", "site/new.html": "new" })).toMatch(/^Deployed/);
  });

  test.each([
    ["deletes a folder's mark", { "site/hr/_defaults.yaml": null }, undefined, /to more people/],
    [
      "gives a page to another group",
      { "site/hr/pay.html": page("private: acme", "pay") },
      withHr([ANN], { groups: { hr: { emails: [ANN] }, acme: { emails: [ANN] } } }),
      /to more people/,
    ],
    ["opens a page by a glob", {}, withHr([ANN], { public: ["/"] }), /private URL public/],
    ["opens a file by a glob", {}, withHr([ANN], { public: ["/staff.csv"] }), /public: \/staff.csv/],
    ["adds a member", {}, withHr([ANN, BO]), /would let in someone/],
    ["adds a token", {}, withHr([ANN], token("a")), /would let in someone/],
    ["has no login", { "site/hr/_defaults.yaml": null }, {}, /would make it public/],
  ])("that %s stops", async (_, changes, own, message) => {
    expect(await preview(changes, own)).toMatch(message);
  });

  test("of a site that is not there, or at the live site's own address, stops", async () => {
    expect(await preview({}, undefined, "https://typo.example.com")).toMatch(/has no site at/);
    expect(await preview({}, { endpoint: { url: LIVE } })).toMatch(/live site's own address/);
  });
});

test("a page for those who are turned away needs no title to name the account", async () => {
  const files = { "../includes/denied.eta": "<p>You are <b data-account></b></p>", "a.md": "" };
  const made = await siteOf("project", files, { access: { ...COMPANY, scope: "site" } }).build();
  expect(made.as("stranger")("/a/").text).toContain("<b data-account>eve@other.example</b>");
});
