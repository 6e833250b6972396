import { memo } from "../util/values.ts";
export interface Selectable {
  name: string;
  parent: Selectable | undefined;
  get(attribute: string): string | undefined;
}

type Test = (element: Selectable) => boolean;

/** One of a selector's alternatives. `test` decides, and the other fields are cheap ways to rule elements out first. */
export interface Branch {
  /** The only name that can match, if it says. */
  name: string | undefined;
  /** Finds what a match's opening tag must hold, if it says: a class, an id or an attribute's name. */
  clue: RegExp | undefined;
  /** Whether the name alone decides. */
  isName: boolean;
  /** What a text must hold for anything in it to match. */
  needs: RegExp[];
  test: Test;
}

export interface Selector {
  branches: Branch[];
  /** Finds the opening tag of anything that can match, if every branch has a name. */
  opening: RegExp | undefined;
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
    const branches: { name?: string; clue?: string; clues: string[]; tests: Test[] }[] = [
      { clues: [], tests: [] },
    ];
    for (const [, mark, space, sign, word, named, operator, ...values] of pieces) {
      const branch = branches.at(-1) ?? { clues: [], tests: [] };
      const has = (attribute: string, how?: string, wanted = ""): void => {
        // A class may be spelt with entities, so any tag that has one is looked at too.
        branch.clue =
          how === "~" && /^[\w-]+$/.test(wanted) ? `${wanted}|&(?!amp;|lt;|gt;|quot;|#39;)` : attribute;
        branch.clues.push(branch.clue);
        branch.tests.push((element) => {
          const value = element.get(attribute);
          return value !== undefined && (how === undefined || (COMPARE[how]?.(value, wanted) ?? false));
        });
      };
      if (mark === ",") branches.push({ clues: [], tests: [] });
      else if (mark || space)
        branches.splice(-1, 1, { clues: branch.clues, tests: [below(all(branch.tests), !mark)] });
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
    const made = branches.map(
      ({ name, clue, clues, tests }): Branch => ({
        name,
        clue: clue === undefined ? undefined : new RegExp(clue, "gi"),
        isName: name !== undefined && tests.length === 1,
        needs: clues.map((one) => new RegExp(one, "i")),
        test: all(tests),
      }),
    );
    const opening = made.every(({ name }) => name)
      ? new RegExp(`<(?:${made.map(({ name }) => name).join("|")})`, "i")
      : undefined;
    return { branches: made, opening, test: (element) => made.some(({ test }) => test(element)) };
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
