// `sitebuilder check`: builds the site in memory, and says what is wrong with it and what is due.
import { resolve } from "node:path";
import { countOf, type Problem, problemsOf, type SiteBuilder } from "../../lib/internal.ts";
import { pathFrom } from "../../lib/util/paths.ts";
import { LinkCheckPlugin } from "../../plugins/index.ts";
import { compileInMemory } from "../../plugins/ngrok/commands.ts";
import type { Request } from "../flags.ts";
import { withSourcePlaces } from "../launcher/sourcePlaces.ts";
import type { Terminal } from "../terminal.ts";
import { upkeepOf } from "./upkeep.ts";

/** The kinds of warning that a reader would meet as a link that leads nowhere. */
const BROKEN = /^broken link|^link to a missing/;

export async function check(
  builder: SiteBuilder,
  { upkeep: wanted }: Request,
  terminal: Terminal,
): Promise<void> {
  if (!builder.plugins.some((plugin) => plugin instanceof LinkCheckPlugin))
    builder.use(new LinkCheckPlugin());
  compileInMemory(builder);
  builder.reporter = { hidden: (files) => terminal.hidden(files) };
  const failures: Problem[] = [];
  const pages = await builder.build().catch(async (error) => {
    failures.push(...problemsOf(await withSourcePlaces(error)));
    return [];
  });
  const isBroken = ({ kind = "" }: Problem): boolean => BROKEN.test(kind);
  const { due, faults } = upkeepOf(pages, builder, wanted);
  const errors = [...failures, ...builder.warnings.filter(isBroken), ...faults];
  const warnings = builder.warnings.filter((warning) => !isBroken(warning));
  if (errors.length) process.exitCode = 1;

  if (wanted.json) {
    const placed = (problems: Problem[]): Problem[] => problems.map((problem) => terminal.place(problem));
    const report = { format: 1, errors: placed(errors), warnings: placed(warnings), pages: placed(due) };
    return console.log(JSON.stringify(report, undefined, 2));
  }
  for (const warning of warnings) terminal.warn(warning);
  terminal.endBuild();
  for (const error of errors) console.error(`error: ${terminal.describe(error)}`);
  for (const page of due) console.log(terminal.describe(page));
  if (process.env.GITHUB_ACTIONS === "true") {
    for (const error of errors) console.log(annotation("error", terminal.place(error)));
    for (const page of due) console.log(annotation("notice", terminal.place(page)));
  }
  terminal.info(
    `${failures.length ? "The site does not build" : "Checked the site"}: ${countOf(errors.length, "error")}, ${countOf(warnings.length, "warning")}, ${countOf(due.length, "page")} to look at`,
  );
}

/** The line that has GitHub show a problem beside its place in a pull request. */
function annotation(level: string, { file, line, message, hint }: Problem): string {
  const path = file && pathFrom(process.env.GITHUB_WORKSPACE || ".", resolve(file));
  const place = [
    path && `file=${path.replace(/[%\r\n,:]/g, encodeURIComponent)}`,
    path && line && `line=${line}`,
  ];
  const text = [message, hint]
    .filter(Boolean)
    .join("\n")
    .replace(/[%\r\n]/g, encodeURIComponent);
  return `::${level} ${place.filter(Boolean).join(",")}::${text}`;
}
