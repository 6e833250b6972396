// The pages that someone should look at.
import {
  messageOf,
  type Page,
  type Problem,
  parseDate,
  type SiteBuilder,
  sourcesOf,
} from "../../lib/internal.ts";
import { ownersOf, updatedOf } from "../../plugins/shared/siteData.ts";
import type { Request } from "../flags.ts";

const DAY_MS = 86_400_000;

export interface Due extends Problem {
  url: string;
  reasons: ("review" | "old" | "unowned")[];
  owners: string[];
  /** Days, such as `2026-03-01`. */
  reviewBy?: string;
  updated?: string;
}

const dayOf = (date: unknown): string | undefined => (date ? String(parseDate(date)) : undefined);

export function upkeepOf(
  pages: Page[],
  builder: SiteBuilder,
  { olderThan, unowned }: Request["upkeep"],
): { due: Due[]; faults: Problem[] } {
  const sources = sourcesOf(builder);
  const dayAt = (time: number): string => new Date(time).toISOString().slice(0, 10);
  const [due, faults, undated]: [Due[], Problem[], Page[]] = [[], [], []];
  for (const page of pages.filter(
    (page) => page.standsAlone && page.isHtml && !page.isFallback && !page.original,
  )) {
    const { filePath, frontmatter, url } = page;
    const provider = sources.of(filePath);
    const { file = filePath, line } = builder.declarationOf(filePath, "reviewBy") ?? {};
    let reviewBy: string | undefined;
    try {
      reviewBy = dayOf(frontmatter.reviewBy);
    } catch (error) {
      faults.push(
        sources.locate({
          file,
          line,
          message: `reviewBy: ${messageOf(error)}`,
          hint: "Write it as 2027-01-31.",
        }),
      );
    }
    const written = updatedOf(frontmatter);
    const updated = dayOf(
      written === frontmatter.date ? (provider.lastChanged(filePath) ?? written) : written,
    );
    if (!updated) undated.push(page);
    const owners = frontmatter.owner ? ownersOf(frontmatter) : provider.ownersOf(filePath);
    const findings = {
      review: reviewBy && reviewBy < dayAt(Date.now()) && `was due for review on ${reviewBy}`,
      old:
        olderThan !== undefined &&
        updated &&
        updated < dayAt(Date.now() - olderThan * DAY_MS) &&
        `last changed on ${updated}`,
      unowned: unowned && !owners.length && "has no owner",
    };
    const reasons = (["review", "old", "unowned"] as const).filter((reason) => findings[reason]);
    if (!reasons.length) continue;
    const message =
      reasons.map((reason) => findings[reason]).join(", and ") +
      (owners.length ? `. Owner: ${owners.join(", ")}` : "");
    const place = { file: provider.nameOf(filePath), line: file === filePath ? line : undefined };
    due.push({ ...place, message, url, reasons, owners, reviewBy, updated });
  }
  // An empty list would read as "nothing is old".
  if (olderThan !== undefined && undated.length)
    builder.warn({
      message: `the age of ${undated.length} of the pages is not known, since they have no date and no commit`,
      hint: "In a shallow clone, fetch the history: git fetch --unshallow.",
    });
  return { due, faults };
}
