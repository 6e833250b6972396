import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { decodeText } from "../../lib/load/decode.ts";
import { git } from "../../lib/sources/git.ts";
import { BuildError, describeProblem, type Problem } from "../../lib/util/problems.ts";

/** `NAME=value`, `export NAME=value`, or `NAME: value`. */
const ENTRY = /^\s*(?:export\s+)?([\w.-]+)\s*(?:=|:\s)\s*(.*)$/;
/** A line that a quote which was left open must not swallow. A last line of base64 has nothing after its `=`. */
const NEXT_ENTRY = /^\s*(export\s+)?[A-Z][A-Z\d_]*\s*=[^=]/;
const FORM = 'Write NAME=value, or NAME="value". Start a comment with #.';

interface EnvFile {
  values: Record<string, string | undefined>;
  warnings: Problem[];
  errors: Problem[];
}

/** Adds the settings in `.env` to the environment, where it has no value of its own. */
export function loadEnvFile(): void {
  const { values, warnings, errors } = readEnvFile();
  if (
    Object.keys(values).length &&
    git(".", "ls-files", "--cached", "--others", "--exclude-standard", ".env")
  )
    warnings.push({
      file: ".env",
      message: "git does not ignore this file, so its secrets could be committed",
      hint: "Add .env to .gitignore. If it is already committed, run git rm --cached .env, and replace its keys.",
    });
  for (const warning of warnings) console.error(`warning: ${describeProblem(warning)}`);
  if (errors.length) throw new BuildError(errors);
  for (const [name, value] of Object.entries(values)) process.env[name] ??= value;
}

export const readEnvFile = (): EnvFile =>
  parseEnvFile(existsSync(".env") ? decodeText(readFileSync(".env")) : "");

/** Node's parser joins a line that it can't read to the next, so it gets one entry at a time. No message quotes a line. */
export function parseEnvFile(text: string): EnvFile {
  const result: EnvFile = { values: {}, warnings: [], errors: [] };
  const lines = text.split("\n");
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? "";
    if (/^\s*(#|$)/.test(line)) continue;
    const place = { file: ".env", line: index + 1 };
    const [, name, value = ""] = ENTRY.exec(line) ?? [];
    const last = lastLineOf(value, lines, index);
    if (!name || last === undefined) {
      // To go on without a password could leave a site public.
      const found = /SITEBUILDER_|PASSWORD/i.test(line) ? result.errors : result.warnings;
      found.push({
        ...place,
        message: name ? "this line's quote is never closed" : "this line can't be read",
        hint: FORM,
      });
      continue;
    }
    if (/^[^\s"'`#]+#/.test(value))
      result.warnings.push({
        ...place,
        message: `${name} ends at its #, which starts a comment`,
        hint: "Put quotes around the value.",
      });
    result.values[name] = parseEnv(`V=${[value, ...lines.slice(index + 1, last + 1)].join("\n")}\n`).V ?? "";
    index = last;
  }
  return result;
}

/** The line on which a value ends. Undefined if it opens a quote and never closes it. */
function lastLineOf(value: string, lines: string[], first: number): number | undefined {
  const quote = /^["'`]/.exec(value)?.[0];
  if (!quote || value.includes(quote, 1)) return first;
  const last = lines.findIndex(
    (line, index) => index > first && (line.includes(quote) || NEXT_ENTRY.test(line)),
  );
  return last === -1 || NEXT_ENTRY.test((lines[last] ?? "").replace(/=+["'`]\s*$/, "")) ? undefined : last;
}
