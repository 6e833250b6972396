import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { respond } from "../../plugins/ngrok/edge/actions.ts";
import { deployable } from "../support/deploy.ts";
import { examples } from "../support/docs.ts";
import { LAYOUTS, open, served } from "../support/edge.ts";
import { page } from "../support/site.ts";

const SKIPPED = "x-sitebuilder-skipped";
const FILES = { "site/index.html": "Version 2", "public/downloads/a.txt": "file" };
const recipe = (heading) => new Function(`return {${examples("access.md", "ts", heading)[0]}}`)();
const forward = (url) => respond(200, {}, url);

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  async function policy(heading, files = {}) {
    const { text, said } = await served({ ...FILES, ...files }, { ...recipe(heading), layout });
    expect(said.filter((line) => !/^(Heaviest|Metered|Of that|Policy|Not deployed)/.test(line))).toEqual([]);
    return text;
  }

  test("a team-only section", async () => {
    const text = await policy("A team-only section", {
      "site/team/_defaults.yaml": "private: true",
      "site/team/index.md": "",
    });
    const statuses = (email) => ["/", "/team/"].map((path) => open(text, { email })(path).status);
    expect([statuses("a@example.com"), statuses("a@notexample.com")]).toEqual([
      [200, 200],
      [200, 403],
    ]);
  });

  test("an API behind a JWT", async () => {
    const get = open(await policy("An API behind a JWT"), { forward });
    expect(get("/api/a")).toMatchObject({
      text: "https://api.internal",
      headers: { [SKIPPED]: "jwt-validation" },
    });
    expect(get("/").headers).not.toHaveProperty(SKIPPED);
  });

  test("routing by region", async () => {
    const text = await policy("Routing by region");
    const seenIn = (country_code) => open(text, { forward, visitor: { geo: { country_code } } })("/").text;
    expect([seenIn("FR"), seenIn("US")]).toEqual(["https://eu.internal", "Version 2"]);
  });

  test("a verified webhook", async () => {
    const get = open(await policy("A verified webhook"), { forward });
    expect(get("/hooks/github")).toMatchObject({
      text: "https://hooks.internal",
      headers: { [SKIPPED]: "verify-webhook" },
    });
  });

  test("find and replace", async () => {
    expect(open(await policy("Find and replace"))("/").text).toBe("Release 2");
  });

  test("a call to an internal service", async () => {
    const get = open(await policy("A call to an internal service"));
    expect(get("/downloads/a.txt")).toMatchObject({ text: "file", headers: { [SKIPPED]: "http-request" } });
  });

  test("one Kubernetes namespace", async () => {
    const { fake, deploy } = await deployable(FILES);
    await deploy({}, { ...recipe("One Kubernetes namespace"), layout });
    const [{ bindings, traffic_policy }] = fake.endpoints;
    const pods = [{ metadata: { namespace: "platform" } }, { metadata: { namespace: "other" } }, {}];
    expect(pods.map((pod) => open(traffic_policy, { visitor: { pod } })("/").status)).toEqual([
      200, 403, 403,
    ]);
    expect([bindings, fake.visits]).toEqual([["kubernetes"], []]);
  });
});

test("a page's own answer", async () => {
  const { get } = await served({ "site/index.md": page(examples("access.md", "yaml")[0]) });
  expect(get("/")).toMatchObject({ status: 410, headers: { "x-robots-tag": "noindex" } });
});

test("the preview workflow runs only on pull requests from this repository", () => {
  const { on, jobs } = parse(examples("team.md", "yaml", "Previews")[1]);
  expect(Object.keys(on)).toEqual(["pull_request"]);
  expect(on.pull_request.types).toContain("closed");
  expect(jobs.preview.if).toMatch(/head\.repo\.full_name == github\.repository && .* != 'dependabot/);
});
