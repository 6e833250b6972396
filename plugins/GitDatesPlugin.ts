import { execFileSync } from "node:child_process";
import { type Plugin, parseDate, type SiteBuilder } from "../lib/index.ts";
import { updatedOf } from "./siteData.ts";

/** With the `lastUpdated` feature, dates each page that has no date of its own by its last commit. */
export class GitDatesPlugin implements Plugin {
  readonly version = "1.0.0";

  derivePages(builder: SiteBuilder): void {
    if (!builder.hasFeature("lastUpdated")) return;
    const [head, isShallow] = git(builder.src, "rev-parse", "HEAD", "--is-shallow-repository").split("\n");
    if (!head) return;
    // There, every old file seems to have been added by the oldest commit that was fetched.
    if (isShallow !== "false") {
      builder.reporter.info?.(
        'Pages show no "last updated" date, since this clone is shallow. Fetch the history: git fetch --unshallow.',
      );
      return;
    }
    const dates = builder.remember(["git dates", head, builder.pathOf("site")], () =>
      lastCommits(builder.src),
    );
    for (const { filePath, frontmatter } of builder.pages) {
      const date = dates[filePath];
      if (date && updatedOf(frontmatter) === frontmatter.date) frontmatter.updated = parseDate(date);
    }
  }
}

/** The date of each file's last commit, by its path under the source folder. */
function lastCommits(src: string): Record<string, string> {
  const dates: Record<string, string> = {};
  const log = git(
    src,
    "log",
    "-z",
    "--format=%x01%cI",
    "--name-only",
    "--relative",
    "--no-renames",
    "--no-show-signature",
    "--",
    "site",
  );
  for (const commit of log.split("\x01")) {
    const [date = "", ...files] = commit.split(/\0\n?/);
    for (const file of files) dates[file.normalize()] ??= date;
  }
  return dates;
}

/** Empty where git is not installed, or the folder is in no repository. */
function git(cwd: string, ...args: string[]): string {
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
