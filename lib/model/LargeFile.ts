import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { limits } from "../util/limits.ts";
import { refuse } from "../util/problems.ts";
import { formatSize } from "../util/words.ts";

const PIECE_BYTES = 2 ** 20;

/** A file that stays on disk until its bytes are asked for, so that a video costs a build no memory. */
export class LargeFile {
  readonly length: number;
  /** In hexadecimal. */
  readonly sha256: string;
  /** Whether it is all UTF-8. */
  readonly isText: boolean;
  readonly #path: string;
  readonly #filePath: string;
  #bytes: Buffer | undefined;

  constructor(path: string, filePath: string, length: number) {
    this.#path = path;
    this.#filePath = filePath;
    this.length = length;
    const hash = createHash("sha256");
    const decoder = new TextDecoder("utf-8", { fatal: true });
    let isText = true;
    for (const piece of this.#read(0, length)) {
      hash.update(piece);
      try {
        if (isText) decoder.decode(piece, { stream: true });
      } catch {
        isText = false;
      }
    }
    this.sha256 = hash.digest("hex");
    this.isText = isText;
  }

  /** All of it, which is then kept in memory. */
  get bytes(): Buffer {
    if (this.length > limits.assetBytes)
      refuse(
        `this file has ${formatSize(this.length)}, and is over the limit of ${limits.assetBytes / 2 ** 20} MiB`,
        'A bucket takes it: pass --bucket and --asset-origin. A private file also needs bucketPrivate: "unlisted".',
        { file: this.#filePath },
      );
    this.#bytes ??= Buffer.concat([...this.pieces()]);
    return this.#bytes;
  }

  /** Whether the file at `path`, which has the same length, is a copy of it. */
  equals(path: string): boolean {
    return new LargeFile(path, path, this.length).sha256 === this.sha256;
  }

  subarray(start: number, end: number): Buffer {
    return Buffer.concat([...this.#read(start, Math.min(end, this.length))]);
  }

  /** All of it, in order. Throws in place of the last piece if the file has changed since it was loaded. */
  *pieces(): Generator<Buffer> {
    const hash = createHash("sha256");
    let left = this.length;
    for (const piece of this.#read(0, this.length)) {
      hash.update(piece);
      left -= piece.length;
      if (!left && hash.digest("hex") !== this.sha256) this.#refuseAsChanged();
      yield piece;
    }
  }

  *#read(start: number, end: number): Generator<Buffer> {
    const descriptor = openSync(this.#path, "r");
    try {
      for (let at = start; at < end; ) {
        const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, end - at));
        const got = readSync(descriptor, piece, 0, piece.length, at) || this.#refuseAsChanged();
        at += got;
        yield piece.subarray(0, got);
      }
    } finally {
      closeSync(descriptor);
    }
  }

  #refuseAsChanged(): never {
    return refuse("this file changed during the build", "Build again once it is whole.", {
      file: this.#filePath,
    });
  }
}
