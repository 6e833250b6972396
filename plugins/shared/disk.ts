// Writes that behave alike on Linux, macOS and Windows.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";

type Piece = string | Uint8Array;

/** Windows refuses a rename while a virus scanner or an editor has either file open, which soon passes. */
export function renameWithRetries(from: string, to: string, rename = renameSync): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      rename(from, to);
      return;
    } catch (error) {
      if (wait > 1000 || !/^(EPERM|EACCES|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? ""))
        throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

export function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

const tidied = new Set<string>();

/** Removes the half-written files that killed builds left in a folder. */
function tidy(folder: string): void {
  if (tidied.has(folder) || !existsSync(folder)) return;
  tidied.add(folder);
  for (const name of readdirSync(folder)) {
    const pid = /\.(?:bin|ya?ml|image|mjs|json)\.(\d+)\.tmp$/.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** Makes the `.sitebuilder` folder that holds `path` ignore itself, since it has passwords and every private page. */
function keepOutOfGit(path: string): void {
  const folder = /^(.*[/\\])?\.sitebuilder(?=[/\\])/.exec(path)?.[0];
  if (folder && !existsSync(join(folder, ".gitignore"))) writeFileSync(join(folder, ".gitignore"), "*\n");
}

/** Replaces a file in one step, so that it is never half written. Only its owner can read it. Returns its size. */
export function writePrivateFile(path: string, content: Piece | Iterable<Piece>): number {
  mkdirSync(dirname(path), { recursive: true });
  keepOutOfGit(path);
  tidy(dirname(path));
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
    renameWithRetries(draft, path);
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
