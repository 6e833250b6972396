import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readChecked, writeChecked } from "../../../plugins/shared/checkedFile.ts";
import { scratch } from "../../support/site.ts";

function written() {
  const path = join(scratch(), "cache.bin");
  writeChecked(path, { total: 5, key: "a" }, [Buffer.from("pa\n"), Buffer.from("ges")]);
  return path;
}

test("a file comes back whole, and only for its own key", () => {
  const path = written();
  expect(readChecked(path, () => "a")).toEqual({
    head: { key: "a", total: 5 },
    body: Buffer.from("pa\nges"),
  });
  expect([readChecked(path, () => "b"), readChecked(`${path}.gone`, () => "a")]).toEqual([
    undefined,
    undefined,
  ]);
});

test.each([
  ["cut short", (text) => text.slice(0, -1)],
  ["with a wrong length", (text) => text.replace('"total":5', '"total":9')],
  ["with a wrong body", (text) => text.replace("ges", "GES")],
  ["that is empty", () => ""],
])("a file %s is refused", (_, damage) => {
  const path = written();
  writeFileSync(path, damage(readFileSync(path, "latin1")), "latin1");
  expect(readChecked(path, () => "a")).toBeUndefined();
});
