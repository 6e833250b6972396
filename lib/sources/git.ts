import { execFileSync } from "node:child_process";

/** What a git command prints. Empty where git is not installed, or the folder is in no repository. */
export function git(cwd: string, ...args: string[]): string {
  try {
    return execFileSync("git", args, {
      cwd,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      stdio: ["ignore", "pipe", "ignore"],
    });
  } catch {
    return "";
  }
}
