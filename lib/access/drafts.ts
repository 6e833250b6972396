// Drafts, and pages that are dated in the future. Nobody may see them, so they are never rendered.
import type { BuildOptions, Reporter } from "../model/options.ts";
import type { Page } from "../model/Page.ts";
import { countOf } from "../util/words.ts";

const DAY = 86_400_000;
/** A day starts this much earlier in the first time zone than in UTC. */
const EARLIEST_ZONE = 14 * 3_600_000;

/** Returns one build's test for a page to withhold. With `drafts` none is, and a future page is marked `scheduled`. */
export function withholder({ holdFuture, drafts }: BuildOptions, hasZone: boolean): (page: Page) => boolean {
  const now = Date.now();
  return ({ frontmatter }) => {
    const time = holdFuture ? Number(frontmatter.date) : Number.NaN;
    // Without a zone, a date with no time is today as soon as it is today anywhere.
    const isEarly = time - (time % DAY || hasZone ? 0 : EARLIEST_ZONE) > now;
    if (!drafts) return Boolean(frontmatter.draft) || isEarly;
    if (isEarly) frontmatter.scheduled = true;
    return false;
  };
}

/** Says when the next page that is dated in the future is due. Its name may be a secret, unless it is due within a day. */
export function reportHeld(withheld: Page[], reporter: Reporter): void {
  const dueAt = (page: Page): number => Number(page.frontmatter.date);
  const held = withheld.filter(({ frontmatter }) => !frontmatter.draft).sort((a, b) => dueAt(a) - dueAt(b));
  const [next] = held;
  if (!next) return;
  const isSoon = !next.private && dueAt(next) - Date.now() < DAY;
  const due = new Date(dueAt(next)).toISOString().replace(/T(.{5}).*/, " $1 UTC");
  const advice = isSoon
    ? "Dates with no zone follow timezone in data/site.yaml."
    : "--drafts shows what is held.";
  reporter.info?.(
    `Held back ${countOf(held.length, "page")} dated in the future. ${isSoon ? next.filePath : "The next"} is due at ${due}. ${advice}`,
  );
}
