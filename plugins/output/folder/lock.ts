import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { refuse } from "../../../lib/internal.ts";
import { isRunning } from "../../shared/disk.ts";

const LOCK = ".sitebuilder-lock";

export function refuseRace(folder: string): never {
  return refuse(
    `another build is writing to ${folder}`,
    "Run one build at a time, or give each its own --out.",
  );
}

/** True if a build that is still running holds the folder. A killed one leaves its lock behind. */
export function isLocked(folder: string): boolean {
  try {
    return isRunning(Number(readFileSync(join(folder, LOCK), "utf8")));
  } catch {
    return false;
  }
}

export function withLock(folder: string, work: () => void): void {
  const path = join(folder, LOCK);
  if (isLocked(folder)) refuseRace(folder);
  writeFileSync(path, String(process.pid));
  try {
    work();
  } finally {
    rmSync(path, { force: true });
  }
}
