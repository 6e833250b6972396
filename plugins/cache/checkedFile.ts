import { closeSync, openSync, read, readFileSync, readSync, statSync } from "node:fs";
import { promisify } from "node:util";
import { writePrivateFile } from "../disk.ts";
import { checksum } from "./runningCode.ts";

// A cache's file: a line of JSON that holds the body's checksum, and then the body.

/** Nearly always holds the first line. */
const HEAD_BYTES = 2 ** 17;

export interface CheckedFile<Head> {
  head: Head;
  /** Rejects if it is damaged. */
  body(): Promise<Buffer>;
}

export function writeChecked(path: string, head: object, body: Uint8Array[]): void {
  writePrivateFile(path, [`${JSON.stringify({ ...head, check: checksum(body) })}\n`, ...body]);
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
  const { size } = statSync(path);
  const body = async (): Promise<Buffer> => {
    const bytes = Buffer.allocUnsafe(size - start);
    const descriptor = openSync(path, "r");
    // One call, which another thread sees through while this one is busy.
    await promisify(read)(descriptor, bytes, 0, bytes.length, start).finally(() => closeSync(descriptor));
    if (checksum([bytes]) !== head.check) throw new Error("the cache is damaged");
    return bytes;
  };
  return { head, body };
}
