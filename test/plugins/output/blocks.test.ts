import { expect, test } from "vitest";
import { pack, unpack } from "../../../plugins/output/cache/blocks.ts";

const BLOCK = 2 ** 22;

test.each([[[]], [[0, 1]], [[BLOCK]], [[BLOCK - 1, 0, 2]], [[7, 5 * BLOCK, 300]]])(
  "pieces of %j bytes come back whole",
  async (sizes) => {
    const pieces = sizes.map((size, index) => Buffer.alloc(size, `piece ${index}, and so on`));
    const { blocks, ...head } = pack(pieces);
    expect((await unpack(Buffer.concat(blocks), head)).equals(Buffer.concat(pieces))).toBe(true);
  },
);
