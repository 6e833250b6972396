import { Audience } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { served } from "../../support/edge.ts";

const { PUBLIC, PRIVATE } = Audience;
const HR = Audience.of("hr");
const FILE = { url: "/a.txt", filePath: "public/a.txt", bytes: Buffer.from("a") };
const added = (changes) => (builder) => Object.assign(builder.addAsset("/a.txt", "a"), changes);
const pushed = (fields) => (builder) => builder.assets.push({ ...FILE, ...fields });
const copied = (first, changes) => (builder) => {
  const original = Object.assign(builder.addAsset("/b.txt", "b"), first);
  builder.assets.push({ ...original, ...FILE, ...changes });
};

describe.each([
  ["private", PUBLIC],
  ["site", PRIVATE],
])("under scope: %s", (scope, base) => {
  test.each([
    ["added", added({}), base, false],
    ["added, and made private", added({ private: true }), PRIVATE, true],
    ["given an audience", added({ audience: HR }), HR, true],
    ["given an audience, and then made private", added({ audience: HR, private: true }), HR, true],
    ["made private, and then given an audience", added({ private: true, audience: HR }), HR, true],
    ["made private, and given no audience", added({ private: true, audience: undefined }), PRIVATE, true],
    ["given an audience, and then opened", added({ audience: HR, private: false }), base, false],
    ["pushed", pushed({ private: false }), base, false],
    ["pushed as private", pushed({ private: true }), PRIVATE, true],
    ["pushed with an audience", pushed({ audience: HR }), HR, true],
    ["copied from a group's", copied({ audience: HR }, {}), HR, true],
    ["copied from a group's, and opened", copied({ audience: HR }, { private: false }), base, false],
  ])(
    "an asset that is %s has one audience, in the next hook and at the edge",
    async (_, add, audience, isPrivate) => {
      const seen = [];
      const look = ({ assets }) => {
        const asset = assets.find(({ url }) => url === "/a.txt");
        seen.push([asset.audience, asset.private]);
      };
      const access = {
        scope,
        basicAuth: { credentials: ["sam:password", "ann:password"] },
        groups: { hr: { users: ["ann"] } },
      };
      const { get } = await served({ "site/index.html": "Home" }, { access }, [
        { version: 1, beforeBuild: add },
        { version: 1, beforeBuild: look, prepareOutput: (_pages, builder) => look(builder) },
      ]);
      expect(seen).toEqual(Array(2).fill([audience, isPrivate]));
      const opens = (user) =>
        get("/a.txt", user && { authorization: `Basic ${btoa(`${user}:password`)}` }).status === 200;
      expect([opens(), opens("sam"), opens("ann")]).toEqual([audience === PUBLIC, audience !== HR, true]);
    },
  );
});
