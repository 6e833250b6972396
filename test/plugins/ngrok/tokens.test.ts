import { hash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { access as describeAccess } from "../../../plugins/ngrok/commands.ts";
import { rulesOf } from "../../../plugins/ngrok/spec/Policy.ts";
import { deployable } from "../../support/deploy.ts";
import { ask, open, READINGS } from "../../support/edge.ts";
import { COMPANY, siteOf } from "../../support/readers.ts";
import { page, problems } from "../../support/site.ts";

const bearing = (token) => ({ authorization: `Bearer ${token}` });
const tokenFor = (token, reads?) => ({ sha256: hash("sha256", token), reads });
const tokens = { bot: tokenFor("sb_staff"), payroll: tokenFor("made by hand", ["hr"]) };
const FILES = {
  "open.md": "# Open",
  "staff.md": page("private: true", "# Staff\n\nHello ${actions.ngrok.oauth.identity.email}!"),
  "hr/pay.md": page("private: hr", "# Pay"),
  "acme.md": page("private: acme", "# Acme"),
};
const PASSWORDS = {
  basicAuth: { credentials: ["ann:password1"] },
  groups: { hr: { users: ["ann"] }, acme: { users: ["ann"] } },
};

describe.each([
  ["OAuth", "rules", "private", COMPANY, 403],
  ["OAuth", "packed", "site", COMPANY, 401],
  ["a password", "packed", "site", PASSWORDS, 403],
])("beside %s, in %s, with scope %s", (_, layout, scope, login, refusal) => {
  const built = () =>
    siteOf("project", FILES, {
      access: { ...login, scope, tokens, public: scope === "site" ? ["/open/"] : [] },
      ngrok: { layout },
      settings: { markdownTwins: true },
    }).build();

  test("a token reads what its audience may, a wrong one gets 401, and neither needs the login's variables", async () => {
    const made = await built();
    for (const reading of [READINGS[0], READINGS.at(-1)]) {
      const get = open(made.policy(), { signedOut: true, reading });
      const statuses = (token) =>
        ["/staff/", "/hr/pay/", "/hr/pay.md", "/acme/", "/your-sections/"].map(
          (url) => get(url, bearing(token)).status,
        );
      expect(statuses("sb_staff")).toEqual([200, refusal, refusal, refusal, 200]);
      expect(statuses("made by hand")).toEqual([refusal, 200, 200, refusal, 200]);
      for (const wrong of ["sb_wrong", "x", "", tokens.bot.sha256])
        expect(statuses(wrong)).toEqual(Array(5).fill(401));
      expect([get("/open/").status, get("/staff/", bearing("sb_staff")).text]).toEqual([
        200,
        expect.stringContaining("Hello !"),
      ]);
      expect(get("/your-sections/", bearing("made by hand")).text).toMatch(/^(?!.*(Staff|Acme)<).*>Pay</s);
    }
    if (layout === "packed") expect(rulesOf(parse(made.policy())).length).toBeLessThanOrEqual(5);
  });

  test("/llms.txt lists for each token the pages that it may read", async () => {
    const made = await built();
    const get = made.as("nobody");
    const listed = (token) => get("/llms.txt", bearing(token)).text.match(/(?<=\[)(Staff|Pay|Acme)(?=\])/g);
    expect([listed("sb_staff"), listed("made by hand")]).toEqual([["Staff"], ["Pay"]]);
    expect(get("/hr/llms.txt", bearing("made by hand")).text).toContain("/hr/pay.md)");
    expect(made.seenBy("nobody") + JSON.stringify(made.written())).not.toMatch(/\bPay\b/);
  });
});

test("people are refused as before, and a proxy keeps its own bearer tokens", async () => {
  const proxy = { "/api/": { url: "https://api.internal", private: true } };
  const made = await siteOf("project", FILES, {
    access: { ...COMPANY, scope: "site", tokens },
    ngrok: { proxy },
  }).build();
  expect(["/staff/", "/hr/pay/", "/acme/"].map(made.readersOf)).toEqual([
    ["staff", "hr"],
    ["hr"],
    ["client"],
  ]);
  const asked = [
    ["staff", "theirs"],
    ["nobody", "theirs"],
    ["nobody", "sb_staff"],
    ["nobody", "made by hand"],
  ];
  expect(asked.map(([who, token]) => made.as(who)("/api/a", bearing(token)).status)).toEqual([
    503, 302, 503, 403,
  ]);
});

test("access names the tokens, and says what one may read", async () => {
  const { builder } = siteOf("project", FILES, { access: { ...COMPANY, scope: "site", tokens } });
  builder.flags.command = "access";
  expect((await describeAccess(builder, undefined, false)).join("\n")).toContain(
    "The token payroll is in hr",
  );
  expect((await describeAccess(builder, "payroll", false)).join("\n")).toMatch(/^(?!.*\/staff\/).*\/hr\//s);
});

test.each([
  [{ tokens: { bot: { sha256: "sb_theTokenItself" } } }, {}, /^(?!.*theTokenItself).*64 hexadecimal/],
  [{ tokens: { bot: tokenFor("a", "hrr") } }, {}, /tokens.bot.reads: there is no group "hrr"/],
  [{ session: { max: "1 week" } }, {}, /must be a time/],
  [{ ...PASSWORDS, oauth: undefined, deny: { emails: ["a@example.com"] } }, {}, /tells no email address/],
  [
    { tokens },
    {
      rules: {
        on_http_request: [
          { expressions: ["actions.ngrok.oauth.identity.email == ''"], actions: [{ type: "deny" }] },
        ],
      },
    },
    /a request with a token has not/,
  ],
])("%j is refused", async (access, ngrok, message) => {
  const made = siteOf("project", FILES, { access: { ...COMPANY, scope: "site", ...access }, ngrok });
  expect(await problems(made.build())).toMatchObject([{ message: expect.stringMatching(message) }]);
});

describe("a deploy's own tokens", () => {
  const SITE = { "site/index.html": "one", "site/hr.html": page("private: hr", "pay") };
  const access = { ...COMPANY, scope: "site" };
  const usedAt = (fake) => [...new Set(fake.visits.flatMap(({ headers }) => headers.authorization ?? []))];

  test("verify a site behind OAuth on the free plan, and last for one version", async () => {
    const { deploy, fake, said, get } = await deployable(SITE, { free: true }, { access });
    await deploy();
    const [all, other] = usedAt(fake);
    expect([said.at(-1), get("/hr/", { authorization: all }).text]).toEqual([
      `Deployed to ${fake.url}`,
      "pay",
    ]);
    expect(get("/hr/", { authorization: other }).status).toBe(403);
    expect(JSON.stringify([fake.endpoints, said])).not.toContain(all.slice(7));

    fake.calls = [];
    await deploy();
    expect([fake.writes, said.at(-1)]).toEqual([[], expect.stringMatching(/^No changes:/)]);
    await deploy({ "site/index.html": "two" });
    expect(get("/", { authorization: all }).status).toBe(302);
  });

  test.each([
    [
      "other bytes",
      (response) =>
        String(response.body) === "more pay" ? { ...response, body: Buffer.from("x") } : undefined,
    ],
    [
      "outside its groups",
      (response) => (response.status === 403 ? { ...response, status: 200 } : undefined),
    ],
  ])("notice %s, and the deploy is undone", async (message, tamper) => {
    const { deploy, fake } = await deployable(SITE, {}, { access });
    await deploy();
    const before = fake.endpoints[0].traffic_policy;
    fake.tamper = tamper;
    await expect(deploy({ "site/hr.html": page("private: hr", "more pay") })).rejects.toThrow(message);
    expect(fake.endpoints[0].traffic_policy).toBe(before);
  });

  test("wait while the old version sends them to the login", async () => {
    const { deploy, fake, said } = await deployable(SITE, {}, { access });
    fake.tamper = () =>
      fake.visits.length < 7
        ? { status: 302, headers: { location: ["/ngrok/login"] }, body: Buffer.of() }
        : undefined;
    await deploy();
    expect(said.at(-1)).toMatch(/^Deployed/);
  });

  test("open no proxy, and no rule of the author's that forwards", async () => {
    const forward = {
      expressions: ["req.url.path == '/eu'"],
      actions: [{ type: "forward-internal", config: { url: "https://api.internal" } }],
    };
    const rewrite = { actions: [{ type: "url-rewrite", config: { from: "/v1/", to: "/api/" } }] };
    const own = {
      access,
      proxy: { "/api/": "https://api.internal" },
      rules: { on_http_request: [forward, rewrite] },
    };
    const { deploy, fake } = await deployable(SITE, {}, own);
    fake.add({
      url: "https://api.internal",
      traffic_policy: "on_http_request: [{ actions: [{ type: deny, config: { status_code: 418 } }] }]",
    });
    await deploy();
    expect(
      ["/api/a", "/eu", "/v1/a"].map((url) => ask(fake, url, { authorization: usedAt(fake)[0] }).status),
    ).toEqual([302, 404, 404]);
  });
});
