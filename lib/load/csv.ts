import { lazy } from "../util/lazy.ts";
import { messageOf, refuse } from "../util/problems.ts";
import { type Data, put } from "../util/values.ts";

const library = lazy<typeof import("csv-parse/sync")>("csv-parse/sync");

/** If several fit equally, the first wins: a comma is the likeliest to stand in a cell, as in `1,50`. */
const DELIMITERS = ["\t", ";", ","];
/** One cell that a spreadsheet saved with a bare comma in it: `1,50`, `1.234,50 €` or `Smith, Bob`. */
const ONE_CELL = /^[^\d,]{0,4}[\d. \u00a0]+,\d+[^\d,]{0,4}$|^(?:[^,]|, )*$/;

interface Row {
  record: string[];
  info: { lines: number };
}

/** Reads a table as a spreadsheet saves it: a record for each row, keyed by the headings. Cells stay text. */
export function parseTable(
  text: string,
  tabbed: boolean,
  onTitle: (title: string) => void = () => {},
): Data[] {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const body = declared ? text.replace(/.*/, "") : text;
  const rows = rowsOf(body, declared ?? delimiterOf(body, tabbed));
  const filled = ({ record }: Row): number => record.filter(Boolean).length;
  // A title above the table fills only its first cell. The headings fill several, or leave the corner empty.
  const first = Math.max(
    0,
    rows.slice(0, 5).findIndex((row) => filled(row) > 1 || !row.record[0]),
  );
  for (const { record } of rows.slice(0, first)) onTitle(record[0] ?? "");
  const [head, ...rest] = rows.slice(first);
  const names = head?.record ?? [];
  const twice = names.find((name, index) => name && names.indexOf(name) < index);
  if (twice) refuse(`two columns are headed "${twice}"`, "Rename one.", { line: head?.info.lines });

  return rest.map(({ record, info }) => {
    const stray = record.findIndex((cell, index) => cell && !names[index] && (index > 0 || names.length < 2));
    if (stray !== -1)
      refuse(
        `column ${stray + 1} has a value but no heading`,
        "Add a heading, or put quotes around a cell that holds the separator.",
        { line: info.lines },
      );
    const data: Data = {};
    for (const [index, name] of names.entries())
      if (name || record[index]) put(data, name, record[index] ?? "");
    return data;
  });
}

/** The one that splits the most of the first lines into as many cells as the headings. For a single column, one that is in no line. */
function delimiterOf(text: string, tabbed: boolean): string {
  const lines = text
    .slice(0, 20_000)
    .replace(/"[^"]*"/g, "x")
    .split("\n")
    .filter((line) => line.trim())
    .slice(0, 20);
  const score = (delimiter: string): number => {
    const counts = lines.map((line) => line.split(delimiter).length);
    const top = counts.findIndex((count) => count > 1);
    const fitting = counts.filter((count) => count === counts[top]).length;
    // Below a line with no delimiter, a table must fill most lines, and must not read as well as one column.
    const isColumn =
      top > 0 &&
      (fitting < Math.max(2, (lines.length - top) / 2) ||
        (delimiter === "," && lines.every((line) => ONE_CELL.test(line))));
    return top === -1 || isColumn ? 0 : fitting - top / 2;
  };
  if (tabbed && score("\t")) return "\t";
  const best = DELIMITERS.reduce((best, next) => (score(next) > score(best) ? next : best));
  return score(best) ? best : "\0";
}

function rowsOf(text: string, delimiter: string): Row[] {
  try {
    const options = { delimiter, info: true, trim: true, relax_quotes: true, relax_column_count: true };
    return (library().parse(text, options) as unknown as Row[]).filter(({ record }) => record.some(Boolean));
  } catch (error) {
    refuse(`invalid table: ${messageOf(error)}`, 'Close every quote, and write one inside a cell as "".', {
      line: (error as { lines?: number }).lines,
    });
  }
}
