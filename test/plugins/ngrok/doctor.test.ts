import { SiteBuilder } from "sitebuilder";
import { NgrokPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { doctor } from "../../../plugins/ngrok/commands.ts";
import { deployable } from "../../support/deploy.ts";
import { KEY, refusal } from "../../support/FakeNgrok.ts";
import { problems } from "../../support/site.ts";

const SITE = Object.fromEntries(
  Array.from({ length: 20 }, (_, n) => [`site/${n}.html`, "unpublished".repeat(500)]),
);

async function patient(account, files = SITE) {
  const made = await deployable(files, account);
  const stop = new AbortController();
  const examine = async (url?, own = {}) => {
    const builder = new SiteBuilder({ src: `${made.root}/src` }).use(
      new NgrokPlugin({ ...made.options, ...own }),
    );
    builder.flags = { command: "doctor" };
    const lines = [];
    made.fake.calls = [];
    try {
      await doctor(builder, url, stop.signal, { info: (line) => lines.push(line.replace(/ {2,}/, ": ")) });
    } finally {
      expect([made.fake.calls.length <= 30, lines.join().includes(KEY)]).toEqual([true, false]);
    }
    return lines.join("\n");
  };
  return { ...made, examine, stop };
}

test("on the free plan, before a first deploy, it finds the limits, publishes nothing and leaves nothing", async () => {
  const { fake, examine, get } = await patient({ free: true });
  fake.fault = () => void (fake.endpoints.length && expect(get("/1/").status).toBe(404));
  const table = await examine();
  for (const row of [
    "Internal endpoints: refused",
    "Rules in a policy: 5\n",
    "policy: taken: packed",
    "Binary bodies: come back right",
    "Encoded paths: come back right",
    "redirect: refused",
    "set-vars: taken",
    'layout: "packed"',
  ])
    expect(table).toContain(row);
  expect(fake.endpoints).toEqual([]);
});

test("beside a live site it never writes to that, says what it could not try, and finds a size", async () => {
  const { fake, deploy, examine } = await patient({ maxRules: 17 });
  await deploy();
  const before = structuredClone(fake.endpoints);
  fake.maxBytes = 30_000;
  expect(await examine()).toMatch(
    /not tried: pass --url.*Rules in a policy: 17\n.*Escapes: not tried.*shardBytes: \d+/s,
  );
  expect([fake.endpoints, fake.writes.filter(({ path }) => path.endsWith(before[0].id))]).toEqual([
    before,
    [],
  ]);
});

test("it notices an edge that spoils binary bodies, on a URL given to it", async () => {
  const { fake, examine } = await patient({});
  fake.tamper = (response) => ({ ...response, body: Buffer.from(response.body.toString()) });
  expect(await examine(fake.url, { endpoint: { url: "a.example.com" } })).toMatch(
    /Domain: on this.*Binary bodies: wrong.*Escapes: come back right.*assetOriginBytes: 0/s,
  );
});

test("stopped, or failed, at any call, it removes what it made", async () => {
  for (const at of [1, 2, 3, 4, 7]) {
    const { fake, examine, stop } = await patient({});
    fake.fault = () => void (fake.calls.length === at && stop.abort());
    expect([await examine(), fake.endpoints]).toEqual([expect.stringContaining("not tried"), []]);
  }
  const { fake, examine } = await patient({});
  fake.fault = ({ method }) => method === "PATCH" && refusal(1, "down", 500);
  await problems(examine());
  expect(fake.endpoints).toEqual([]);
});

test("what a killed run left is removed by the next, and does not block a deploy", async () => {
  const { fake, examine, deploy, get } = await patient({});
  for (const next of [examine, deploy]) {
    fake.fault = ({ method }) => method === "DELETE" && { status: 204 };
    await examine();
    expect(fake.endpoints).toHaveLength(2);
    fake.fault = () => undefined;
    await next();
    if (next === examine) expect(fake.endpoints).toEqual([]);
  }
  expect(get("/1/").status).toBe(200);
});

test("it tries actions as a deploy writes them, and ends with a block that holds no secret or address", async () => {
  const { fake, examine } = await patient({});
  const text = await examine(undefined, { access: { basicAuth: { credentials: ["a:hunter22"] } } });
  for (const type of ["set-vars", "redirect", "basic-auth", "oauth", "rate-limit", "compress-response"]) {
    expect(text).toContain(`Action ${type}: taken`);
    expect(fake.writes.slice(-8).some(({ body }) => body.traffic_policy?.includes(`type: "${type}"`))).toBe(
      true,
    );
  }
  expect(text.split("For a bug report:")[1]).toMatch(
    /^(?!.*(hunter22|127\.0))\n```\nSiteBuilder \d.*login basicAuth.*```$/s,
  );
});

test("a site with an on_tcp_connect rule passes, before its first deploy and beside it", async () => {
  const { deploy, examine } = await patient({});
  const own = {
    rules: {
      on_tcp_connect: [{ expressions: ["conn.client_ip == '203.0.113.1'"], actions: [{ type: "deny" }] }],
    },
  };
  expect(await examine(undefined, own)).toMatch(/policy: taken: rules/);
  await deploy({}, own);
  expect(await examine(undefined, own)).toMatch(/policy: taken: rules.*on_tcp_connect rules: not tried/s);
});

test("it finds out whether ngrok keeps a policy's comments", async () => {
  const { fake, examine } = await patient({}, { "site/index.html": "Home" });
  expect(await examine()).toContain("Comments in a policy: kept");
  fake.hold = async () => {
    for (const endpoint of fake.endpoints)
      endpoint.traffic_policy = endpoint.traffic_policy.replace(/^#.*\n/gm, "");
  };
  expect(await examine()).toContain("Comments in a policy: dropped");
});
