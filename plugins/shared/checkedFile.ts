import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { promisify } from "node:util";
import { brotliCompressSync, brotliDecompress, constants } from "node:zlib";
import { writePrivateFile } from "./disk.ts";
import { checksum } from "../../lib/load/runningCode.ts";

// A cache's file: a line of JSON that holds the body's checksum and its blocks' sizes, and then the blocks, each compressed alone.

/** Nearly always holds the first line. */
const HEAD_BYTES = 2 ** 17;
const BLOCK_BYTES = 2 ** 22;
/** The quickest level. Pages share so much that it leaves a fifth, which then takes less time to check and to write. */
const QUICKLY = { params: { [constants.BROTLI_PARAM_QUALITY]: 0 }, chunkSize: BLOCK_BYTES / 4 };

export interface CheckedFile<Head> {
  head: Head;
  /** Rejects if it is damaged. */
  body(): Promise<Buffer>;
}

export function writeChecked(path: string, head: object, body: Uint8Array[]): void {
  const blocks: Buffer[] = [];
  const total = body.reduce((sum, { length }) => sum + length, 0);
  const room = Buffer.allocUnsafe(Math.min(total, BLOCK_BYTES));
  let filled = 0;
  for (const piece of body)
    for (let at = 0; at < piece.length; ) {
      const part = piece.subarray(at, at + room.length - filled);
      room.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % room.length;
      if (!filled) blocks.push(brotliCompressSync(room, QUICKLY));
    }
  if (filled) blocks.push(brotliCompressSync(room.subarray(0, filled), QUICKLY));
  const sizes = blocks.map(({ length }) => length);
  writePrivateFile(path, [
    `${JSON.stringify({ ...head, total, sizes, check: checksum([`${total} ${sizes}`, ...blocks]) })}\n`,
    ...blocks,
  ]);
}

export function openChecked<Head>(path: string): CheckedFile<Head> {
  const first = Buffer.alloc(HEAD_BYTES);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, first);
  } finally {
    closeSync(descriptor);
  }
  const opening = first.includes("\n") ? first : readFileSync(path);
  const start = opening.indexOf("\n") + 1;
  const head = JSON.parse(opening.toString("utf8", 0, start));
  // Other threads do the work, while this one reads the sources.
  const body = async (): Promise<Buffer> => {
    const stored = readFileSync(path).subarray(start);
    if (checksum([`${head.total} ${head.sizes}`, stored]) !== head.check)
      throw new Error("the cache is damaged");
    const whole = Buffer.allocUnsafe(head.total);
    const sizes: number[] = head.sizes;
    let index = 0;
    let at = 0;
    const unpack = async (): Promise<void> => {
      while (index < sizes.length) {
        const place = index * BLOCK_BYTES;
        const block = stored.subarray(at, at + (sizes[index++] as number));
        at += block.length;
        whole.set(await promisify(brotliDecompress)(block, { chunkSize: BLOCK_BYTES + 64 }), place);
      }
    };
    await Promise.all(Array.from({ length: 4 }, unpack));
    return whole;
  };
  return { head, body };
}
