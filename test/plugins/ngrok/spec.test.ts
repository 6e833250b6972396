import { classifyExpression } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { compileCel } from "../../../plugins/ngrok/edge/environment.ts";
import { variablesOf } from "../../../plugins/ngrok/edge/variables.ts";
import { MACROS } from "../../../plugins/ngrok/spec/macros.ts";
import { VARIABLES } from "../../../plugins/ngrok/spec/variables.ts";
import { LAYOUTS, served } from "../../support/edge.ts";
import { page, problems } from "../../support/site.ts";

const HOME = { "site/index.md": "" };
const inRule = (phase, rule) =>
  served(HOME, { rules: { [phase]: [{ actions: [{ type: "log", config: { metadata: {} } }], ...rule }] } });

test("every variable of the request runs in a page", async () => {
  const names = [...VARIABLES].filter(([name]) => !/^(res\.|vars|actions)/.test(name));
  const lines = names.map(([name, type]) => `${name}=\${${name}${type.startsWith("map") ? "['a']" : ""}}`);
  const { get, builder } = await served({ "site/index.html": lines.join("\n") });
  const { status, text } = get("/", { "user-agent": "Mozilla/5.0 (iPhone) Mobile" });
  expect([status, builder.warnings, text.includes("${"), names.length > 165]).toEqual([200, [], false, true]);
  expect(text).toMatch(/geo\.location\.timezone=Europe\/Lisbon.*req\.user_agent\.is_mobile=true/s);
});

test("the core takes every macro for CEL", () => {
  const names = MACROS.map((macro) => macro.split("(")[0]).filter((name) => !/Res|secrets/.test(name));
  const calls = names.map((name) => `${name.replace(/^(string|list|map)\./, "req.host.")}(req.host)`);
  expect(calls.filter((call) => classifyExpression(call).kind !== "live")).toEqual([]);
});

test.each([
  ["'hello'.sha1()", "aaf4c61ddcc5e8a2dabede0f3b482cd9aea9434d"],
  ["hash.crc32('hello', 'base64') + 'hello'.crc64()", "NhCmhg==3c3eeee2d8100000"],
  ["hash.xxhash64('hello')", "26c7827d889f6da3"],
  ["'Nobody inspects the spammish repetition'.xxhash64()", "fbcea83c8a378bf1"],
  ["inCidrRanges(conn.client_ip, ['10.0.0.0/8', '127.0.0.0/8'])", true],
  ["['bb', 'a', 'ccc'].sortBy(x, -size(x)).join()", "cccbba"],
  ["json.encode([3, 1, 3].distinct().sort() + lists.range(1))", "[1,3,0]"],
  ["url.parse('https://a.example/b').host + 'req.host'.charAt(3)", "a.example."],
  ["matches(req.host, '(?i)^A') && req.host.matches('e$')", true],
])("%s gives %s", (source, result) => {
  const request = { method: "GET", origin: "https://a.example", target: "/", headers: {} };
  expect(compileCel(source)(variablesOf(request, undefined, {}, true))).toBe(result);
});

test.each([
  "hasQueryParam('a') ? conn.client_port : 'none'",
  "conn.geo.city == null",
  "has(conn.geo.city)",
  "req.host in [1]",
])("%s is refused with its place, in a page and in a rule", async (source) => {
  expect(await problems(served({ "site/a.md": `\n\${${source}}` }))).toMatchObject([
    { file: "site/a.md", line: 2 },
  ]);
  expect((await problems(inRule("on_http_request", { expressions: [source] })))[0].message).toMatch(
    /on_http_request\[0\].*not compile/,
  );
});

test("the response can be read only once there is one", async () => {
  const expressions = ["'a' in res.headers || getResHeader('a') == []"];
  expect((await inRule("on_http_response", { expressions })).builder.warnings).toEqual([]);
  expect((await problems(inRule("on_http_request", { expressions })))[0].message).toMatch(
    /only in on_http_response/,
  );
  expect((await served({ "site/a.md": "${res.status_code}" })).said[0]).toMatch(/only after a page is sent/);
});

test.each([
  [{ rules: { on_http_response: [{ actions: [{ type: "deny" }] }] } }, /deny belongs in/],
  [{ rules: { on_tcp_connect: [{ actions: [{ type: "custom-response" }] }] } }, /belongs in/],
  [{ access: { oauth: { provider: "amazon", allow: "anyone" } } }, /amazon needs a client/],
  [{ access: { oauth: { provider: "google", allow: "anyone", scopes: ["a"] } } }, /scopes need a client/],
  [{ access: { basicAuth: { credentials: ["a:password"], realm: "é" } } }, /realm: must be ASCII/],
])("what ngrok would refuse in the settings is refused: %#", async (options, pattern) => {
  expect((await problems(served(HOME, options)))[0].message).toMatch(pattern);
});

test("a JWT needs no audience, and an email that may be unverified gets a warning", async () => {
  const jwt = { issuer: "a", jwksUrl: "https://a.example/keys" };
  expect((await served(HOME, { access: { jwt, scope: "site" } })).text).not.toContain("audience");
  const { said } = await served(HOME, {
    access: { oauth: { provider: "microsoft", allow: { domains: ["a.example"] } } },
  });
  expect(said.join()).toMatch(/microsoft may not have verified/);
});

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test("no header is too long, as written or as sent, at any size", async () => {
    const numbers = [...Array(150).keys()];
    const files = numbers.flatMap((n) => [
      [`site/${n}${n % 2 ? "é" : ""}.md`, page(`aliases: [/old/${n}/, /older/${n}.html]`, `${n}`)],
      [`public/${n}.css`, `a{order:${n}}`],
    ]);
    const escapes = "${".repeat(400);
    // Opening the policy checks it against ngrok's limits.
    const { get } = await served(Object.fromEntries(files), {
      layout,
      headers: { "/**": { "x-a": escapes } },
    });
    const targets = ["/old/7?a", "/8", "/8/index.html", "/9%C3%A9"].map((url) => get(url).headers.location);
    expect(targets).toEqual(["/7%C3%A9/?a", "/8/", "/8/", "/9%C3%A9/"]);
    const { etag, "cache-control": cache, "x-a": sent } = get("/7.css").headers;
    expect(get("/7.css", { "if-none-match": etag })).toMatchObject({
      status: 304,
      headers: { etag, "cache-control": cache },
    });
    expect([
      sent,
      get("/7.css", { "if-none-match": `${get("/8.css").headers.etag}, ${etag}` }).status,
    ]).toEqual([escapes, 200]);
    if (layout === "packed") expect(get(`/8?${"a".repeat(1100)}`).headers.location).toBe("/8/");
  });
});
