import { countOf, formatSize } from "../../lib/internal.ts";
import type { Kind, Report } from "./Report.ts";

/** Above this a build warns, as `plugins.ngrok.budgetBytes` does by default. */
const BUDGET = 5_000_000;

/** What leaves a ⟦not imported⟧ mark in a page. */
const GAPS: Kind[] = ["lost", "shortcode", "component", "logic"];

/** What keeps a site from being ready, the gravest first: how to count it, and what to do about its first place. */
const OBSTACLES: [kinds: Kind[], noun: string, step: (place: string) => string][] = [
  [["unexpected"], "new page", (place) => `check that ${place} may be public`],
  [["fault", "unreadable"], "fault", (place) => `mend ${place}`],
  [["gone"], "lost URL", (place) => `give ${place} a page or a redirect`],
  [GAPS, "file with gaps", (place) => `fill in the ⟦not imported⟧ marks, starting with ${place}`],
  [["missing"], "page with lost text", (place) => `restore the text of ${place}`],
  [["link"], "file with broken links", (place) => `mend the links in ${place}`],
];

export interface Facts {
  isCompared: boolean;
  pages: number;
  /** Of all that the site serves, in bytes, and of its pictures, video and other files that are not text. */
  bytes: number;
  heavyBytes: number;
}

/** The report's first three lines: whether the site is ready, what to do first, and its weight. */
export function verdictOn(report: Report, { isCompared, pages, bytes, heavyBytes }: Facts): string[] {
  const found = OBSTACLES.map(([kinds, noun, step]) => ({
    places: report.placesOf(...kinds),
    noun,
    step,
  })).filter(({ places }) => places.length);
  const counts = found.map(({ places, noun }) =>
    noun.replace(/^(.*?)( with .*)?$/, (_, head, rest = "") => countOf(places.length, head) + rest),
  );
  const [first] = found;
  const damaged = report.placesOf(...GAPS).length;
  const otherWay =
    damaged > Math.max(3, pages / 5)
      ? " Or keep the old generator, and run sitebuilder deploy --dir on its output."
      : "";
  const fit =
    bytes <= BUDGET
      ? "which fits"
      : bytes - heavyBytes <= BUDGET
        ? `of which ${formatSize(heavyBytes)} are pictures and downloads. Above ${formatSize(BUDGET)}, put those in a bucket`
        : `which is above the ${formatSize(BUDGET)} that a policy should stay under`;
  const weight = `Weight: ${formatSize(bytes)}${heavyBytes ? " before pictures are made lighter" : ""}, ${fit}.`;
  if (first)
    return [
      `Not ready to publish: ${counts.join(", ")}.`,
      `First: ${first.step(first.places[0] ?? "")}.${otherWay}`,
      weight,
    ];
  return isCompared
    ? [
        "Ready to publish: every old page is there, with its text, and no other.",
        "First: look at it, and deploy.",
        weight,
      ]
    : [
        "Probably ready: nothing is known to be lost, but it was not compared with the old site.",
        "First: build the old site, and check against its output with --compare DIR.",
        weight,
      ];
}
