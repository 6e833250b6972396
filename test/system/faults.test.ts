// Deploys that meet a fault at each of their calls in turn.
import { expect, test, vi } from "vitest";
import { clock } from "../../plugins/ngrok/deploy/http.ts";
import { deployable } from "../support/deploy.ts";
import { refusal } from "../support/FakeNgrok.ts";
import { pages, unusedShards, versionsShown } from "../support/shards.ts";

test("a deploy killed after any call leaves the site whole, and one that comes an hour later tidies up", async () => {
  let killed = true;
  let calls = 0;
  for (; killed; calls++) {
    const { fake, deploy, get } = await deployable(pages(4), {}, { shardBytes: 9000 });
    await deploy();
    fake.calls = [];
    killed = false;
    fake.fault = () => {
      killed ||= fake.calls.length > calls;
      return killed ? "drop" : undefined;
    };
    await deploy(pages(4, "new")).catch(() => {});
    expect([["old"], ["new"]]).toContainEqual(versionsShown(get, 4));
    fake.fault = () => undefined;
    await clock.sleep(3_600_000);
    await deploy(pages(4, "3rd"));
    expect([versionsShown(get, 4), unusedShards(fake)]).toEqual([["3rd"], []]);
  }
  expect(calls).toBeGreaterThan(10);
});

const PASSING = [
  "drop",
  "lose",
  "hang",
  { status: 502, body: "<html>Bad gateway</html>" },
  refusal(226, "slow", 429),
];

test.each(PASSING)("%j at any one call still ends in one endpoint with the new site", async (fault) => {
  vi.spyOn(clock, "timeout").mockReturnValue(fault === "hang" ? 700 : 30_000);
  for (let at = 1; at <= 5; at++) {
    const { fake, deploy, get } = await deployable(
      { "site/index.html": "one", "site/a.html": "a", "site/b.html": "b" },
      {},
      { pool: "a" },
    );
    fake.fault = () => (fake.calls.length === at ? fault : undefined);
    await deploy();
    await deploy({ "site/index.html": "two" });
    expect([fake.calls.length > 5, fake.endpoints.length, get("/").text]).toEqual([true, 1, "two"]);
  }
});
