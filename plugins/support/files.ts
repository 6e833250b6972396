import { closeSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

type Piece = string | Uint8Array;

/** Replaces a file in one step, so that it is never half written. Only its owner can read it. Returns its size. */
export function writePrivateFile(path: string, content: Piece | Iterable<Piece>): number {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const descriptor = openSync(draft, "w", 0o600);
    try {
      writePieces(
        descriptor,
        typeof content === "string" || content instanceof Uint8Array ? [content] : content,
      );
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
    return statSync(path).size;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Small pieces are gathered, since each write is a call to the system. */
function writePieces(descriptor: number, pieces: Iterable<Piece>): void {
  const buffer = Buffer.allocUnsafe(2 ** 20);
  let length = 0;
  for (const piece of pieces) {
    const fitsIn = (room: number): boolean => typeof piece === "string" && piece.length * 3 <= room;
    if (!fitsIn(buffer.length - length)) {
      writeFileSync(descriptor, buffer.subarray(0, length));
      length = 0;
    }
    if (fitsIn(buffer.length)) length += buffer.write(piece as string, length);
    else writeFileSync(descriptor, piece);
  }
  writeFileSync(descriptor, buffer.subarray(0, length));
}
