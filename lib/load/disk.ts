import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { refuse } from "../util/problems.ts";

/** What tells a file's versions apart without reading it. */
export interface Stamp extends Pick<Stats, "ino" | "size" | "mtimeMs" | "ctimeMs"> {
  /** False if the file was written so recently that another write could leave it with the same times. */
  settled: boolean;
}

export interface OpenFile {
  stamp: Stamp;
  bytes(): Buffer;
  /** As `bytes`, in a buffer that the next file overwrites. */
  borrow(limit: number): Buffer;
}

const shared = Buffer.allocUnsafeSlow(2 ** 16);

export function isUnchanged(path: string, { settled, ino, size, mtimeMs, ctimeMs }: Stamp): boolean {
  const now = settled && statSync(path, { throwIfNoEntry: false });
  return !!now && now.ctimeMs === ctimeMs && now.mtimeMs === mtimeMs && now.size === size && now.ino === ino;
}

/** Undefined if the file has gone since it was listed. */
export function withFile<T>(path: string, use: (file: OpenFile) => T): T | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
  try {
    const { ino, size, mtimeMs, ctimeMs } = fstatSync(descriptor);
    // Two writes within one tick of the file system's clock leave the same times.
    const tick = ctimeMs % 1000 === 0 ? 2000 : 50;
    return use({
      stamp: { ino, size, mtimeMs, ctimeMs, settled: Date.now() - ctimeMs > tick },
      bytes: () => readAll(descriptor, size, size),
      borrow: (limit) => readAll(descriptor, size, limit, size <= shared.length ? shared : undefined),
    });
  } finally {
    closeSync(descriptor);
  }
}

function readAll(descriptor: number, size: number, limit: number, into?: Buffer): Buffer {
  if (size > limit)
    refuse(`this file is over the limit of ${limit / 2 ** 20} MiB`, "Split it, or host it elsewhere.");
  const buffer = into ?? Buffer.allocUnsafe(size);
  let length = 0;
  for (let got = 1; got && length < size; length += got)
    got = readSync(descriptor, buffer, length, size - length, null);
  return buffer.subarray(0, length);
}
