import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { clock } from "../../../plugins/ngrok/deploy/http.ts";
import { rulesOf } from "../../../plugins/ngrok/spec/Policy.ts";
import { deployable } from "../../support/deploy.ts";
import { served } from "../../support/edge.ts";
import { edgeError, refusal } from "../../support/FakeNgrok.ts";
import { binary, page, problems } from "../../support/site.ts";
import { ACCESS } from "../../support/starter.ts";

const SITE = {
  "site/index.html": "one",
  "site/a.html": page("alias: old", "a".repeat(500)),
  "site/live.html": "<p>${conn.geo.city}</p>",
  "site/team.html": page("private: true", "secret"),
  "public/a.css": "a{}",
  "public/a.bin": binary(9),
};
const OAUTH = { oauth: { provider: "google", allow: { domains: ["example.com"] } } };

/** Deploys a site. The result deploys an edit through `tamper`, and says how that ended. */
async function live(options = {}, account = {}) {
  const { fake, deploy, said } = await deployable(SITE, account, { access: ACCESS, ...options });
  await deploy();
  let edits = 0;
  const edit = async (tamper) => {
    const livePolicy = () => fake.endpoints.find(({ url }) => url === fake.url).traffic_policy;
    const before = livePolicy();
    Object.assign(fake, { tamper, visits: [], calls: [] });
    const error = await deploy({ "site/index.html": `edit ${edits++}` }).then(
      () => undefined,
      ({ message }) => message,
    );
    expect(livePolicy() === before).toBe(Boolean(error));
    return error ? `rolled back: ${error}` : said.at(-1);
  };
  return { fake, edit, said };
}
const withHeader = (response, name, value) => ({
  ...response,
  headers: { ...response.headers, [name]: [value].flat() },
});

test.each([
  [
    "a failing policy, at 400",
    () => edgeError(2253, 400),
    /^rolled back.*ERR_NGROK_2253 \(the policy failed/,
  ],
  ["a failing policy, at 403", () => edgeError(2238, 403), /^rolled back.*2238/],
  ["a failing policy, at 503", () => edgeError(2249, 503), /^rolled back.*2249.*memory/],
  ["a spent quota", () => edgeError(727, 403), /^Uploaded.*not verified.*quota of requests/],
  ["a rate limit", () => edgeError(734, 429), /^Uploaded.*not verified.*rate limit/],
  ["an unknown code", () => edgeError(9876, 403), /^Uploaded.*ngrok\.com\/docs\/errors\/err_ngrok_9876/],
  [
    "pages as plain text",
    (response) => withHeader(response, "content-type", "text/plain"),
    /^rolled back.*content type/,
  ],
  [
    "a failure on a second visit",
    (_, { headers }) => headers["if-none-match"] && edgeError(2253, 500),
    /^rolled back/,
  ],
  [
    "a bare 500 on a second visit",
    (response, { headers }) => headers["if-none-match"] && { ...response, status: 500 },
    /second visit/,
  ],
  [
    "an alias that leads astray",
    (response, { target }) => (target === "/old" ? withHeader(response, "location", "/") : undefined),
    /wrong place/,
  ],
  [
    "a private page for anyone",
    (response) => (response.status === 401 ? { ...response, status: 200 } : undefined),
    /^rolled back: after the deploy, a private file answered with status 200 to a visitor with no login/,
  ],
  ["nothing", () => undefined, /^Deployed to/],
])("an edge that answers with %s", async (_, tamper, outcome) => {
  expect(await (await live()).edit(tamper)).toMatch(outcome);
});

test.each([
  [{ layout: "rules" }, {}],
  [{ precompress: true, access: OAUTH }, { free: true }],
  [{ access: { ...ACCESS, scope: "site" }, shardBytes: 5000 }, {}],
])(
  "any one fault in the edge's answers is rolled back or called unverified: %j",
  async (options, account) => {
    const { fake, edit } = await live({ verify: { seconds: 0.5 }, ...options }, account);
    expect(await edit(() => undefined)).toMatch(/^Deployed/);
    const keyOf = ({ target, headers }) =>
      [target, "if-none-match" in headers, "authorization" in headers].join();
    const visits = fake.visits.map(keyOf);
    // Each gives undefined for an answer that it would not harm.
    const isRefusal = ({ status, headers }) => status === 401 || headers.location?.[0] === "/ngrok/login";
    const faults = [
      fc
        .constantFrom(200, 204, 302, 400, 403, 404, 429, 500, 502, 0)
        .map(
          (status) => (response) =>
            response.status === status || (isRefusal(response) && [302, 403].includes(status))
              ? undefined
              : { ...response, status },
        ),
      fc
        .tuple(
          fc.constantFrom("content-type", "content-encoding", "location", "etag", "cache-control"),
          fc.constantFrom([], "gzip", "x/y"),
        )
        .map(
          ([name, value]) =>
            (response) =>
              !response.headers[name]?.[0] ||
              String(response.headers[name]) === value ||
              isRefusal(response) ||
              response.status === 304 ||
              (name === "cache-control" && /max-age=0/.test(response.headers[name]))
                ? undefined
                : withHeader(response, name, value),
        ),
      fc
        .constantFrom(
          (body) => body.subarray(1),
          (body) => Buffer.concat([Buffer.from(" "), body]),
          (body) => body.subarray(0, body.length / 2),
        )
        .map(
          (change) => (response) =>
            response.body.length ? { ...response, body: change(response.body) } : undefined,
        ),
      fc
        .tuple(
          fc.constantFrom(2238, 2249, 2253, 2254, 725, 727, 734, 3200, 1),
          fc.constantFrom(200, 400, 403, 503),
        )
        .map((args) => () => edgeError(...args)),
    ];
    await fc.assert(
      fc.asyncProperty(fc.option(fc.constantFrom(...visits)), fc.oneof(...faults), async (visit, fault) => {
        let harmed = false;
        const outcome = await edit((response, request) => {
          const spoilt = !visit || keyOf(request) === visit ? fault(response) : undefined;
          harmed ||= Boolean(spoilt);
          return spoilt;
        });
        expect(outcome).toMatch(harmed ? /^rolled back|^Uploaded.*not verified/ : /^Deployed/);
      }),
    );
  },
);

test("with no tokens of its own it sees OAuth and says no more, but still notices a failing policy", async () => {
  const { edit, fake } = await live({ access: { ...OAUTH, scope: "site" }, verify: { tokens: false } });
  expect([await edit(() => undefined), fake.visits.length]).toEqual([
    expect.stringMatching(/not verified: its login turns/),
    2,
  ]);
  expect(await edit(() => edgeError(2253, 403))).toMatch(/^rolled back/);
});

test("a deploy that mends a failing site is not undone for the old version's last failures", async () => {
  const { edit, fake } = await live();
  expect(await edit(() => (fake.visits.length < 6 ? edgeError(2253, 500) : undefined))).toMatch(/^Deployed/);
});

test("an API answer that stops halfway times out, even after garbage is collected", async () => {
  const { fake, deploy, said } = await deployable({ "site/index.html": "one" });
  setFlagsFromString("--expose-gc");
  vi.spyOn(clock, "timeout").mockImplementation(() => (fake.calls.length > 1 ? 30_000 : 400));
  fake.fault = () => fake.calls.length === 1 && setTimeout(runInNewContext("gc"), 50) && "stall";
  await deploy();
  expect(said.join("\n")).toMatch(/did not answer.*Deployed/s);
});

test("the API and the check go through the environment's proxy, except for hosts in NO_PROXY", async () => {
  const tunnels = [];
  const proxy = createServer().listen(0, "127.0.0.1");
  proxy.on("connect", ({ url }, socket) => {
    tunnels.push(url);
    if (!url.startsWith("127.0.0.1:")) return socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const upstream = connect(Number(url.split(":")[1]), "127.0.0.1", () =>
      socket.write("HTTP/1.1 200 OK\r\n\r\n"),
    );
    for (const end of [socket, upstream]) end.on("error", () => {});
    socket.pipe(upstream).pipe(socket);
  });
  await once(proxy, "listening");
  onTestFinished(() => void proxy.close());
  const address = `127.0.0.1:${proxy.address().port}`;
  const { fake, deploy } = await deployable({ "site/index.html": "one" });
  const [api, site] = [fake.apiUrl, fake.url].map((url) => new URL(url).host);

  vi.stubEnv("HTTPS_PROXY", `http://user:hunter22@${address}`);
  const [{ message }] = await problems(deploy({}, { apiUrl: fake.apiUrl.replace("http", "https") }));
  expect([new Set(tunnels.splice(0)), message]).toEqual([
    new Set([api]),
    expect.stringMatching(/^(?!.*hunter22).*proxy/),
  ]);
  vi.stubEnv("HTTP_PROXY", address);
  await deploy();
  expect(new Set(tunnels.splice(0))).toEqual(new Set([api, site]));
  vi.stubEnv("NO_PROXY", "127.0.0.1");
  await deploy();
  expect(tunnels).toEqual([]);
});

test("an account with no cloud endpoints gets the agent's command, and a policy that fits an agent", async () => {
  const { fake, deploy, options } = await deployable(SITE, {}, { access: ACCESS });
  fake.fault = ({ method }) => method === "POST" && refusal(18008);
  const [{ hint }] = await problems(deploy());
  expect(hint).toContain(`ngrok http 8080 --url ${fake.url} --traffic-policy-file ${options.policyFile}`);
  expect(rulesOf(parse(readFileSync(options.policyFile, "utf8"))).length).toBeLessThanOrEqual(5);
});

test("only aliases use the metered redirect, and the build says when a policy has metered actions", async () => {
  const metered = async (frontmatter, options) =>
    (await served({ "site/a.md": page(frontmatter) }, options)).said.find((line) => /^Metered/.test(line));
  expect(await metered("title: A", { layout: "rules" })).toBeUndefined();
  expect(await metered("alias: b", { layout: "rules" })).toMatch(/: redirect\./);
  expect(await metered("alias: b", { layout: "packed", compress: true })).toMatch(/: compress-response\./);
});
