/** The width of a line's indent, where a tab counts as four spaces. */
export const indentOf = (line: string): number =>
  (/^[ \t]*/.exec(line)?.[0] ?? "").replaceAll("\t", "    ").length;

/** Removes the indent that all lines share. @example dedent("  a\n    b") // "a\n  b" */
export function dedent(text: string): string {
  const lines = text.split("\n");
  const least = lines.reduce((least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least), 999);
  const cut = (line: string): string => {
    let at = 0;
    while (/[ \t]/.test(line[at] ?? "") && indentOf(line.slice(0, at)) < least) at++;
    // A tab may be wider than what is left to remove.
    return " ".repeat(Math.max(0, indentOf(line.slice(0, at)) - least)) + line.slice(at);
  };
  return lines.map(cut).join("\n");
}
