// What was written against the first release, and stored by it, must keep working.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { deployable } from "../support/deploy.ts";
import { ask } from "../support/edge.ts";
import { cli, filesIn, project } from "../support/project.ts";
import { PNG, page, write } from "../support/site.ts";

const released = (name) => readFileSync(new URL(`../released/${name}`, import.meta.url), "utf8");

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

test("its index.ts and config.ts give the same pages, with none of the later settings", async () => {
  const root = project({ "index.ts": released("index.ts.txt"), "config.ts": released("config.ts.txt") });
  write(join(root, "old"), {
    "includes/page.eta": "unused",
    "site/_defaults.yaml": "tags: [a]",
    "site/README.md": page(
      "tags: [b]\ndate: 2099-01-01",
      "# T\n\n<%= it.tags %> :tada: $x$ https://a.example ![](p.png)",
    ),
    "site/p.png": PNG,
    "public/a.ts": "let a: number",
  });
  expect(await cli(root, ["build", "--src", "old"])).toMatchObject({ code: 0, stderr: "" });
  expect(filesIn(join(root, "dist"))).toMatchObject({
    "README/index.html":
      '<h1 id="t">T</h1>\n<p>b :tada: $x$ https://a.example <img src="/p.png" alt="" /></p>\n',
    "a.ts": "let a: number",
  });
});
