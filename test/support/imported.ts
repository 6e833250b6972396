import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { importSite } from "../../cli/import/command.ts";
import { filesIn } from "./project.ts";
import { scratch, write } from "./site.ts";
import { starter } from "./starter.ts";

/** Imports an old site's files, and builds the result. `built` holds the files of the old generator's output. */
export async function imported(files, { built = undefined, flags = [] } = {}) {
  const [from, made, lines] = [scratch(), starter({}), []];
  write(from, files);
  const before = filesIn(from);
  const output = built && scratch();
  if (built) write(output, built);
  await importSite([from, "--src", made.src, ...flags, ...(built ? ["--compare", output] : [])], (line) =>
    lines.push(line),
  );
  expect(filesIn(from)).toEqual(before);
  return {
    ...made,
    pages: await made.outputs(),
    report: lines.join("\n") + readFileSync(join(made.src, "IMPORT.txt"), "utf8"),
    source: (path) => readFileSync(join(made.src, path), "utf8"),
  };
}
