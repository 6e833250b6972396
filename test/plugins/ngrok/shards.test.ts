import fc from "fast-check";
import { expect, test } from "vitest";
import { destroy } from "../../../plugins/ngrok/deploy/destroy.ts";
import { readSettings } from "../../../plugins/ngrok/settings/options.ts";
import { requireTarget } from "../../../plugins/ngrok/settings/target.ts";
import { deployable } from "../../support/deploy.ts";
import { basic, LAYOUTS, served } from "../../support/edge.ts";
import { refusal } from "../../support/FakeNgrok.ts";
import { runs } from "../../support/runs.ts";
import { pages, shardsOf, unusedShards, versionsShown } from "../../support/shards.ts";
import { binary, page, problems } from "../../support/site.ts";

test("a sharded site answers exactly as an unsharded one does, private pages included", async () => {
  const names = fc.uniqueArray(
    fc.constantFrom("index", "a", "a-b", "a.b", "a/b", "a/index.x", "é", "日本", "😀", "x y", "Z", "z"),
    { minLength: 5 },
  );
  const property = fc.asyncProperty(
    names,
    fc.constantFrom(...LAYOUTS),
    fc.integer({ min: 7000, max: 12_000 }),
    async (paths, layout, shardBytes) => {
      const files = { "site/404.md": "lost", "public/a.bin": binary(500) };
      for (const [n, path] of paths.entries())
        files[`site/${path}.html`] = page(
          `private: ${n % 3 === 0}\nalias: /old/${path}/`,
          path + "x".repeat(2500),
        );
      const options = { layout, access: { basicAuth: { credentials: ["a:password"] } } };
      const whole = await served(files, options);
      const { fake, deploy, get } = await deployable(files, {}, { ...options, verify: false });
      await deploy({}, { shardBytes });
      expect(shardsOf(fake).length).toBeGreaterThan(1);
      expect(
        Math.max(...shardsOf(fake).map(({ traffic_policy }) => Buffer.byteLength(traffic_policy))),
      ).toBeLessThanOrEqual(shardBytes);
      for (const path of [
        "/",
        "/!",
        "/~",
        "/a.bin",
        ...paths.flatMap((path) => [`/${path}`, `/${path}/`, `/${path}/index.html?a`, `/old/${path}`]),
      ].map(encodeURI)) {
        const etag = whole.get(path, basic("a:password")).headers.etag ?? "";
        for (const headers of [{}, basic("a:password"), { ...basic("a:password"), "if-none-match": etag }])
          expect(get(path, headers)).toEqual(whole.get(path, headers));
      }
    },
  );
  await fc.assert(property, { numRuns: runs(15) });
});

test("editing or adding one page uploads one or two shards, and deletes what they replace", async () => {
  const { fake, deploy, said } = await deployable(pages(60), {}, { shardBytes: 20_000 });
  await deploy();
  expect(shardsOf(fake).length).toBeGreaterThan(8);
  for (const change of [
    { "site/7.html": "short" },
    { "site/30.html": "y".repeat(6000) },
    { "site/new.html": "new" },
  ]) {
    fake.calls = [];
    await deploy(change);
    expect([1, 2]).toContain(
      fake.writes.filter(({ body }) => body.description === "SiteBuilder shard").length,
    );
    expect(unusedShards(fake)).toEqual([]);
  }
  expect(said).toContain("Routes: 1 added, 0 changed, 0 removed");
  await deploy({}, { shardBytes: undefined });
  expect(fake.endpoints).toHaveLength(1);
});

test("old shards stay until the new site is seen to be right", async () => {
  const { fake, deploy, get } = await deployable(pages(4), {}, { shardBytes: 9000 });
  await deploy();
  const before = structuredClone(fake.endpoints);
  fake.tamper = (response, { target }) =>
    target === "/3/" ? { ...response, body: Buffer.from("?") } : undefined;
  await problems(deploy(pages(4, "new")));
  expect([versionsShown(get, 4), fake.endpoints]).toEqual([["old"], before]);

  fake.tamper = () => ({ status: 404, headers: {}, body: Buffer.from("") });
  await deploy();
  expect(unusedShards(fake)).toEqual(before.filter(({ url }) => url !== fake.url));
});

test("a shard is spared if another deploy switches the front back to it", async () => {
  const { fake, deploy, get } = await deployable(pages(4), {}, { shardBytes: 9000, verify: false });
  await deploy();
  const front = fake.endpoints.at(-1);
  const { traffic_policy } = front;
  fake.fault = ({ method, path }) => {
    if (method === "GET" && path.endsWith(front.id)) Object.assign(front, { traffic_policy });
  };
  await deploy(pages(4, "new"));
  expect(versionsShown(get, 4)).toEqual(["old"]);
});

test("running out of endpoints, or a route above the size, leaves the live site as it was", async () => {
  const { fake, deploy } = await deployable(pages(4), {}, { shardBytes: 9000 });
  await deploy();
  const before = structuredClone(fake.endpoints);
  fake.maxEndpoints = before.length + 1;
  expect((await problems(deploy(pages(4, "new"))))[0].hint).toMatch(/no endpoints left.*shardBytes/);
  expect(await problems(deploy({ "public/big.txt": "x".repeat(9000) }))).toMatchObject([
    { file: "public/big.txt" },
  ]);
  expect(fake.endpoints).toEqual(before);
});

test("many shards keep within the API's rate limit", async () => {
  const { fake, deploy, get, said } = await deployable(pages(130), {}, { shardBytes: 5500 });
  await deploy();
  expect(fake.calls.length).toBeGreaterThan(130);
  expect(said.filter((line) => /answered 429|rate limit/.test(line))).toEqual([
    "Waiting 61 s, to keep within ngrok's rate limit.",
  ]);
  expect(versionsShown(get, 130)).toEqual(["old"]);
});

test("shards fall back to the packed layout too", async () => {
  const { fake, deploy, get } = await deployable(pages(8), {}, { shardBytes: 12_000 });
  fake.fault = ({ body }) => body.traffic_policy?.includes('"redirect"') && refusal(2256);
  await deploy();
  expect([versionsShown(get, 8), unusedShards(fake)]).toEqual([["old"], []]);
  expect(shardsOf(fake).length).toBeGreaterThan(1);
});

test("a pool member touches only itself, and is verified among the others' answers", async () => {
  const { fake, deploy, said } = await deployable(pages(4), {}, { shardBytes: 9000 });
  await deploy({}, { pool: "blue" });
  const blue = structuredClone(fake.endpoints);
  await deploy(pages(4, "new"), { pool: "green" });
  expect(said.at(-2)).toMatch(/^Checked/);
  fake.tamper = (response) =>
    response.body.includes("3rd") ? { ...response, body: Buffer.from("?") } : undefined;
  expect((await problems(deploy(pages(4, "3rd"), { pool: "green" })))[0].hint).toMatch(/put back/);
  expect(fake.endpoints.slice(0, blue.length)).toEqual(blue);
  expect((await problems(deploy({}, {}, { adopt: true })))[0].message).toMatch(/served by a pool/);
});

test("a site becomes a pool member only when adopted", async () => {
  const { fake, deploy } = await deployable(pages(4), { poolingIsFixed: false }, { shardBytes: 9000 });
  await deploy();
  expect((await problems(deploy({}, { pool: "blue" })))[0].hint).toMatch(/--adopt/);
  await deploy({}, { pool: "blue" }, { adopt: true });
  expect([
    fake.endpoints.filter(({ url }) => url === fake.url).map((end) => end.pooling_enabled),
    unusedShards(fake),
  ]).toEqual([[true], []]);
});

test("destroy removes one member and its shards, and nothing else", async () => {
  const { fake, options, deploy } = await deployable(pages(4), {}, { shardBytes: 9000, verify: false });
  fake.add({ url: "https://sb-lookalike.internal" });
  await deploy({}, { endpoint: { url: "other.example" } });
  await deploy({}, { pool: "blue" });
  const others = structuredClone(fake.endpoints);
  await deploy({}, { pool: "green" });
  const settings = readSettings(options, { pool: "green" });
  const run = (answer) => destroy(settings, requireTarget(settings), {}, async () => answer);
  await run(false);
  expect(fake.endpoints.length).toBeGreaterThan(others.length);
  await run(true);
  expect(fake.endpoints).toEqual(others);
});

test("the id that marks a site's shards is the one that format 1 stored", () => {
  expect(
    requireTarget(readSettings({ apiKey: "k", endpoint: { url: "a.example" }, pool: "blue" }, {})).siteId,
  ).toBe("7656db7dd0f782c5");
});

test("a switch that lands after the deploy gave up on it finds its shards", async () => {
  const { fake, deploy, get } = await deployable(pages(4), {}, { shardBytes: 9000 });
  await deploy();
  fake.fault = ({ method }) => (method === "PATCH" ? { status: 504, body: "timed out" } : undefined);
  await problems(deploy(pages(4, "new")));
  expect(versionsShown(get, 4)).toEqual(["old"]);
  Object.assign(
    fake.endpoints.find(({ url }) => url === fake.url),
    fake.calls.findLast(({ method }) => method === "PATCH").body,
  );
  expect(versionsShown(get, 4)).toEqual(["new"]);
});

test("another site's shards are left alone, even before its front refers to them", async () => {
  const { fake, deploy } = await deployable(pages(4), {}, { shardBytes: 9000 });
  const metadata = JSON.stringify({ sitebuilder: 1, role: "shard", site: "another" });
  const theirs = fake.add({ url: "https://another.internal", traffic_policy: "{}", metadata });
  await deploy();
  expect(fake.endpoints).toContain(theirs);
});
