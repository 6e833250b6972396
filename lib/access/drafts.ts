// Drafts, unpublished notes, and pages that are dated in the future. Nobody may see them, so they are never rendered.
import { NO, YES } from "../load/frontmatter.ts";
import { Audience } from "../model/Audience.ts";
import type { BuildOptions, Reporter } from "../model/options.ts";
import type { Frontmatter, Page } from "../model/Page.ts";
import { countOf } from "../util/words.ts";

const DAY = 86_400_000;
/** A day starts this much earlier in the first time zone than in UTC. */
const EARLIEST_ZONE = 14 * 3_600_000;

export const PUBLISH_KEY = /^(dg-)?publish$/i;

const publishValuesIn = (frontmatter: Frontmatter): string[] =>
  Object.keys(frontmatter).flatMap((key) => (PUBLISH_KEY.test(key) ? String(frontmatter[key]).trim() : []));

/** True for `publish: false`, and for the Digital Garden plugin's `dg-publish: false`. */
export const isUnpublished = (frontmatter: Frontmatter): boolean =>
  publishValuesIn(frontmatter).some((value) => NO.test(value));
export const isChosen = (frontmatter: Frontmatter): boolean =>
  publishValuesIn(frontmatter).some((value) => YES.test(value));

/** Makes a symbolic link's page as hidden as its `target`. A link may be more hidden than that. */
export function takeMarks(link: Frontmatter, target: Frontmatter): void {
  if (target.draft) link.draft = true;
  if (isUnpublished(target)) link.publish = false;
  if (!Audience.of(link.private).isWithin(Audience.of(target.private))) link.private = target.private;
}

/** Returns one build's test for a page to withhold. With `drafts` only an unpublished note is, and a future page is marked `scheduled`. */
export function withholder({ holdFuture, drafts }: BuildOptions, hasZone: boolean): (page: Page) => boolean {
  const now = Date.now();
  return ({ frontmatter }) => {
    if (isUnpublished(frontmatter)) return true;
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
  const held = withheld
    .filter((page) => !page.frontmatter.draft && !isUnpublished(page.frontmatter) && dueAt(page) > Date.now())
    .sort((a, b) => dueAt(a) - dueAt(b));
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
