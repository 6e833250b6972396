import dns from "node:dns";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SiteBuilder } from "sitebuilder";
import { NgrokPlugin } from "sitebuilder/plugins";
import { describe, expect, test, vi } from "vitest";
import { destroy, doctor } from "../../../plugins/ngrok/commands.ts";
import { clock } from "../../../plugins/ngrok/deploy/http.ts";
import { deployable } from "../../support/deploy.ts";
import { FakeStore, SECRET } from "../../support/FakeStore.ts";

const binary = (fill, size = 20_000) => Buffer.alloc(size, `\xff${fill}`, "latin1");
const FILES = {
  "site/index.html": '<img src="/a.png"><a href="/r%C3%A9sum%C3%A9.pdf#page=2">CV</a>',
  "public/a.png": binary("a"),
  "public/résumé.pdf": binary("r"),
};
const LOGIN = { access: { basicAuth: { credentials: ["ann:long enough"] } } };
const SIGNED_IN = { authorization: `Basic ${btoa("ann:long enough")}` };
const PRIVATE = {
  "site/team/_defaults.yaml": "private: true",
  "site/team/index.html": '<img src="plans.png">',
  "site/team/plans.png": binary("p"),
};

async function start(files = FILES, options = {}, settings = undefined) {
  const store = await FakeStore.start();
  const made = await deployable(files, settings, { ...store.options, ...options });
  const fetched = async (target, headers?) => {
    const { headers: answer } = await made.get(target, headers);
    return Buffer.from(await (await fetch(answer.location)).arrayBuffer());
  };
  const builder = (own = {}) => {
    const builder = new SiteBuilder({ src: join(made.root, "src") }).use(
      new NgrokPlugin({ ...made.options, ...own }),
    );
    builder.flags = { command: "doctor" };
    builder.reporter = {
      info: (line) => made.said.push(line),
      warn: ({ message }) => made.said.push(message),
    };
    return builder;
  };
  return {
    ...made,
    store,
    fetched,
    builder,
    uploads: () => store.log.filter((line) => line.startsWith("PUT")),
  };
}

describe("a deploy with a bucket", () => {
  test("uploads heavy files, links straight to them, and keeps their own URLs", async () => {
    const { deploy, get, store, fetched } = await start();
    await deploy();
    const [png, pdf] = [".png", ".pdf"].map((ending) => store.files.find((key) => key.endsWith(ending)));
    expect(png).toMatch(/^site\/[\da-f]{16}\/[\da-f]{32}\.png$/);
    expect(String((await get("/")).body)).toBe(
      `<img src="${store.url}/files/${png}"><a href="${store.url}/files/${pdf}#page=2">CV</a>`,
    );
    expect(await fetched("/a.png")).toEqual(FILES["public/a.png"]);
    expect((await get("/a.png")).headers["cache-control"]).toContain("max-age=0");
    expect(store.objects.get(pdf).headers).toMatchObject({
      "content-type": "application/pdf",
      "cache-control": "public, max-age=31536000, immutable",
      "content-disposition": "inline; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf",
    });
  });

  test("writes nothing when nothing changed, and puts back what someone deleted", async () => {
    const { deploy, store, uploads, fetched } = await start();
    await deploy();
    store.log = [];
    await deploy({ "site/b.html": "New" });
    expect(uploads()).toEqual([]);
    store.objects.delete(store.files.find((key) => key.endsWith(".png")));
    await deploy();
    expect(uploads()).toHaveLength(1);
    expect(await fetched("/a.png")).toEqual(FILES["public/a.png"]);
  });

  test.each([
    ["app.js.map", "x".repeat(20_000), true],
    ["table.tsv", "x".repeat(20_000), true],
    ["film.mp4", binary("f", 3e6), true],
    ["chart.csv", "x".repeat(20_000), false],
    ["index.json", "1".repeat(20_000), false],
    ["llms.txt", "x".repeat(20_000), false],
    ["font.woff2", binary("w"), false],
    ["code.wasm", binary("w", 3e6), false],
    ["en.pf_fragment", binary("s"), false],
    ["sprite.svg", `<svg><symbol/>${" ".repeat(20_000)}</svg>`, false],
  ])("%s", async (name, content, goes) => {
    const { deploy, get, fetched } = await start({
      "site/index.html": "<script>load(name + '.csv')</script>",
      [`public/${name}`]: content,
    });
    await deploy();
    expect((await get(`/${name}`)).status).toBe(goes ? 301 : 200);
    if (goes) expect((await fetched(`/${name}`)).equals(Buffer.from(content))).toBe(true);
  });

  test("keeps the last three sets of files, and what it did not put there", async () => {
    const { deploy, store, get } = await start();
    const keys = [];
    for (const version of "12345") {
      await clock.sleep(1);
      await deploy({ "public/a.png": binary(version) });
      keys.push((await get("/a.png")).headers.location.replace(/.*\/files\//, ""));
      store.objects.set(keys[0].replace(/\w+\.png/, `${"0".repeat(32)}.png`), {
        body: Buffer.from("theirs"),
      });
    }
    expect(keys.map((key) => store.objects.has(key))).toEqual([false, false, true, true, true]);
    expect(store.files).toHaveLength(5);
    expect(store.objects.size).toBe(8);
  });

  test("keeps what a deploy in flight has uploaded, for a day", async () => {
    const { deploy, store } = await start();
    await expect(
      deploy({ "public/a.png": binary("lost") }, { assetOrigin: `${store.url}/files/other` }),
    ).rejects.toThrow();
    const lost = store.files.find((key) => key.endsWith(".png"));
    await deploy({ "public/a.png": binary("a") });
    expect(store.objects.has(lost)).toBe(true);
    await clock.sleep(25 * 3_600_000);
    await deploy();
    expect(store.objects.has(lost)).toBe(false);
  });

  test.each(["PUT", "DELETE"])("a rollback that overlaps a tidier's %s keeps its file", async (step) => {
    const { deploy, store, fetched } = await start();
    for (const version of "123") await clock.sleep(1).then(() => deploy({ "public/a.png": binary(version) }));
    let puts = 0;
    let rollback;
    store.fault = async (method, key) => {
      // The third record of a deploy is its notice of deletion.
      const isDue =
        step === "PUT" ? method === "PUT" && key.includes("deploys/") && ++puts === 3 : method === "DELETE";
      if (!isDue || rollback) return;
      const before = store.log.length;
      await clock.sleep(1);
      rollback = deploy({ "public/a.png": binary("1") });
      await Promise.race([
        rollback,
        vi.waitFor(() => expect(store.log.length).toBeGreaterThan(before + 40), 5000),
      ]);
    };
    await clock.sleep(1);
    await deploy({ "public/a.png": binary("4") });
    await rollback;
    expect(await fetched("/a.png")).toEqual(binary("1"));
  });

  test("a dry run names the files, and writes nothing", async () => {
    const { deploy, said, uploads } = await start();
    await deploy({}, {}, { dryRun: true });
    expect(said).toContain(
      "Bucket: would upload 2 files (40.0 kB), of 2 files (40.0 kB) that s3://files/site serves.",
    );
    expect(said).toContain("  ↑ /a.png (20.0 kB)");
    expect(uploads()).toEqual([]);
  });

  test("destroy removes this site's files, and no other site's", async () => {
    const { deploy, store, builder } = await start();
    await deploy({}, { pool: "one" });
    const theirs = [...store.objects.keys()];
    await deploy({}, { pool: "two" });
    await destroy(builder({ pool: "two" }), async (what) => what.endsWith("2 files in s3://files/site"));
    expect([...store.objects.keys()]).toEqual(theirs);
  });

  test("doctor tries the bucket, and leaves it empty", async () => {
    const { store, builder, said } = await start();
    const examine = (own?) =>
      doctor(builder(own), undefined, new AbortController().signal, { info: (line) => said.push(line) });
    await examine();
    expect(said.join("\n")).toMatch(/^Bucket +takes a file/m);
    await expect(examine({ assetOrigin: `${store.url}/files` })).rejects.toThrow(
      "does not serve what was uploaded",
    );
    expect(store.objects.size).toBe(0);
  });

  test("reads a record of format 1, and refuses a newer one", async () => {
    const { deploy, store } = await start();
    await deploy();
    const folder = store.files[0].replace(/[^/]*$/, "");
    const record = (text) =>
      store.objects.set(`${folder}deploys/${"a".repeat(32)}.json`, { body: Buffer.from(text) });
    store.objects.set(`${folder}${"b".repeat(32)}.mp4`, { body: binary("old") });
    store.objects.set(`${folder}notes.txt`, { body: binary("theirs") });
    record(`{"sitebuilder":1,"state":"uploading","time":0,"objects":["${"b".repeat(32)}.mp4","notes.txt"]}`);
    await deploy();
    expect(store.files.filter((key) => /mp4|txt/.test(key))).toEqual([`${folder}notes.txt`]);
    record('{"sitebuilder":2}');
    await expect(deploy()).rejects.toThrow("newer SiteBuilder");
  });
});

describe("private files", () => {
  test("stay in the policy, and the bucket hears nothing of them", async () => {
    const { deploy, get, store } = await start({ ...FILES, ...PRIVATE }, LOGIN);
    await deploy();
    expect((await get("/team/plans.png", SIGNED_IN)).body).toEqual(PRIVATE["site/team/plans.png"]);
    expect(store.files).toHaveLength(2);
    expect(store.log.join() + [...store.objects.values()].map(({ body }) => body)).not.toMatch(
      /team|plans|p\uFFFDp/,
    );
  });

  test("unlisted, they are reached only by a redirect after the login, on the free plan", async () => {
    const { deploy, get, store, fetched, said, root } = await start(
      { ...FILES, ...PRIVATE },
      { ...LOGIN, bucketPrivate: "unlisted" },
      { free: true },
    );
    await deploy();
    expect(readFileSync(join(root, "policy.yml"), "utf8")).toContain("Redirects");
    expect((await get("/team/plans.png")).status).toBe(401);
    expect(await fetched("/team/plans.png", SIGNED_IN)).toEqual(PRIVATE["site/team/plans.png"]);
    const { location, "cache-control": caching } = (await get("/team/plans.png", SIGNED_IN)).headers;
    expect(caching).toContain("private");
    expect(said.join()).not.toContain(location.split("/").at(-1));
    expect(JSON.stringify([...store.objects].map(([key, { headers }]) => [key, headers]))).not.toMatch(
      /team|plans/,
    );
  });

  test("are not uploaded to a bucket that anyone can list", async () => {
    const { deploy, store } = await start({ ...FILES, ...PRIVATE }, { ...LOGIN, bucketPrivate: "unlisted" });
    store.listsToAnyone = true;
    await expect(deploy()).rejects.toThrow("anyone can list the bucket");
    expect(store.objects.size).toBe(0);
  });

  test.each(["never", "unlisted"])(
    "a file that turns private loses its public copy at once (%s)",
    async (bucketPrivate) => {
      const { deploy, get } = await start(
        { ...PRIVATE, "site/team/_defaults.yaml": "title: Open" },
        { ...LOGIN, bucketPrivate },
      );
      await deploy();
      const { location } = (await get("/team/plans.png")).headers;
      await clock.sleep(1);
      await deploy(PRIVATE);
      expect((await fetch(location)).status).toBe(404);
    },
  );
});

describe("a fault stops the deploy before the switch", () => {
  const onPicture = (verb, fault) => (store) => {
    store.fault = (method, key) => method === verb && key.endsWith(".png") && fault;
  };
  test.each([
    ["does not accept the keys", () => vi.stubEnv("AWS_ACCESS_KEY_ID", "other")],
    ["AWS_SECRET_ACCESS_KEY is not set", () => vi.stubEnv("AWS_SECRET_ACCESS_KEY", "")],
    ["must be an https URL", () => vi.stubEnv("AWS_ENDPOINT_URL", "http://store.invalid")],
    ["no such bucket", () => ({ own: { bucket: "s3://flies" } })],
    ["needs its public address", () => ({ own: { assetOrigin: undefined } })],
    ["assetOrigin and no bucket", () => ({ own: { bucket: undefined } })],
    ["answered with status 404", (store) => ({ own: { assetOrigin: `${store.url}/files` } })],
    ["answered with other bytes", onPicture("GET", [200, "Home"])],
    ["the store is full", onPicture("PUT", [507, "XMinioStorageFull"])],
    ["keeps failing", onPicture("PUT", [500, "InternalError"])],
    [
      "stopped answering",
      (store) => onPicture("PUT", vi.spyOn(clock, "timeout").mockReturnValue(300) && "stall")(store),
    ],
  ])("%s", async (message, arrange) => {
    const { deploy, store, fetched, said } = await start();
    await deploy();
    const error = await deploy({ "public/a.png": binary("new") }, arrange(store)?.own).catch(
      (error) => error,
    );
    expect(error.message).toContain(message);
    expect(JSON.stringify(error.problems) + said).not.toContain(SECRET);
    store.fault = () => {};
    expect(await fetched("/a.png")).toEqual(FILES["public/a.png"]);
  });

  test("but an address that ignores Range only warns", async () => {
    const { deploy, store, said } = await start();
    store.ignoresRange = true;
    await deploy();
    expect(said.join()).toContain("ignores Range");
  });
});

test("above the budget, a build says what a bucket would save", async () => {
  const { root, options } = await deployable(FILES);
  const builder = new SiteBuilder({ src: join(root, "src") }).use(
    new NgrokPlugin({ policyFile: options.policyFile, budgetBytes: 1000 }),
  );
  const hints = [];
  builder.reporter = { warn: ({ hint }) => hints.push(hint) };
  await builder.build();
  expect(hints.join()).toMatch(
    /A bucket would take 2 files of 53\.3 kB, and leave \d+ B\. For a bucket, pass --bucket/,
  );
});

test("an unlisted file gets a new address when its audience changes", async () => {
  const access = { ...LOGIN.access, groups: { hr: { users: ["ann"] } } };
  const { deploy, get, store } = await start({ ...FILES, ...PRIVATE }, { access, bucketPrivate: "unlisted" });
  const addressAfter = async (changes) => {
    await deploy(changes);
    return (await get("/team/plans.png", SIGNED_IN)).headers.location;
  };
  const [forStaff, again] = [await addressAfter({}), await addressAfter({})];
  const forHr = await addressAfter({ "site/team/_defaults.yaml": "private: hr" });
  expect([again === forStaff, forHr === forStaff, forHr.startsWith(store.url)]).toEqual([true, false, true]);
});

describe("the bucket keeps its word", () => {
  const OPEN = { ...PRIVATE, "site/team/_defaults.yaml": "title: Open", "public/logo.png": binary("logo") };
  const edit = (version) => ({ "site/team/plans.png": binary(version) });
  const contentsOf = (store) =>
    store.files.map((key) => store.objects.get(key).body.toString("latin1", 1, 2)).sort();
  const step = (deploy, ...args) => clock.sleep(1).then(() => deploy(...args));

  test.each([
    ["turns private, with an edit", { ...PRIVATE, ...edit("4") }],
    [
      "turns private under another name",
      {
        "site/team/index.html": null,
        "site/team/plans.png": null,
        "site/hr/_defaults.yaml": "private: true",
        "site/hr/a.html": '<img src="b.png">',
        "site/hr/b.png": binary("4"),
      },
    ],
    ["becomes a draft's", { "site/team/_defaults.yaml": "draft: true", "site/a.html": "" }],
  ])("every version of a file goes when it %s, a failed deploy's too", async (_, changes) => {
    const { deploy, store } = await start(OPEN, LOGIN);
    await step(deploy, edit("1"));
    await step(deploy, { ...edit("2"), "public/logo.png": binary("new logo") });
    await expect(step(deploy, edit("3"), { assetOrigin: `${store.url}/files/other` })).rejects.toThrow();
    expect(contentsOf(store)).toEqual(["1", "2", "3", "l", "n"]);
    await step(deploy, changes);
    expect(contentsOf(store)).toEqual(["l", "n"]);
  });

  test("an unlisted file goes when its audience narrows, and when bucketPrivate no longer names it", async () => {
    const access = { ...LOGIN.access, groups: { hr: { users: ["ann"] } } };
    const files = {
      ...PRIVATE,
      "site/team/index.html": '<img src="plans.png"><a href="talk.mp4">',
      "site/team/talk.mp4": binary("t"),
    };
    const { deploy, store } = await start(files, { access });
    await step(deploy, {}, { bucketPrivate: "unlisted" });
    const forStaff = store.files;
    await step(deploy, { "site/team/_defaults.yaml": "private: hr" }, { bucketPrivate: "unlisted" });
    expect([contentsOf(store), store.files.filter((key) => forStaff.includes(key))]).toEqual([
      ["p", "t"],
      [],
    ]);
    await step(deploy, {}, { bucketPrivate: { unlisted: ["*.mp4"] } });
    expect(contentsOf(store)).toEqual(["t"]);
    await step(deploy);
    expect(store.files).toEqual([]);
  });

  test("a deploy whose write is held while three others change a file ends with a whole site", async () => {
    const { deploy, fake, fetched, options } = await start();
    await deploy();
    fake.hold = async ({ method, headers }) => {
      if (method !== "PATCH" || !headers.authorization.endsWith("/slow")) return;
      for (const version of "123") await step(deploy, { "public/a.png": binary(version) });
    };
    await step(deploy, { "site/b.html": "Text" }, { apiKey: `${options.apiKey}/slow` });
    expect(await fetched("/a.png")).toEqual(FILES["public/a.png"]);
  });

  test("destroy without the bucket removes nothing, even after a deploy that had none", async () => {
    const { deploy, fake, builder, store } = await start();
    const without = { bucket: undefined, assetOrigin: undefined };
    await deploy();
    await deploy({}, without);
    for (const own of [without, { bucket: "s3://files/other" }])
      await expect(destroy(builder(own), async () => true)).rejects.toThrow(
        "s3://files/site would stay readable",
      );
    expect(fake.endpoints).toHaveLength(1);
    await destroy(
      Object.assign(builder(without), { flags: { command: "destroy", leaveBucket: true } }),
      async () => true,
    );
    await destroy(builder(), async () => true);
    expect([fake.endpoints, store.objects.size]).toEqual([[], 0]);
  });

  test("a damaged record gets a warning, and its objects still go", async () => {
    const { deploy, builder, store, said } = await start();
    await deploy();
    for (const [key, object] of store.objects)
      if (key.includes("deploys/")) object.body = Buffer.from('{"siteb');
    await destroy(builder(), async () => true);
    expect([said.join(), store.objects.size]).toEqual([expect.stringContaining("1 damaged record"), 0]);
  });

  test("a store that wants the bucket in the host gets it there", async () => {
    const { deploy, store, fetched } = await start();
    const { lookup } = dns;
    vi.spyOn(dns, "lookup").mockImplementation((host, ...rest) =>
      lookup(host.endsWith("localhost") ? "127.0.0.1" : host, ...rest),
    );
    vi.stubEnv("AWS_ENDPOINT_URL", store.url.replace("127.0.0.1", "localhost"));
    store.wantsHost = true;
    await deploy();
    expect(await fetched("/a.png")).toEqual(FILES["public/a.png"]);
  });
});
