import { distance } from "fastest-levenshtein";

/** The name that `word` is most likely a misspelling of, if any is close. */
export function suggest(word: string, names: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bound = word.length < 4 ? 2 : 3;
  for (const name of names) {
    const edits = editsBetween(word.toLowerCase(), name.toLowerCase());
    if (edits < bound) [best, bound] = [name, edits];
  }
  return best;
}

/** Two letters swapped count as one slip. */
export function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : edits;
}

/** A hint for an unknown name: the nearest of `names`, or else a list of them. */
export function didYouMean(word: string, names: readonly string[]): string {
  const near = suggest(word, names);
  if (near) return `Did you mean "${near}"?`;
  return `Choose from: ${names.slice(0, 30).join(", ")}${names.length > 30 ? ", …" : "."}`;
}
