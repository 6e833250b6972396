// What earlier releases stored at ngrok and in a bucket must still be read.
import { SiteBuilder } from "sitebuilder";
import { NgrokPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { destroy } from "../../../plugins/ngrok/commands.ts";
import { deployable } from "../../support/deploy.ts";
import { ask } from "../../support/edge.ts";
import { FakeStore } from "../../support/FakeStore.ts";
import { released } from "../../support/released.ts";
import { page } from "../../support/site.ts";

const GUARDED = { verify: false, guardAccess: true, endpoint: { url: "https://site.example" } };

test.each([
  ["whole", { free: true }, {}],
  ["sharded", {}, { shardBytes: 4000 }],
  ["sharded", {}, {}],
])("an endpoint that it deployed %s is updated in place: %#", async (name, account, settings) => {
  const files = { "site/index.html": "new", "site/a.html": "a", "site/c.html": "c" };
  const { fake, deploy, said } = await deployable(files, account, {
    verify: false,
    endpoint: { url: "https://site.example" },
    ...settings,
  });
  for (const endpoint of JSON.parse(released("endpoints.json"))[name])
    fake.add({ ...endpoint, id: `old_${endpoint.id}` });
  const front = fake.endpoints.find(({ url }) => url === "https://site.example");
  const get = (path) => ask({ handle: (request) => fake.handle(request, front.url) }, path).text;
  expect(get("/")).toBe("home");
  await deploy();
  expect([get("/"), get("/c/"), said.join("\n")]).toEqual([
    "new",
    "c",
    expect.stringMatching(/^(?!.*does not allow).*\+ \/c\/.*- \/b\//s),
  ]);
  expect(fake.endpoints.filter(({ url }) => !front.traffic_policy.includes(url))).toEqual([front]);
});

const GROUPS = JSON.parse(released("fourth/groups.json"));

test.each(Object.entries(GROUPS.live))(
  "the guard knows the groups of a live policy in %s",
  async (_, { settings, endpoints }) => {
    const { fake, deploy } = await deployable(GROUPS.files, {}, { ...GUARDED, ...settings });
    for (const endpoint of endpoints) fake.add({ ...endpoint, id: `old_${endpoint.id}` });
    const stopsAt = async (changes) => {
      await expect(deploy(changes)).rejects.toThrow("Nothing was deployed");
      expect(fake.writes).toEqual([]);
      return Object.fromEntries(Object.keys(changes).map((path) => [path, GROUPS.files[path] ?? null]));
    };
    const restored = await stopsAt({ "site/hr/_defaults.yaml": "private: true" });
    // A page is known by its text after it has moved.
    const moved = { "site/hr/pay.html": null, "site/pay.html": GROUPS.files["site/hr/pay.html"] };
    await deploy({
      ...(await stopsAt({ ...restored, ...moved })),
      "site/new.html": page("private: hr", "new"),
    });
    expect(fake.endpoints.map(({ traffic_policy }) => traffic_policy).join()).toContain("/new/");
  },
);

async function releasedBucket() {
  const store = await FakeStore.start();
  const { files, settings, endpoints, objects } = JSON.parse(
    released("fourth/bucket.json").replaceAll("https://store.example", store.url),
  );
  const asBytes = ([name, text]) => [name, Buffer.from(text, "latin1")];
  const options = { ...GUARDED, ...settings, ...store.options };
  const made = await deployable(Object.fromEntries(Object.entries(files).map(asBytes)), {}, options);
  for (const endpoint of endpoints) made.fake.add({ ...endpoint, id: `old_${endpoint.id}` });
  for (const [key, body] of Object.entries(objects).map(asBytes)) store.objects.set(key, { body });
  return { ...made, store };
}

test("a bucket's objects keep their names, unlisted ones too, and are not uploaded again", async () => {
  const { deploy, store, fake } = await releasedBucket();
  const before = store.files;
  await deploy({ "site/new.html": "new" });
  expect([before.length, store.files]).toEqual([2, before]);
  expect(store.log.filter((line) => line.startsWith("PUT") && !line.includes("/deploys/"))).toEqual([]);
  for (const key of before) expect(fake.endpoints[0].traffic_policy).toContain(key);
});

test("destroy removes the objects that a bucket's ledger lists", async () => {
  const { store, options } = await releasedBucket();
  await destroy(new SiteBuilder().use(new NgrokPlugin(options)), async () => true);
  expect([...store.objects.keys()]).toEqual([]);
});

test.each(Object.entries(GROUPS.live))(
  "a deploy knows who is on the lists of a live policy in %s",
  async (_, { settings, endpoints }) => {
    const { fake, deploy, said } = await deployable(GROUPS.files, {}, { ...GUARDED, ...settings });
    for (const endpoint of endpoints) fake.add({ ...endpoint, id: `old_${endpoint.id}` });
    const access = structuredClone(settings.access);
    access.groups.hr.emails = ["new@example.com"];
    await deploy({}, { access }, { dryRun: true });
    expect(said.filter((line) => /^(Joins|Leaves)/.test(line))).toEqual([
      "Joins hr: new@example.com",
      `Leaves hr: ${settings.access.groups.hr.emails.join(", ")}`,
    ]);
  },
);
