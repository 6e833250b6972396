import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openChecked, writeChecked } from "../../plugins/shared/checkedFile.ts";
import { scratch } from "../support/site.ts";

const BLOCK = 2 ** 22;

test.each([[[]], [[0, 1]], [[BLOCK]], [[BLOCK - 1, 0, 2]], [[7, 5 * BLOCK, 300]]])(
  "pieces of %j bytes come back whole",
  async (sizes) => {
    const path = join(scratch(), "cache.bin");
    const pieces = sizes.map((size, index) => Buffer.alloc(size, `piece ${index}, and so on`));
    writeChecked(path, { name: "a" }, pieces);
    const { head, body } = openChecked(path);
    expect([head.name, (await body()).equals(Buffer.concat(pieces))]).toEqual(["a", true]);
  },
);

test.each([
  ["cut short", (text) => text.slice(0, -1)],
  ["with a wrong length", (text) => text.replace('"total":5', '"total":9')],
])("a file %s is refused", async (_, damage) => {
  const path = join(scratch(), "cache.bin");
  writeChecked(path, {}, [Buffer.from("pages")]);
  writeFileSync(path, damage(readFileSync(path, "latin1")), "latin1");
  await expect(openChecked(path).body()).rejects.toThrow("damaged");
});
