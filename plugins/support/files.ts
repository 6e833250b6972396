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
    const most = typeof piece === "string" ? piece.length * 3 : piece.length;
    if (length + most > buffer.length) {
      writeFileSync(descriptor, buffer.subarray(0, length));
      length = 0;
    }
    if (most > buffer.length) writeFileSync(descriptor, piece);
    else if (typeof piece === "string") length += buffer.write(piece, length);
    else {
      buffer.set(piece, length);
      length += most;
    }
  }
  writeFileSync(descriptor, buffer.subarray(0, length));
}
