import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { respond } from "../../../plugins/ngrok/edge/actions.ts";
import { LocalEdge } from "../../../plugins/ngrok/edge/LocalEdge.ts";
import { USUAL_READING } from "../../../plugins/ngrok/spec/interpolation.ts";
import { refusalsOf } from "../../../plugins/ngrok/spec/refusals.ts";
import { ask, LAYOUTS, open, served } from "../../support/edge.ts";
import { page, problems } from "../../support/site.ts";

const answer = (body, config = {}) => ({ type: "custom-response", config: { body, ...config } });
const policyOf = (...actions) => ({ on_http_request: [{ actions }] });
const login = { type: "basic-auth", config: { credentials: ["a:password"] } };

describe("the local edge", () => {
  test.each([
    [2207, policyOf(answer(""), answer(""))],
    [
      2212,
      policyOf(answer("", { headers: Object.fromEntries([..."abcdefghijk"].map((name) => [name, "1"])) })),
    ],
    [2224, policyOf(answer("${HOME}"))],
    [2224, policyOf(answer(`\${'${"x".repeat(100_000)}'}`))],
    [2224, policyOf(answer(`\${${"(".repeat(300)}1${")".repeat(300)}}`))],
    [2235, { on_http_request: [{ expressions: ["true"], actions: [answer("")] }] }],
    [2239, policyOf(login, login, answer(""))],
  ])("refuses with ERR_NGROK_%i", (code, policy) => {
    expect(refusalsOf(policy, USUAL_READING)).toMatchObject([{ code }]);
  });

  test.each([
    ["collapsesBackslashes", "\\\\", "\\\\", "\\"],
    ["endsAtFirstBrace", "${'}'}", "}", /failed/],
    ["reservesDollarAngle", "$<", "$<", /failed/],
    ["decodesPath", "${req.url.path}", "/a%20b", "/a b"],
  ])("can read ngrok's docs either way: %s", (key, body, without, withIt) => {
    const text = (value) =>
      ask(new LocalEdge(policyOf(answer(body)), { reading: { ...USUAL_READING, [key]: value } }), "/a%20b")
        .text;
    expect(text(false)).toBe(without);
    expect(text(true)).toEqual(typeof withIt === "string" ? withIt : expect.stringMatching(withIt));
  });

  test("runs the actions that need no service", () => {
    const lines = [];
    const policy = {
      on_tcp_connect: [{ actions: [{ type: "restrict-ips", config: { deny: ["203.0.113.0/24"] } }] }],
      on_http_request: [
        {
          actions: [
            { type: "set-vars", config: { vars: [{ n: "${1 + 1}" }] } },
            { type: "add-headers", config: { headers: { "X-A": "b" } } },
            { type: "request-body-find-replace", config: { replacements: [{ from: "(a+)", to: "[$1]$$" }] } },
            { type: "log", config: { metadata: { n: "${vars.n * 2}" } } },
            { type: "forward-internal", config: { url: "https://a.internal" } },
          ],
        },
      ],
      on_http_response: [
        {
          expressions: ["res.status_code == 200"],
          actions: [{ type: "remove-headers", config: { headers: ["Server"] } }],
        },
      ],
    };
    const forward = (_, request) =>
      respond(200, { server: "x" }, `${request.headers["x-a"]} ${request.body}`);
    const response = ask(
      new LocalEdge(policy, { forward, log: (line) => lines.push(line) }),
      "/",
      { "x-a": "a" },
      { body: Buffer.from("baa") },
    );
    expect([response.text, response.headers, lines]).toEqual(["a,b b[aa]$", {}, ['log: {"n":4}']]);
    expect(ask(new LocalEdge(policy, { visitor: { ip: "203.0.113.9" } }), "/").status).toBe(403);
  });
});

describe.each(LAYOUTS)("edge settings in the %s layout", (layout) => {
  const serve = (options, files = {}) =>
    served({ "site/index.md": "home", ...files }, { layout, ...options });

  test("headers come by glob and from front matter, as literal text", async () => {
    const files = {
      "site/docs/a.md": page("edge: { status: 410, headers: { X-A: '${req.method}' } }"),
      "site/docs/index.md": "",
    };
    const { get } = await serve(
      { headers: { "/**": { "X-A": "all" }, "/docs/**": { "x-a": "docs" } } },
      files,
    );
    expect(["/", "/nope", "/docs/", "/docs/a/"].map((url) => get(url).headers["x-a"])).toEqual([
      "all",
      "all",
      "docs",
      "${req.method}",
    ]);
    expect(get("/docs/a/").status).toBe(410);
  });

  test("a page's actions run for that page alone, even before a 304", async () => {
    const { text, get } = await serve(
      {},
      { "site/a.md": page("edge: { actions: [{ type: restrict-ips, config: { allow: [127.0.0.0/8] } }] }") },
    );
    const outside = open(text, { visitor: { ip: "203.0.113.9" } });
    expect([
      get("/a/").status,
      outside("/a/", { "if-none-match": get("/a/").headers.etag }).status,
      outside("/").status,
    ]).toEqual([200, 403, 200]);
  });

  test("addresses and countries are restricted", async () => {
    const { text } = await serve({
      ips: { allow: ["203.0.113.0/24", "2001:db8::/32"], deny: ["203.0.113.9/32"] },
      countries: { deny: ["aq"] },
    });
    const statusFor = ([ip, country_code]) =>
      open(text, { visitor: { ip, geo: { country_code } } })("/").status;
    expect(
      [["203.0.113.1"], ["2001:db8::1"], ["203.0.113.9"], ["198.51.100.1"], ["203.0.113.1", "AQ"]].map(
        statusFor,
      ),
    ).toEqual([200, 200, 403, 403, 403]);
  });

  test("the rate limit and compression apply", async () => {
    const { get } = await serve({ rateLimit: { requests: 2 }, compress: true });
    expect(gunzipSync(get("/", { "accept-encoding": "gzip" }).body).toString()).toBe("<p>home</p>\n");
    expect([get("/").status, get("/").status]).toEqual([200, 429]);
  });

  test("a proxy forwards its prefix, and shows the fallback page when the service is down", async () => {
    const { text, get } = await serve(
      { proxy: { "/api/": { url: "https://api.internal", fallback: "/down/" } } },
      { "site/down.html": "back soon" },
    );
    const up = open(text, { forward: (url, request) => respond(201, {}, url + request.target) });
    expect([up("/api/a?b").text, up("/apiary").status]).toEqual(["https://api.internal/api/a?b", 404]);
    expect(get("/api/a")).toMatchObject({
      status: 503,
      text: "back soon",
      headers: { "x-sitebuilder-skipped": "forward-internal" },
    });
  });
});

const raw = (rule) => ({ rules: { on_http_request: [rule] } });

test.each([
  [{ rateLimt: {} }, /plugins\.ngrok: unknown setting "rateLimt"\. Did you mean "rateLimit"/],
  [{ verify: { secnds: 1 } }, /verify: unknown setting "secnds"\. Did you mean "seconds"/],
  [{ rateLimit: { requests: 1, per: "65s" } }, /rateLimit\.per: must be from 60s/],
  [{ ips: { allow: ["10.0.0.0/33"] } }, /ips\.allow\[0\]: must be a CIDR/],
  [{ headers: { "/**": { a: "b\r\nc: d" } } }, /on one line/],
  [{ headers: { "/**": { "a b": "c" } } }, /not a valid header name/],
  [
    { headers: { "/**": Object.fromEntries([..."abcdefg"].map((name) => [name, 1])) } },
    /more than ngrok's 10 headers/,
  ],
  [{ proxy: { "/api/": "https://example.com" } }, /NAME\.internal/],
  [{ proxy: { "/": "https://a.internal" } }, /would hide site\/index\.md/],
  [{ proxy: { "/a/": { url: "https://a.internal", private: true } } }, /no access setting/],
  [
    raw({ actions: [{ type: "deny", config: { status: 1 } }] }),
    /on_http_request\[0\]\.actions\[0\]\.config: unknown setting "status"/,
  ],
  [raw({ actions: [{ type: "deny" }, { type: "deny" }] }), /on_http_request\[0\]: no action can follow deny/],
  [raw({ actions: [{ type: "compress-response" }] }), /belongs in on_http_response/],
  [raw({ actions: [{ type: "redirect", config: { from: "(?=a)", to: "/" } }] }), /not an RE2/],
  [raw({ actions: [answer("${req.method")] }), /never closed/],
  [raw({ expressions: ["req.method =="], actions: [{ type: "deny" }] }), /does not compile/],
  [raw({ expressions: ["req.url.pth == '/'"], actions: [{ type: "deny" }] }), /no "req\.url\.pth"/],
  [{ ...raw({ actions: [login] }), access: { basicAuth: login.config, scope: "site" } }, /one login/],
])("a mistake in the settings is found at build time, with its place: %j", async (options, pattern) => {
  expect((await problems(served({ "site/index.md": "" }, options)))[0].message).toMatch(pattern);
});

test("a mistake in a page's edge settings has its line", async () => {
  const found = await problems(served({ "site/a.md": page("a: 1\nedge: { staus: 410 }") }));
  expect(found).toMatchObject([
    { file: "site/a.md", line: 3, message: expect.stringContaining('Did you mean "status"') },
  ]);
});

test("an unknown action passes with a warning", async () => {
  const { get, builder } = await served(
    { "site/index.md": "" },
    raw({ actions: [{ type: "owasp-crs-request", config: { a: 1 } }] }),
  );
  expect(builder.warnings).toMatchObject([{ message: expect.stringContaining("owasp-crs-request") }]);
  expect(get("/").headers["x-sitebuilder-skipped"]).toBe("owasp-crs-request");
});
