// Deploys that run at the same time.

import { join } from "node:path";
import fc from "fast-check";
import { SiteBuilder } from "sitebuilder";
import { NgrokPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { clock } from "../../../plugins/ngrok/deploy/http.ts";
import { deployable } from "../../support/deploy.ts";
import { KEY } from "../../support/FakeNgrok.ts";
import { runs } from "../../support/runs.ts";
import { problems, site } from "../../support/site.ts";

const SHARDED = { shardBytes: 6000 };
/** A letter for each page's version, so that `abb` and `abc` have shards in common. */
const pages = (versions) =>
  Object.fromEntries([...versions].map((version, n) => [`site/${n}.html`, version + "x".repeat(3000)]));
const shown = (get) =>
  [0, 1, 2].map((n) => (get(`/${n}/`).status === 200 ? get(`/${n}/`).text[0] : "!")).join("");

/** Starts a deploy from a folder of its own. Resolves to its last line, or its error. */
function rival(options, name, versions, settings) {
  const { root, src } = site(pages(versions));
  const own = { ...options, apiKey: `${KEY}/${name}`, policyFile: join(root, "policy.yml"), ...settings };
  const builder = new SiteBuilder({ src }).use(new NgrokPlugin(own));
  let outcome;
  builder.reporter = { conclude: (line) => (outcome = line) };
  return builder.build().then(
    () => outcome,
    (error) => `error: ${error.message}`,
  );
}
const callerOf = ({ headers }) => headers.authorization.split("/")[1];

const versions = fc.constantFrom("aaa", "aab", "abb", "bbb", "cbc");
const deploys = fc.record({
  versions,
  isSharded: fc.constantFrom(true, true, true, false),
  killedAt: fc.option(fc.nat(14), { freq: 2 }),
  lastCallLands: fc.boolean(),
});

test("two deploys in any interleaving, killed at any point, leave a whole site after every call", async () => {
  const property = fc.asyncProperty(
    fc.option(fc.boolean(), { freq: 6 }),
    fc.tuple(deploys, deploys),
    fc.infiniteStream(fc.integer({ min: 1, max: 7 })),
    async (startsSharded, both, runs) => {
      const { fake, deploy, get, options } = await deployable(pages("aaa"), {}, { verify: { routes: 3 } });
      if (startsSharded !== null) await deploy({}, startsSharded ? SHARDED : {});
      const whole = ["aaa", ...both.map(({ versions }) => versions)];
      const states = both.map(() => ({ calls: 0, turn: deferred(), wasLive: false }));
      const isDead = (index) => states[index].calls > (both[index].killedAt ?? Number.POSITIVE_INFINITY);
      fake.hold = (call) => {
        const state = states[callerOf(call)];
        if (!state || state.isGone) return undefined;
        return new Promise((go) => state.turn.resolve(go));
      };
      fake.fault = (call) => {
        const index = callerOf(call);
        if (!states[index] || !isDead(index)) return undefined;
        const lands = !states[index].isGone && both[index].lastCallLands;
        states[index].isGone = true;
        return lands ? "lose" : "drop";
      };
      const outcomes = both.map(({ versions, isSharded }, index) =>
        rival(options, index, versions, isSharded ? SHARDED : {}).finally(() => states[index].turn.resolve()),
      );

      // Each in turn makes some calls, while the other's next call is held.
      let exists = startsSharded !== null;
      for (let index = 0; !states.every(({ isDone }) => isDone); index = 1 - index) {
        const state = states[index];
        for (let left = runs.next().value; left && !state.isDone; left--) {
          const go = await state.turn.promise;
          state.isDone = !go;
          if (!go) break;
          state.turn = deferred();
          state.calls++;
          go();
          await state.turn.promise;
          exists ||= fake.endpoints.some(({ url }) => url === fake.url);
          if (exists) expect(whole).toContain(shown(get));
          state.wasLive ||= exists && shown(get) === both[index].versions;
        }
      }

      const lines = await Promise.all(outcomes);
      for (const [index, line] of lines.entries()) {
        if (isDead(index)) continue;
        expect(line).toMatch(/^(Deployed|No changes|Replaced)/);
        expect(states[index].wasLive).toBe(true);
        if (line.startsWith("Replaced")) expect(shown(get)).toBe(both[1 - index].versions);
      }
      // Nothing is left for good.
      if (isDead(0) || isDead(1)) await clock.sleep(3_600_000);
      if (isDead(0) || isDead(1)) await deploy(pages("zzz"), SHARDED);
      const front = fake.endpoints.find(({ url }) => url === fake.url);
      expect(fake.endpoints.filter(({ url }) => !front.traffic_policy.includes(url))).toEqual([front]);
      fake.stop();
    },
  );
  await fc.assert(property, { numRuns: runs(20), endOnFailure: true });
}, 600_000);

function deferred() {
  const made = {};
  made.promise = new Promise((resolve) => (made.resolve = resolve));
  return made;
}

test("a switch that is held until another deploy has ended still finds its shards", async () => {
  const { fake, deploy, get, options } = await deployable(pages("aaa"), {}, SHARDED);
  await deploy();
  let other;
  fake.hold = async (call) => {
    if (callerOf(call) === "A" && call.method === "PATCH") other = await rival(options, "B", "ccc");
  };
  expect([await rival(options, "A", "abb"), other]).toEqual(Array(2).fill(`Deployed to ${fake.url}`));
  expect(shown(get)).toBe("abb");
});

test("a deploy whose check meets a later deploy's pages says so, and undoes nothing", async () => {
  const { fake, deploy, get, options } = await deployable(pages("aaa"));
  await deploy();
  const later = structuredClone(fake.endpoints[0]);
  fake.tamper = (_, { target }) => void (target === "/0/" && Object.assign(fake.endpoints[0], later));
  expect([await rival(options, "A", "bbb"), shown(get)]).toEqual([expect.stringMatching(/^Replaced/), "aaa"]);
});

test("a front whose shards are gone is never put back", async () => {
  const { fake, deploy, get } = await deployable(pages("aaa"), {}, SHARDED);
  await deploy();
  const old = fake.endpoints.filter(({ url }) => url !== fake.url);
  fake.tamper = (response, { target }) => {
    fake.endpoints = fake.endpoints.filter((endpoint) => !old.includes(endpoint));
    return target === "/2/" ? { ...response, body: Buffer.from("?") } : undefined;
  };
  expect((await problems(deploy(pages("bbb"))))[0].hint).toMatch(/NOT put back, since its shards are gone/);
  expect(shown(get)).toBe("bbb");
});

test("the loser of two first deploys goes on, unless it would remove the winner's login", async () => {
  for (const access of [undefined, { basicAuth: { credentials: ["a:password"] }, scope: "site" }]) {
    const { fake, get, options } = await deployable({});
    fake.hold = async (call) => {
      if (callerOf(call) === "A" && call.method === "POST") await rival(options, "B", "bbb", { access });
    };
    expect([await rival(options, "A", "aaa"), shown(get)]).toEqual(
      access
        ? [expect.stringMatching(/whole live site is behind a login/), "!!!"]
        : [`Deployed to ${fake.url}`, "aaa"],
    );
  }
});

test("a slow deploy renews its lease, and one that slept through it does not switch", async () => {
  const { fake, deploy, get } = await deployable(pages("aaa"), {}, SHARDED);
  await deploy();
  const takes =
    (minutes) =>
    async ({ body }) => {
      if (body.description === "SiteBuilder shard") await clock.sleep(minutes * 60_000);
    };
  fake.hold = takes(25);
  await deploy(pages("bbb"));
  fake.hold = takes(55);
  expect((await problems(deploy(pages("ccc"))))[0].message).toMatch(/paused for so long/);
  expect(shown(get)).toBe("bbb");
});
