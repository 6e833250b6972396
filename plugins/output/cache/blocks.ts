// The saved cache is compressed in blocks, so that several threads can unpack it while the main one reads the sources.
import { promisify } from "node:util";
import { brotliCompressSync, brotliDecompress, constants } from "node:zlib";

const BLOCK_BYTES = 2 ** 22;
/** The quickest level. Pages share so much that it leaves a fifth, which then takes less time to check and to write. */
const QUICKLY = { params: { [constants.BROTLI_PARAM_QUALITY]: 0 }, chunkSize: BLOCK_BYTES / 4 };

/** The size of the whole before it was compressed, and of each block after. */
export interface Sizes {
  total: number;
  sizes: number[];
}

export function pack(pieces: Uint8Array[]): Sizes & { blocks: Buffer[] } {
  const blocks: Buffer[] = [];
  const total = pieces.reduce((sum, { length }) => sum + length, 0);
  const room = Buffer.allocUnsafe(Math.min(total, BLOCK_BYTES));
  let filled = 0;
  for (const piece of pieces)
    for (let at = 0; at < piece.length; ) {
      const part = piece.subarray(at, at + room.length - filled);
      room.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % room.length;
      if (!filled) blocks.push(brotliCompressSync(room, QUICKLY));
    }
  if (filled) blocks.push(brotliCompressSync(room.subarray(0, filled), QUICKLY));
  return { total, sizes: blocks.map(({ length }) => length), blocks };
}

export async function unpack(stored: Buffer, { total, sizes }: Sizes): Promise<Buffer> {
  const whole = Buffer.allocUnsafe(total);
  const queue = sizes.entries();
  let at = 0;
  const lane = async (): Promise<void> => {
    for (const [index, size] of queue) {
      const block = stored.subarray(at, at + size);
      at += size;
      whole.set(
        await promisify(brotliDecompress)(block, { chunkSize: BLOCK_BYTES + 64 }),
        index * BLOCK_BYTES,
      );
    }
  };
  await Promise.all(Array.from({ length: 4 }, lane));
  return whole;
}
