import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

type Piece = string | Uint8Array;

/** Replaces a file in one step, so that it is never half written. Only its owner can read it. */
export function writePrivateFile(path: string, content: Piece | Piece[]): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const descriptor = openSync(draft, "w", 0o600);
    try {
      for (const piece of [content].flat()) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
