import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { clock } from "../../../plugins/ngrok/deploy/http.ts";
import { originOf } from "../../../plugins/ngrok/settings/target.ts";
import { deployable } from "../../support/deploy.ts";
import { KEY, listen, refusal } from "../../support/FakeNgrok.ts";
import { binary, page, problems } from "../../support/site.ts";

const SITE = { "site/index.html": "one", "site/a.html": "a", "site/b.html": "b" };
const EDIT = { "site/index.html": "two" };
const FOREIGN = "on_http_request: [{ actions: [{ type: deny }] }]";
const textOf = async (deploy) =>
  (await problems(deploy)).map(({ message, hint }) => `${message}\n${hint}`).join("\n");

test("a deploy creates, then updates, says what changes, and writes nothing when nothing does", async () => {
  const { fake, deploy, get, said } = await deployable(SITE);
  await deploy();
  expect([get("/").text, said.at(-1)]).toEqual(["one", `Deployed to ${fake.url}`]);
  await deploy({ ...EDIT, "site/a.html": null, "site/c.html": "c" });
  expect(said.join("\n")).toContain("Routes: 1 added, 1 changed, 1 removed\n  + /c/\n  ~ /\n  - /a/");
  await deploy();
  expect([get("/").text, fake.writes.map(({ method }) => method), said.at(-1)]).toEqual([
    "two",
    ["POST", "PATCH"],
    expect.stringMatching(/No changes/),
  ]);
});

test("nothing is written when the service has only laid our policy out anew", async () => {
  const { fake, deploy } = await deployable(SITE);
  await deploy();
  fake.endpoints[0].traffic_policy = JSON.stringify(parse(fake.endpoints[0].traffic_policy));
  await deploy();
  expect(fake.writes).toHaveLength(1);
});

test("a dry run only reads, and GitHub Actions gets a summary", async () => {
  const { fake, root, deploy } = await deployable({ "site/<b>.md": "" });
  vi.stubEnv("GITHUB_STEP_SUMMARY", join(root, "summary.md"));
  await deploy({}, {}, { dryRun: true });
  expect(fake.writes).toEqual([]);
  await deploy();
  expect(readFileSync(join(root, "summary.md"), "utf8")).toMatch(
    new RegExp(`Dry run.*Deployed to ${fake.url}.*\\+ /&lt;b&gt;/`, "s"),
  );
});

test("the endpoint is found on any page of the list, however its URL is spelled", async () => {
  const { fake, deploy } = await deployable(SITE, {}, { verify: false });
  for (let n = 0; n < 250; n++) fake.add({ url: `https://${n}.example` });
  await deploy({}, { endpoint: { url: "Site.Example" } });
  fake.endpoints.at(-1).url = "https://SITE.example:443/";
  await deploy(EDIT, { endpoint: { url: "https://site.example/" } });
  expect(fake.writes.map(({ method, body }) => [method, body.url])).toEqual([
    ["POST", "https://site.example"],
    ["PATCH", undefined],
  ]);
  expect(["https://a.example/blog", "https://u:p@a.example", "tcp://a.example:1", KEY].map(originOf)).toEqual(
    Array(4).fill(undefined),
  );
});

test("on the free plan, auto falls back to packed, says so, and remembers", async () => {
  const { fake, options, deploy, get, said } = await deployable(SITE, { free: true });
  await deploy();
  expect(said.filter((line) => line.includes("ERR_NGROK_2264"))).toHaveLength(1);
  await deploy(EDIT);
  expect([get("/").text, fake.writes.map(({ method }) => method)]).toEqual([
    "two",
    ["POST", "POST", "PATCH"],
  ]);
  expect(readFileSync(options.policyFile, "utf8")).toBe(fake.endpoints[0].traffic_policy);
  expect(await textOf(deploy({}, { layout: "rules" }))).toMatch(/ERR_NGROK_2264.*--layout packed/s);
});

test("what format 1 stored on an endpoint is still read", async () => {
  const { fake, deploy, said } = await deployable(SITE);
  const traffic_policy = `${FOREIGN}\n# SiteBuilder routes, format 1\n# 0123abcd /\n# 0123abcd /caf%C3%A9/\n`;
  fake.add({ url: fake.url, traffic_policy, metadata: '{"sitebuilder":1,"role":"site","layout":"packed"}' });
  await deploy();
  expect(said.join("\n")).toMatch(/~ \/\n {2}- \/café\/.*packed layout/s);
});

describe("an endpoint that is not ours", () => {
  test("is left alone, unless adopted, and then its policy is saved first", async () => {
    const { fake, root, deploy, get } = await deployable(SITE);
    fake.add({ url: fake.url, traffic_policy: FOREIGN });
    expect([await textOf(deploy()), fake.writes]).toEqual([expect.stringContaining("--adopt"), []]);
    let saved = [];
    fake.fault = ({ method }) => {
      if (method === "PATCH") saved = readdirSync(root).filter((name) => name.startsWith("adopted"));
    };
    await deploy({}, {}, { adopt: true });
    expect([get("/").text, saved.map((name) => readFileSync(join(root, name), "utf8"))]).toEqual([
      "one",
      [FOREIGN],
    ]);
  });

  test.each([
    [{ type: "ephemeral" }, /agent is serving/],
    [{ metadata: '{"sitebuilder":2}' }, /newer SiteBuilder/],
  ])("can't be adopted when it has %j", async (fields, pattern) => {
    const { fake, deploy } = await deployable(SITE);
    fake.add({ url: fake.url, ...fields });
    expect([await textOf(deploy({}, {}, { adopt: true })), fake.writes]).toEqual([
      expect.stringMatching(pattern),
      [],
    ]);
  });
});

describe("faults", () => {
  test("a lasting fault from any call on fails, after backing off, and leaves the site as it was", async () => {
    for (let from = 1; from <= 3; from++) {
      const { fake, deploy, get, waits } = await deployable(SITE);
      await deploy();
      fake.calls = [];
      fake.fault = () => (fake.calls.length >= from ? { status: 503, body: "<html>" } : undefined);
      expect(await textOf(deploy(EDIT))).toMatch(/status 503.*not the ngrok API's JSON.*proxy/s);
      expect([get("/").text, waits.slice(0, 4)]).toEqual(["one", [500, 1000, 2000, 4000]]);
    }
  });

  test("Retry-After is honoured, as seconds or as a date", async () => {
    const { fake, deploy, waits } = await deployable(SITE);
    const after = [() => "7", () => new Date(clock.now() + 9000).toUTCString()];
    fake.fault = () =>
      after.length && { ...refusal(226, "slow", 429), headers: { "retry-after": after.shift()() } };
    await deploy();
    expect(waits).toEqual([7000, 9000]);
  });

  test.each([
    201, 202, 203, 206, 207, 208, 226, 812, 2207, 2212, 2218, 2221, 2224, 2235, 2239, 2256, 2263, 2264, 2265,
    18006, 18009, 18010, 18016, 18017, 18021,
  ])("ERR_NGROK_%i gets advice, its code and its operation, and no secret", async (code) => {
    const { fake, deploy, said } = await deployable({ ...SITE, "site/c.md": page("private: true") });
    fake.fault = ({ method }) => method === "POST" && refusal(code, `about ${KEY} and hunter2hunter2`);
    const text = await textOf(deploy({}, { access: { basicAuth: { credentials: ["a:hunter2hunter2"] } } }));
    expect(text).toContain(`ERR_NGROK_${code}, operation op_123`);
    expect(text + said).not.toMatch(new RegExp(`${KEY}|hunter2|look the code up`));
  });

  test("a refusal for size names the heaviest files and the ways out", async () => {
    const { deploy } = await deployable({ ...SITE, "public/big.pdf": binary(50_000) }, { maxBytes: 20_000 });
    expect(await textOf(deploy())).toMatch(/assetOrigin.*shardBytes.*\/big\.pdf \(50\.0 kB\)/s);
  });

  test("the key follows neither a redirect nor a next page to another origin, nor goes over plain HTTP", async () => {
    const { fake, deploy } = await deployable(SITE);
    const visit = vi.fn((_, out) => out.end("{}"));
    const other = await listen(visit);
    onTestFinished(other.close);
    for (const fault of [
      { status: 307, headers: { location: other.url } },
      { status: 200, body: { endpoints: [], next_page_uri: other.url } },
    ]) {
      fake.fault = () => fault;
      expect(await textOf(deploy())).toMatch(/redirected|another host/);
    }
    expect(visit).not.toHaveBeenCalled();
    const send = vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("not sent"));
    expect(await textOf(deploy({}, { apiUrl: "http://api.invalid" }))).toMatch(/loopback only/);
    expect(send).not.toHaveBeenCalled();
  });
});

describe("verification", () => {
  const spoil = (target, change) => (response, request) =>
    request.target === target ? { ...response, ...change } : undefined;

  test.each([
    ["other bytes", "/", { body: Buffer.from("tw0") }],
    ["a mangled binary body that did not change", "/z.bin", { body: Buffer.from("?") }],
    ["a mangled escape", "/z.txt", { body: Buffer.from("\\") }],
    ["a path that does not match", "/z%C3%A9/", { status: 404, headers: {} }],
  ])("%s puts the previous policy back, names the route and fails", async (_, target, change) => {
    const files = { ...SITE, "public/z.bin": binary(9), "public/z.txt": "\\\\", "site/zé.md": "" };
    const { fake, deploy } = await deployable(files, {}, { verify: { routes: 1 } });
    await deploy();
    const before = structuredClone(fake.endpoints);
    fake.tamper = spoil(target, change);
    expect(await textOf(deploy(EDIT))).toMatch(
      new RegExp(`${decodeURI(target)} answered with.*put back`, "s"),
    );
    expect(fake.endpoints).toEqual(before);
  });

  test("a wrong first deploy is removed, and someone else's later deploy is kept", async () => {
    const { fake, deploy, said } = await deployable(SITE);
    fake.tamper = spoil("/", { body: Buffer.from("?") });
    expect([await textOf(deploy()), fake.endpoints]).toEqual([expect.stringMatching(/removed again/), []]);
    fake.tamper = (response, { target }) => {
      if (target !== "/") return undefined;
      fake.endpoints[0].traffic_policy = FOREIGN;
      return { ...response, body: Buffer.from("?") };
    };
    await deploy();
    expect([said.at(-1), fake.endpoints[0].traffic_policy]).toEqual([
      expect.stringMatching(/^Replaced/),
      FOREIGN,
    ]);
  });

  test("it waits out propagation, even when edges disagree, and its sample is bounded", async () => {
    const many = Object.fromEntries(Array.from({ length: 80 }, (_, n) => [`site/${n}.md`, ""]));
    const { fake, deploy, said } = await deployable({ ...SITE, ...many });
    await deploy();
    const old = { ...fake.endpoints[0], url: "https://old.example" };
    fake.add(old).id = "old";
    fake.visits = [];
    fake.tamper = (_, request) =>
      [1, 2, 3, 5].includes(fake.visits.length) ? fake.handle(request, old.url) : undefined;
    await deploy(EDIT);
    expect([said.at(-2), fake.visits[4].target]).toEqual(["Checked 22 routes on the live site.", "/"]);
    expect(
      fake.visits.every(({ headers }) => headers["ngrok-skip-browser-warning"] && !headers.authorization),
    ).toBe(true);
  });

  test.each([
    [{ status: 0 }, /can't be reached/],
    [{ status: 401 }, /login/],
    [{ status: 404 }, /had not appeared after 30 s/],
  ])("a site that answers %j gets a warning, and is left", async (change, pattern) => {
    const { fake, deploy, get, said } = await deployable(SITE);
    fake.tamper = () => ({ headers: {}, body: Buffer.from(""), ...change });
    await deploy();
    expect([said.at(-2), get("/").text]).toEqual([expect.stringMatching(pattern), "one"]);
  });

  test("the author's own rules, and private pages, are not taken for faults", async () => {
    const { deploy, said } = await deployable({
      ...SITE,
      "site/c.md": page("private: true"),
      "site/d.md": "${conn.geo.city}",
    });
    const rules = {
      on_http_request: [
        { expressions: ["req.url.path == '/a/'"], actions: [{ type: "redirect", config: { to: "/b/" } }] },
      ],
      on_http_response: [
        {
          expressions: ["req.url.path == '/'"],
          actions: [
            { type: "response-body-find-replace", config: { replacements: [{ from: "one", to: "1" }] } },
          ],
        },
      ],
    };
    await deploy({}, { rules, compress: true, access: { basicAuth: { credentials: ["a:password"] } } });
    expect(said.at(-2)).toBe("Checked 5 routes on the live site. Your own rules answered or changed 2 more.");
  });
});

test("an endpoint's metadata holds no digest of a private page", async () => {
  const files = { "site/index.md": "home", "site/a.md": page("private: true", "a") };
  const access = { basicAuth: { credentials: ["team:long-password"] } };
  const { fake, deploy } = await deployable(files, {}, { access });
  await deploy();
  const { changed } = JSON.parse(fake.endpoints[0].metadata);
  await deploy({ "site/a.md": page("private: true", "b") });
  expect([changed.length > 0, JSON.parse(fake.endpoints[0].metadata).changed]).toEqual([true, changed]);
});
