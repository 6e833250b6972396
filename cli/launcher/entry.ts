import { existsSync, readFileSync } from "node:fs";
import { isInside } from "../../lib/util/paths.ts";
import { refuse } from "../../lib/util/problems.ts";

/** The user's code that a command runs, if any. With `--dir` or `--docs`, an index.ts is most likely another tool's. */
export function entryFor(args: string[]): string | undefined {
  const words = args.flatMap((arg) => /^(--docs|--dir)=(.*)$/s.exec(arg)?.slice(1) ?? arg);
  const docs = words.includes("--docs") ? (words[words.indexOf("--docs") + 1] ?? "") : undefined;
  if (docs === undefined && !words.includes("--dir") && existsSync("index.ts")) return "index.ts";
  if (!existsSync("config.ts")) return undefined;
  if (!docs || !isInside(docs, "config.ts")) return "config.ts";
  // To pass over a login in silence would open the site.
  if (/\bngrok\b.*\baccess\b/s.test(readFileSync("config.ts", "utf8")))
    refuse(
      `config.ts seems to set a login, but it lies in ${docs}, where nothing is run`,
      "Move the access setting to _site.yaml.",
    );
  return undefined;
}
