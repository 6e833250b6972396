import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { BuildError } from "../problems.ts";

/** What tells a file's versions apart without reading it. */
export interface Stamp extends Pick<Stats, "ino" | "size" | "mtimeMs" | "ctimeMs"> {
  /** Whether a later write must change the file's times, so that they can be trusted. */
  settled: boolean;
}

export interface OpenFile {
  stamp: Stamp;
  bytes(limit: number): Buffer;
  /** As `bytes`, in a buffer that the next file overwrites. */
  borrow(limit: number): Buffer;
}

const shared = Buffer.allocUnsafeSlow(2 ** 16);

export function isUnchanged(path: string, { settled, ino, size, mtimeMs, ctimeMs }: Stamp): boolean {
  const now = settled && statSync(path, { throwIfNoEntry: false });
  return !!now && now.ctimeMs === ctimeMs && now.mtimeMs === mtimeMs && now.size === size && now.ino === ino;
}

/** Nothing if the file has gone since it was listed. */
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
      bytes: (limit) => readAll(descriptor, size, limit),
      borrow: (limit) => readAll(descriptor, size, limit, size <= shared.length ? shared : undefined),
    });
  } finally {
    closeSync(descriptor);
  }
}

function readAll(descriptor: number, size: number, limit: number, into?: Buffer): Buffer {
  if (size > limit) {
    throw new BuildError({
      message: `this file is over the limit of ${limit / 2 ** 20} MiB`,
      hint: "Split it, or host it elsewhere.",
    });
  }
  const buffer = into ?? Buffer.allocUnsafe(size);
  let length = 0;
  for (let got = 1; got && length < size; length += got)
    got = readSync(descriptor, buffer, length, size - length, null);
  return buffer.subarray(0, length);
}
