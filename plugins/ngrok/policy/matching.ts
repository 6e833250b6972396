import type { Route } from "../routes/Route.ts";
import { batches, celList, celString, firstOf, PATH, type Part, termsOf } from "../spec/cel.ts";
import { budget } from "../spec/limits.ts";

export function pathIn(paths: string[]): string {
  return paths.length === 1 ? `${PATH} == ${celString(paths[0] ?? "")}` : `${PATH} in ${celList(paths)}`;
}

export function matchesPattern({ pattern }: Route): string {
  const narrowing = pattern?.all.filter(({ matchesAll }) => !matchesAll) ?? [];
  return narrowing.map(({ regex }) => `${PATH}.matches(${celString(regex)})`).join(" && ") || "true";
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
  if (paths.length === 1) return [test(paths)];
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
  /** CEL for other requests that get the value. */
  tests?: string[];
  value: Part[];
}

/** CEL that holds where the choice applies, in pieces that each fit in an expression. */
export function testsOf({ paths, tests = [] }: Choice): string[] {
  return [...batches(paths, (path) => celString(path).length + 1).map(pathIn), ...tests];
}

/** A field that gives the value for the request's path, or nothing where `unless` holds. Only that value's expressions are run. */
export function chooseByPath(choices: Choice[], unless?: string): string {
  const arms = choices.flatMap((choice) => {
    const sums = batches(choice.value.flatMap(termsOf), (term) => term.length + 3, budget.terms).map(
      (terms) => terms.join(" + "),
    );
    return testsOf(choice).flatMap((test) =>
      sums.map((sum, index) => ({ cel: `${test} ? ${sum} : `, continues: index > 0 })),
    );
  });
  // A chain of conditionals gives one arm, so a value's later pieces each open a new chain.
  const lengthOf = (arm: (typeof arms)[number]): number =>
    arm.continues ? Number.POSITIVE_INFINITY : arm.cel.length;
  return batches(arms, lengthOf, budget.terms)
    .map((chain) => firstOf([...(unless ? [`${unless} ? '' : `] : []), ...chain.map((arm) => arm.cel)]))
    .join("");
}

/** Gives those of `choices` with one value as one choice, the one with most paths first. */
export function merged(choices: Choice[]): Choice[] {
  const byValue = new Map<string, Required<Choice>>();
  for (const { paths, tests = [], value } of choices) {
    const key = value.map((part) => (typeof part === "string" ? part : JSON.stringify(part))).join("\0");
    const shared = byValue.get(key) ?? { paths: [], tests: [], value };
    for (const path of paths) shared.paths.push(path);
    shared.tests.push(...tests);
    byValue.set(key, shared);
  }
  return [...byValue.values()].sort((a, b) => b.paths.length - a.paths.length);
}
