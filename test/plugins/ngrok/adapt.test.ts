import { expect, test } from "vitest";
import { CODES } from "../../../plugins/ngrok/spec/errors.ts";
import { deployable } from "../../support/deploy.ts";
import { refusal } from "../../support/FakeNgrok.ts";
import { page, problems } from "../../support/site.ts";

const pages = (count, length) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`site/${n}.html`, `${n}`.padEnd(length, "x")]));
const textOf = async (deploy) =>
  (await problems(deploy)).map(({ message, hint }) => `${message}\n${hint}`).join("\n");

test.each([undefined, "with code", "without code"])(
  "300 aliases deploy to the free plan, its refusal wrapped %s",
  async (wraps) => {
    const aliases = Array.from({ length: 300 }, (_, n) => `/old/${n}/`);
    const { deploy, get } = await deployable(
      { "site/new.html": page(`aliases: [${aliases}]`, "new") },
      { free: true, wraps },
    );
    await deploy();
    expect(new Set(aliases.map((alias) => get(get(alias).headers.location).text))).toEqual(new Set(["new"]));
  },
);

test("a policy refused for its size is halved until it is taken, and the size is remembered", async () => {
  const files = { ...pages(40, 5000), "site/big.html": "y".repeat(45_000) };
  const { fake, deploy, get, said } = await deployable(files, { maxBytes: 50_000 });
  await deploy();
  expect(said.filter((line) => line.includes("split into shards"))).toHaveLength(3);
  for (const [file, text] of Object.entries(files)) expect(get(`${file.slice(4, -5)}/`).text).toBe(text);
  said.length = 0;
  await deploy({ "site/1.html": "new" });
  expect([get("/1/").text, said.join().includes("refused")]).toEqual(["new", false]);
  const front = fake.endpoints.find(({ url }) => url === fake.url);
  expect(fake.endpoints.filter(({ url }) => url !== fake.url && !front.traffic_policy.includes(url))).toEqual(
    [],
  );
});

test.each([
  [{ free: true }, pages(40, 5000), /could not take it in shards/],
  [{ maxEndpoints: 3 }, pages(40, 5000), /could not take it in shards/],
  [{}, pages(2, 60_000), /can't be split any further/],
])(
  "where shards don't help (%j), it says what is heavy, and the site stays",
  async (account, files, pattern) => {
    const { fake, deploy } = await deployable(
      { "site/index.html": "small" },
      { maxBytes: 50_000, ...account },
    );
    await deploy();
    const before = structuredClone(fake.endpoints);
    const text = await textOf(deploy(files));
    expect([text, text, fake.endpoints]).toEqual([
      expect.stringMatching(pattern),
      expect.stringMatching(/heaviest files are \/\d+\/.*assetOrigin/s),
      before,
    ]);
  },
);

test("no permanent error says to try later, and an unknown one shows ngrok's words", async () => {
  const { fake, deploy } = await deployable(pages(1, 1));
  for (const code of [...Object.values(CODES).flat(), 99_999]) {
    fake.fault = ({ method }) => method === "POST" && refusal(code, "its own words");
    const text = await textOf(deploy());
    expect(text).not.toMatch(/again later/i);
    expect([code, /its own words/.test(text), /Create an API key/.test(text)]).toEqual([
      code,
      code > 208,
      code <= 208 && code !== 204 && code !== 205,
    ]);
  }
});

test("a change of pooling that the API ignores is noticed before the site changes", async () => {
  const { deploy, get } = await deployable({ "site/index.html": "one" });
  await deploy();
  expect(await textOf(deploy({ "site/index.html": "two" }, { pool: "a" }, { adopt: true }))).toMatch(
    /ignored.*pooling_enabled.*destroy/s,
  );
  expect(get("/").text).toBe("one");
});

test("a deploy with nothing to write still checks what the last one changed", async () => {
  const { fake, deploy } = await deployable(pages(60, 1));
  await deploy();
  await deploy({ "site/9.html": "new" }, { verify: false });
  fake.tamper = (response, { target }) =>
    target === "/9/" ? { ...response, body: Buffer.from("?") } : undefined;
  const writes = fake.writes.length;
  expect([await textOf(deploy()), fake.writes.length]).toEqual([
    expect.stringMatching(/\/9\/ answered with other bytes/),
    writes,
  ]);
});
