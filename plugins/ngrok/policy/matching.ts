import { batches, celList, celString, firstOf, PATH, type Part, termsOf } from "../spec/cel.ts";
import { budget } from "../spec/limits.ts";

export function pathIn(paths: string[]): string {
  return paths.length === 1 ? `${PATH} == ${celString(paths[0] ?? "")}` : `${PATH} in ${celList(paths)}`;
}

/**
 * A rule's expressions for a test over any number of paths. One expression has a length limit, and a
 * rule's expressions must all hold, so each tests one range of paths and holds for any path outside it.
 */
export function overPaths(
  paths: string[],
  test: (paths: string[]) => string = pathIn,
  extraLength = 0,
): string[] {
  // Go and JavaScript order text alike against a bound with no character this high.
  const isBound = (path: string): boolean => !/[\ud800-\uffff]/.test(path);
  const lengthOf = (path: string): number => celString(path).length + 1 + extraLength;
  const runs = batches([...new Set(paths)].sort(), lengthOf, undefined, isBound);
  return (runs.length ? runs : [[]]).map((run, index) => {
    const [low, high] = [index ? run[0] : undefined, runs[index + 1]?.[0]];
    const outside = [low && `${PATH} < ${celString(low)}`, high && `${PATH} >= ${celString(high)}`];
    return [...outside, test(run)].filter(Boolean).join(" || ");
  });
}

export interface Choice {
  paths: string[];
  value: Part[];
}

/** A field that gives the value for the request's path. Only that value's expressions are run. */
export function chooseByPath(choices: Choice[]): string {
  const arms = choices.flatMap(({ paths, value }) => {
    const sums = batches(value.flatMap(termsOf), (term) => term.length + 3, budget.terms).map((terms) =>
      terms.join(" + "),
    );
    const tests = batches(paths, (path) => celString(path).length + 1).map(pathIn);
    return tests.flatMap((test) =>
      sums.map((sum, index) => ({ cel: `${test} ? ${sum} : `, continues: index > 0 })),
    );
  });
  // A chain of conditionals gives one arm, so a value's later pieces each open a new chain.
  const lengthOf = (arm: (typeof arms)[number]): number =>
    arm.continues ? Number.POSITIVE_INFINITY : arm.cel.length;
  return batches(arms, lengthOf, budget.terms)
    .map((chain) => firstOf(chain.map((arm) => arm.cel)))
    .join("");
}

/** Gives those of `choices` with one value as one choice, the one with most paths first. */
export function merged(choices: Choice[]): Choice[] {
  const byValue = new Map<string, Choice>();
  for (const { paths, value } of choices) {
    const key = value.map((part) => (typeof part === "string" ? part : JSON.stringify(part))).join("\0");
    const shared = byValue.get(key) ?? { paths: [], value };
    shared.paths.push(...paths);
    byValue.set(key, shared);
  }
  return [...byValue.values()].sort((a, b) => b.paths.length - a.paths.length);
}
