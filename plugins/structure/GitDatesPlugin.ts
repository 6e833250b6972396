import { relative } from "node:path";
import { type Plugin, parseDate, type SiteBuilder } from "../../lib/index.ts";
import { git } from "../../lib/sources/git.ts";
import { updatedOf } from "../shared/siteData.ts";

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
    const site = builder.pathOf("site");
    const dates = builder.remember(["git dates", head, site], () => lastCommits(site));
    for (const { filePath, frontmatter } of builder.pages) {
      const path = builder.flags.docs
        ? relative(site, builder.pathOf(filePath)).replaceAll("\\", "/").normalize()
        : filePath.slice("site/".length);
      const date = dates[path];
      if (date && updatedOf(frontmatter) === frontmatter.date) frontmatter.updated = parseDate(date);
    }
  }
}

/** The date of each file's last commit, by its path under `folder`. */
function lastCommits(folder: string): Record<string, string> {
  const dates: Record<string, string> = {};
  const log = git(
    folder,
    "log",
    "-z",
    "--format=%x01%cI",
    "--name-only",
    "--relative",
    "--no-renames",
    "--no-show-signature",
    "--",
    ".",
  );
  for (const commit of log.split("\x01")) {
    const [date = "", ...files] = commit.split(/\0\n?/);
    for (const file of files) dates[file.normalize()] ??= date;
  }
  return dates;
}
