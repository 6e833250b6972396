import { execFileSync } from "node:child_process";
import type { Reporter } from "../model/options.ts";
import type { Remember } from "../util/Memos.ts";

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

/** The date of each file's last commit, by its path under `folder`. Empty where the history is missing. */
export function commitDates(folder: string, remember: Remember, reporter: Reporter): Record<string, string> {
  const [head, isShallow] = git(folder, "rev-parse", "HEAD", "--is-shallow-repository").split("\n");
  if (!head) return {};
  if (isShallow === "false") return remember(["git dates", head, folder], () => lastCommits(folder));
  // In a shallow clone, every old file seems to have been added by the oldest commit that was fetched.
  reporter.info?.(
    'Pages show no "last updated" date, since this clone is shallow. Fetch the history: git fetch --unshallow.',
  );
  return {};
}

function lastCommits(folder: string): Record<string, string> {
  const dates: Record<string, string> = {};
  const options = [
    "-z",
    "--format=%x01%cI",
    "--name-only",
    "--relative",
    "--no-renames",
    "--no-show-signature",
  ];
  for (const commit of git(folder, "log", ...options, "--", ".").split("\x01")) {
    const [date = "", ...files] = commit.split(/\0\n?/);
    for (const file of files) dates[file.normalize()] ??= date;
  }
  return dates;
}
