// What is meant to hide something either does, or is reported.
import { expect, test, vi } from "vitest";
import { parseEnvFile } from "../../../cli/launcher/env.ts";
import { deployable } from "../../support/deploy.ts";
import { basic, open, READINGS, served, servedFolder } from "../../support/edge.ts";
import { page, problems } from "../../support/site.ts";
import { ACCESS, blog, starter } from "../../support/starter.ts";

const ngrok = { access: ACCESS };
const messages = async (building) =>
  (await problems(building)).map(({ message, hint }) => `${message} ${hint}`).join("\n");

test.each([
  ...["a:undefined", "a:null", "a:", "a:        ", "undefined:long enough", "a:undefinedundefined"].map(
    (credential) => ({
      access: { basicAuth: { credentials: [credential] } },
    }),
  ),
  { access: { oauth: { provider: "google", allow: "anyone", clientId: "id", clientSecret: "undefined" } } },
  {
    rules: {
      on_http_request: [{ actions: [{ type: "basic-auth", config: { credentials: ["a:undefined"] } }] }],
    },
  },
  {
    rules: {
      on_http_request: [
        { actions: [{ type: "verify-webhook", config: { provider: "github", secret: "null" } }] },
      ],
    },
  },
])("a missing secret is never a password: %j", async (settings) => {
  expect(await messages(served({ "site/index.md": "" }, settings))).toMatch(/variable or secret is not set/);
});

test.each([
  ["SITEBUILDER_PASSWORD", "undefined", /not set/],
  ["SITEBUILDER_PASWORD", "long enough", /Did you mean SITEBUILDER_PASSWORD/],
  ["SITE_BUILDER_PASS", "long enough", /Did you mean SITEBUILDER_PASSWORD/],
])("%s=%s stops the build", async (name, value, message) => {
  vi.stubEnv(name, value);
  expect(await messages(served({ "site/index.md": "" }))).toMatch(message);
});

test.each([
  ["my settings\nP=secret", { P: "secret" }, [1], []],
  ["P: secret\n  export Q = 'a # b' # c", { P: "secret", Q: "a # b" }, [], []],
  ['A="open\nP="secret"', { P: "secret" }, [1], []],
  ['KEY="one\nAB=="\n   \nP=secret', { KEY: "one\nAB==", P: "secret" }, [], []],
  ["E=\nP=sec#ret", { E: "", P: "sec" }, [2], []],
  ["# a\nset SITEBUILDER_PASSWORD=secret\n$env:SITEBUILDER_PASSWORD='secret'", {}, [], [2, 3]],
])("each line of .env is read or named: %j", (text, values, warned, refused) => {
  const { warnings, errors, values: read } = parseEnvFile(text);
  expect([read, warnings.map(({ line }) => line), errors.map(({ line }) => line)]).toEqual([
    values,
    warned,
    refused,
  ]);
  expect(JSON.stringify([warnings, errors])).not.toMatch(/secret/);
});

const BUILT = { "index.html": "", "team/pay.html": "", "docs/inner/a.map": "" };
test.each([
  ["src/team", "team"],
  ["./src/team/", "team"],
  ["Team", "team"],
  ["taem", "team"],
  ["team\\pay.html", "team/pay.html"],
  ["team/pay", "team/pay.html"],
  ["'team'", "team"],
  ["/inner", "inner"],
  ["*.MAP", "*.map"],
])("--exclude %s just misses %s", async (glob, meant) => {
  expect(await messages(servedFolder(BUILT, {}, { exclude: [glob] }))).toContain(`Did you mean "${meant}"`);
});

test("an --exclude far from any file is a warning, and a list in one is an error", async () => {
  const { builder } = await servedFolder(BUILT, {}, { exclude: ["*.bak", "drafts", "team"] });
  expect(builder.warnings.map(({ message }) => /"(.*)" matches nothing/.exec(message)[1])).toEqual([
    "*.bak",
    "drafts",
  ]);
  expect(await messages(servedFolder(BUILT, {}, { exclude: ["team,docs"] }))).toMatch(/of its own/);
});

test.each([
  ["team/_defaults.yaml", "private: true"],
  ["team/_defaults.json", '{"private":true}'],
  ["team/a.html", page("private: yes")],
])("in a built folder, %s can't hide anything", async (path, text) => {
  expect(await messages(servedFolder({ ...BUILT, [path]: text }))).toMatch(/hides nothing.*--exclude \/team/);
  await servedFolder({ ...BUILT, [path]: text }, {}, { exclude: ["team"] });
});

test("allow or access in front matter is an error, or without guardAccess a warning", async () => {
  const files = {
    "site/hr/_defaults.yaml": "private: true\nallow: [ann@example.com]",
    "site/hr/a.md": page("Access: managers"),
    "site/hr/b.md": page("audience: beginners"),
    "site/open.md": page("access: free"),
  };
  const places = [
    { file: "site/hr/_defaults.yaml", line: 2 },
    { file: "site/hr/a.md", line: 2 },
  ];
  expect(await problems(starter(files, { ngrok }).outputs())).toMatchObject(places);
  const released = starter(files, { ngrok: { ...ngrok, guardAccess: false } });
  await released.outputs();
  expect(released.builder.warnings).toMatchObject(places);
});

test("a snippet shows its lines, and does not publish its file", async () => {
  const snippet = "```csv file=pay.csv#L1\n```";
  const made = starter({ "site/index.md": snippet, "site/pay.csv": "name,pay\nann,9" }, { ngrok });
  expect((await made.outputs())["/"]).toMatch(/name,pay(?!.*ann)/s);
  expect([made.edge()("/pay.csv", basic("a:password")).status, made.warned()]).toEqual([404, []]);
  await made.outputs({ "site/hr.md": page("private: true", "[all](pay.csv)") });
  expect([made.edge()("/pay.csv").status, made.written()["pay.csv"]]).toEqual([401, undefined]);

  const lax = starter(
    { "site/index.md": "", "site/hr.md": page("private: true", snippet), "site/pay.csv": "a" },
    { ngrok, build: { strictPrivacy: false } },
  );
  await lax.outputs();
  expect(lax.edge()("/pay.csv").status).toBe(401);
});

test("a translation is as private as its original, unless it says otherwise", async () => {
  const made = blog(
    {
      "data/site.yaml": "languages: [en, fr]",
      "site/_defaults.yaml": "private: false",
      "site/fr/index.md": "",
      "site/team/_defaults.yaml": "private: true",
      "site/team/pay.md": "",
      "site/team/open.md": "",
      "site/keyed.md": page("private: true\ntranslationKey: k"),
      "site/fr/team/pay.md": "zqsecret [a](a.csv)",
      "site/fr/team/a.csv": "zqsecret",
      "site/fr/team/zqsecret.md": "",
      "site/fr/team/open.md": page("private: false"),
      "site/fr/clef.md": page("translationKey: k", "zqsecret"),
    },
    { template: "docs", ngrok },
  );
  await made.outputs();
  expect(JSON.stringify(made.written())).not.toMatch(/zqsecret|team\/pay|clef/);
  expect(made.edge()("/fr/team/open/").status).toBe(200);
});

test("a private folder with no index shows in a public sidebar by its own URL, which leads in", async () => {
  const made = blog(
    {
      "data/site.yaml": "sidebar: [guide, team, { label: All, items: [team] }]",
      "site/guide/a.md": "",
      "site/team/_defaults.yaml": "private: true",
      "site/team/deep/zqsecret.md": "",
    },
    { template: "docs", ngrok },
  );
  expect((await made.outputs())["/-/pages/"]).toContain('href="/team/"');
  expect([JSON.stringify(made.written()).includes("zqsecret"), made.warned()]).toEqual([false, []]);
  expect([{}, basic("a:password")].map((headers) => made.edge()("/team/", headers).headers.location)).toEqual(
    [undefined, "/team/deep/zqsecret/"],
  );
});

test("a warning about _redirects names the line, and not the private page", async () => {
  const made = starter(
    {
      "site/index.md": "",
      "site/zqsecret.md": page("private: true"),
      "public/_redirects": "/app/* /zqsecret/ 200\n/zqsecret/ /",
    },
    { ngrok },
  );
  await made.outputs();
  expect(made.builder.warnings).toMatchObject([{ line: 1 }, { line: 2 }]);
  expect(JSON.stringify(made.builder.warnings)).not.toMatch(/zqsecret/);
});

test("a stranger is refused whether ngrok joins a rule's expressions as values or as text", async () => {
  const redirects = "/old /secret.html 301\n/soon /secret.html 302\n/app/* /index.html 200";
  const own = {
    expressions: ["req.url.path == '/a' || true // any", "false"],
    actions: [{ type: "deny", config: { status_code: 418 } }],
  };
  for (const settings of [{ layout: "packed" }, { rules: { on_http_request: [own] } }]) {
    const { text } = await servedFolder(
      { "index.html": "secret", "secret.html": "secret", _redirects: redirects },
      settings,
      { oauth: "google", allow: ["example.com"] },
    );
    for (const reading of [READINGS[0], READINGS.at(-1)]) {
      const [stranger, staff] = ["eve@evil.example", "ann@example.com"].map((email) =>
        open(text, { email, reading }),
      );
      const paths = ["/", "/secret.html", "/app/x", "/old", "/a"];
      expect(
        paths.map((path) => stranger(path).status < 403 || stranger(path).text.includes("secret")),
      ).not.toContain(true);
      expect(paths.map((path) => staff(path).status)).toEqual([200, 200, 200, 301, 404]);
    }
  }
});

test.each([2200, 2265])(
  "a site whose rule for 304s is refused with %i deploys without it",
  async (countsTogether) => {
    const name = "a-long-name-".repeat(5);
    const files = Object.fromEntries(Array.from({ length: 1200 }, (_, n) => [`public/${name}${n}.txt`, "a"]));
    const { fake, deploy, said, get } = await deployable(
      files,
      { free: true, countsTogether },
      { layout: "packed", verify: { routes: 2 } },
    );
    await deploy();
    expect([get(`/${name}7.txt`).text, said.join("\n")]).toEqual([
      "a",
      expect.stringMatching(/without 304.*\nDeployed to/s),
    ]);
    fake.calls = [];
    await deploy();
    expect(fake.writes).toEqual([]);
  },
);
