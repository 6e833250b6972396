// The format of all that we cache on disk: a line of JSON, a body, and the SHA-256 of both.

import { readFileSync } from "node:fs";
import { checksum } from "../../lib/internal.ts";
import { writePrivateFile } from "./disk.ts";

const CHECK_LENGTH = 64;

/** `key` stands for all that the body was made from. It comes first, so that a file can be recognised as ours. */
export function writeChecked<Head extends { key: string }>(
  path: string,
  { key, ...more }: Head,
  body: Uint8Array[],
): void {
  const pieces = [`${JSON.stringify({ key, ...more })}\n`, ...body];
  writePrivateFile(path, [...pieces, checksum(pieces)]);
}

/** Undefined if the file is missing or damaged, or its key is not what `keyFor` gives for its head. */
export function readChecked<Head>(
  path: string,
  keyFor: (head: Head) => string,
): { head: Head; body: Buffer } | undefined {
  try {
    const bytes = readFileSync(path);
    const [start, end] = [bytes.indexOf("\n") + 1, bytes.length - CHECK_LENGTH];
    const head = JSON.parse(bytes.toString("utf8", 0, start));
    const isGood =
      head.key === keyFor(head) && bytes.toString("latin1", end) === checksum([bytes.subarray(0, end)]);
    return isGood ? { head, body: bytes.subarray(start, end) } : undefined;
  } catch {
    return undefined;
  }
}
