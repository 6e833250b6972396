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

/** A commit that only moved a file does not count, so this follows each file back through its earlier names. */
function lastCommits(folder: string): Record<string, string> {
  const prefix = git(folder, "rev-parse", "--show-prefix").replace(/\n$/, "");
  const options = [
    "-z",
    "--format=%x01%cI",
    "--name-status",
    "-M100%",
    "--full-diff",
    "--topo-order",
    "--no-show-signature",
  ];
  for (const places = new Set([prefix]); ; ) {
    const dates: Record<string, string> = {};
    /** The files that have no date yet, by the name that they had at this point of the history. */
    const moved = new Map<string, string[]>();
    const log = git(folder, "log", ...options, "--", ...[...places].map((place) => `:(top,literal)${place}`));
    for (const commit of log.split("\x01")) {
      const [date = "", ...fields] = commit.split(/\0\n?/);
      const earlier: [string, string[]][] = [];
      for (let at = 0; at + 1 < fields.length; at += 2) {
        const from = fields[at]?.startsWith("R") ? fields[++at] : undefined;
        const path = fields[at + 1] ?? "";
        const own = path.slice(prefix.length).normalize();
        const files = [...(moved.get(path) ?? []), ...(path.startsWith(prefix) && !dates[own] ? [own] : [])];
        moved.delete(path);
        // The move's date stands until an earlier commit is found.
        for (const file of files) dates[file] = date;
        if (from && files.length) earlier.push([from, files]);
      }
      for (const [from, files] of earlier) moved.set(from, [...(moved.get(from) ?? []), ...files]);
    }
    // A file that came from another folder needs that folder's history too.
    const known = places.size;
    for (const from of moved.keys()) if (!from.startsWith(prefix)) places.add(from.replace(/\/.*/s, "/"));
    if (places.size === known) return dates;
  }
}
