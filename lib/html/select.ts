import { memo } from "../util/values.ts";
export interface Selectable {
  name: string;
  parent: Selectable | undefined;
  get(attribute: string): string | undefined;
}

type Test = (element: Selectable) => boolean;

/** `test` decides. The other fields are cheap ways to rule an element out first. */
export interface Selector {
  /** The only names that can match, if the selector says. */
  names: Set<string> | undefined;
  /** Finds the opening tags of those. */
  opening: RegExp | undefined;
  /** Whether a match must have some attribute. */
  needsAttribute: boolean;
  /** Text that a match's opening tag must hold, whatever its case, if the selector says. */
  clue: RegExp | undefined;
  test: Test;
}

const PIECE =
  /\s*([>,])\s*|(\s+)|([.#]?)([\w-]+|\*)|\[\s*([\w:-]+)\s*(?:([~^$*]?)=\s*(?:"([^"]*)"|'([^']*)'|([^\s\]]+))\s*)?\]/gy;
const COMPARE: Record<string, (value: string, wanted: string) => boolean> = {
  "": (value, wanted) => value === wanted,
  "~": (value, wanted) => value.split(/\s+/).includes(wanted),
  "^": (value, wanted) => value.startsWith(wanted),
  $: (value, wanted) => value.endsWith(wanted),
  "*": (value, wanted) => value.includes(wanted),
};

const compiled = new Map<string, Selector>();

/** Names, classes, ids, attributes, descendants, children and lists of these. */
export function selectorFor(source: string): Selector {
  return memo(compiled, source, () => {
    const pieces = [...source.trim().matchAll(PIECE)];
    if (!pieces.length || pieces.map(([text]) => text).join("") !== source.trim())
      throw new Error(
        `the selector "${source}" is not supported: use names, .class, #id, [attribute], spaces, > and commas`,
      );
    const branches: { name?: string; attribute?: string; tests: Test[] }[] = [{ tests: [] }];
    for (const [, mark, space, sign, word, named, operator, ...values] of pieces) {
      const branch = branches.at(-1) ?? { tests: [] };
      const has = (attribute: string, how?: string, wanted = ""): void => {
        branch.attribute = attribute;
        branch.tests.push((element) => {
          const value = element.get(attribute);
          return value !== undefined && (how === undefined || (COMPARE[how]?.(value, wanted) ?? false));
        });
      };
      if (mark === ",") branches.push({ tests: [] });
      else if (mark || space) branches.splice(-1, 1, { tests: [below(all(branch.tests), !mark)] });
      else if (named)
        has(
          named.toLowerCase(),
          operator,
          values.find((value) => value !== undefined),
        );
      else if (sign) has(sign === "." ? "class" : "id", sign === "." ? "~" : "", word);
      else if (word !== "*") {
        const name = word?.toLowerCase();
        branch.name = name;
        branch.tests.push((element) => element.name === name);
      }
    }
    const tests = branches.map((branch) => all(branch.tests));
    const names = branches.flatMap(({ name }) => name ?? []);
    const clues = branches.flatMap(({ name, attribute }) => attribute ?? name ?? []);
    return {
      names: names.length === branches.length ? new Set(names) : undefined,
      opening: names.length === branches.length ? new RegExp(`<(?:${names.join("|")})`, "i") : undefined,
      needsAttribute: branches.every(({ attribute }) => attribute),
      clue: clues.length === branches.length ? new RegExp(clues.join("|"), "i") : undefined,
      test: (element) => tests.some((test) => test(element)),
    };
  });
}

function all(tests: Test[]): Test {
  return (element) => tests.every((test) => test(element));
}

function below(test: Test, anyDepth: boolean): Test {
  return (element) => {
    for (let above = element.parent; above; above = anyDepth ? above.parent : undefined)
      if (test(above)) return true;
    return false;
  };
}
