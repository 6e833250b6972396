import { closeSync, openSync, read, readSync, statSync } from "node:fs";
import { promisify } from "node:util";
import { checksum } from "../support/code.ts";
import { writePrivateFile } from "../support/files.ts";

// The file is a line of JSON, and then the body.

/** Far more than the first line takes. */
const HEAD_BYTES = 2 ** 17;

export interface CacheFile<Head> {
  head: Head;
  size: number;
  /** Rejects if it is damaged. */
  body(): Promise<Uint8Array>;
}

export function writeCache(path: string, head: object, body: Uint8Array[]): void {
  writePrivateFile(path, [`${JSON.stringify({ ...head, check: checksum(body) })}\n`, ...body]);
}

export function openCache<Head>(path: string): CacheFile<Head> {
  const [first, descriptor] = [Buffer.alloc(HEAD_BYTES), openSync(path, "r")];
  try {
    readSync(descriptor, first);
  } finally {
    closeSync(descriptor);
  }
  const start = first.indexOf("\n") + 1;
  const head = JSON.parse(first.toString("utf8", 0, start));
  const { size } = statSync(path);
  const body = async (): Promise<Uint8Array> => {
    const [bytes, descriptor] = [Buffer.allocUnsafe(size - start), openSync(path, "r")];
    // One call, which another thread sees through while this one is busy.
    await promisify(read)(descriptor, bytes, 0, bytes.length, start).finally(() => closeSync(descriptor));
    if (checksum([bytes]) !== head.check) throw new Error("the cache is damaged");
    return bytes;
  };
  return { head, size, body };
}
