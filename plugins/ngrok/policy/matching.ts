import type { Route } from "../answers/Route.ts";
import { matchesPath } from "../answers/redirectLines.ts";
import {
  type Body,
  batches,
  celList,
  celString,
  firstOf,
  PATH,
  type Part,
  partsOf,
  termsOf,
} from "../spec/cel.ts";
import { budget } from "../spec/limits.ts";

export function pathIn(paths: string[]): string {
  return paths.length === 1 ? `${PATH} == ${celString(paths[0] ?? "")}` : `${PATH} in ${celList(paths)}`;
}

export function matchesPattern({ pattern }: Route): string {
  return pattern ? matchesPath(pattern.from) : "true";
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
  const runs = [...batches([...new Set(paths)].sort(), lengthOf, undefined, isBound)];
  return (runs.length ? runs : [[]]).map((run, index) => {
    const low = index ? run[0] : undefined;
    const high = runs[index + 1]?.[0];
    const outside = [low && `${PATH} < ${celString(low)}`, high && `${PATH} >= ${celString(high)}`];
    return [...outside, test(run)].filter(Boolean).join(" || ");
  });
}

export interface Choice<Value = Part[]> {
  paths: string[];
  /** CEL for other requests that get the value. */
  tests?: string[];
  value: Value;
}

/** CEL that holds where the choice applies, in pieces that each fit in an expression. */
export function testsOf({ paths, tests = [] }: Choice<unknown>): string[] {
  return [
    ...Array.from(
      batches(paths, (path) => celString(path).length + 1),
      pathIn,
    ),
    ...tests,
  ];
}

/** A field that gives the value for the request's path. Only that value's expressions are run. */
export function chooseByPath(choices: Choice[]): string {
  return [...interpolationsFor(choices)].join("");
}

/** The same field in pieces. It gives nothing where `unless` holds. */
export function* interpolationsFor(choices: Choice<Body>[], unless?: string): Generator<string> {
  function* arms(): Generator<{ cel: string; continues: boolean }> {
    for (const choice of choices) {
      const sums = [
        ...batches(partsOf(choice.value).flatMap(termsOf), (term) => term.length + 3, budget.terms),
      ];
      for (const test of testsOf(choice))
        for (const [index, terms] of sums.entries())
          yield { cel: `${test} ? ${terms.join(" + ")} : `, continues: index > 0 };
    }
  }
  // A chain of conditionals gives one arm, so a value's later pieces each open a new chain.
  for (const chain of batches(
    arms(),
    ({ cel, continues }) => (continues ? Number.POSITIVE_INFINITY : cel.length),
    budget.terms,
  ))
    yield firstOf([...(unless ? [`${unless} ? '' : `] : []), ...chain.map(({ cel }) => cel)]);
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
