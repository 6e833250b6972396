// Who joins and who leaves each list, from one deploy to the next.
import { Audience, countOf } from "../../../lib/internal.ts";
import { DENIED } from "../settings/members.ts";

type Lists = Record<string, string[]>;

export interface Turnover {
  lines: string[];
  /** How many gain a way in: by joining a list, or by leaving `deny`. */
  gains: number;
}

const MOST_NAMED = 20;

/** Others may read a CI job's log, so it only counts people. */
export const mayNamePeople = (): boolean =>
  !["CI", "GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY"].some(
    (name) => !/^(|0|false)$/.test(process.env[name] ?? ""),
  );

const domainOf = (entry: string): string | undefined => /@[^@]+$/.exec(entry)?.[0];

/** The allow-list's domains. If it has none, those of the addresses that it already had. */
function allowedDomains(before: Lists, after: Lists): string[] {
  const domains = (after[Audience.ALLOWED] ?? []).filter((entry) => entry.startsWith("@"));
  return domains.length
    ? domains
    : (before[Audience.ALLOWED] ?? []).flatMap((entry) => domainOf(entry) ?? []);
}

export function turnoverOf(before: Lists, after: Lists): Turnover {
  const allowed = allowedDomains(before, after);
  const isOutside = (entry: string): boolean =>
    allowed.length > 0 && domainOf(entry) !== undefined && !allowed.includes(domainOf(entry) ?? "");
  const describe = (entries: string[], marks: boolean): string => {
    const outside = marks ? entries.filter(isOutside) : [];
    if (!mayNamePeople()) {
      const tokens = entries.filter((entry) => entry.startsWith("token ")).length;
      const domains = entries.filter((entry) => entry.startsWith("@")).length;
      const people = entries.length - tokens - domains;
      const counts = [
        people && `${people} ${people > 1 ? "people" : "person"}`,
        domains && countOf(domains, "domain"),
        tokens && countOf(tokens, "token"),
      ];
      return (
        counts.filter(Boolean).join(", ") +
        (outside.length ? ` (${outside.length} outside the allowed domains)` : "")
      );
    }
    const names = [...new Set([...outside, ...entries])].map(
      (entry) =>
        entry.replace(/^@/, "everyone at ").replace(/^(token \S+) .*/, "$1") +
        (outside.includes(entry) ? " (outside the allowed domains)" : ""),
    );
    const more = names.length - MOST_NAMED;
    return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? `, and ${more} more` : "");
  };

  const turnover: Turnover = { lines: [], gains: 0 };
  for (const name of [...new Set([...Object.keys(before), ...Object.keys(after)])].sort()) {
    const [was, is] = [before, after].map(
      (lists) => new Set(Object.hasOwn(lists, name) ? lists[name] : []),
    ) as [Set<string>, Set<string>];
    const [joined, left] = [
      [...is].filter((entry) => !was.has(entry)),
      [...was].filter((entry) => !is.has(entry)),
    ];
    const list = name === Audience.ALLOWED ? "the allow-list" : name === DENIED ? "the deny list" : name;
    if (joined.length) turnover.lines.push(`Joins ${list}: ${describe(joined, name !== DENIED)}`);
    if (left.length) turnover.lines.push(`Leaves ${list}: ${describe(left, false)}`);
    turnover.gains += (name === DENIED ? left : joined).length;
  }
  return turnover;
}
