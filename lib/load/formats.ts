import { lazy } from "../util/lazy.ts";
import { limits } from "../util/limits.ts";
import { BuildError, lineAt, messageOf, refuse } from "../util/problems.ts";
import { type Data, put } from "../util/values.ts";
import { readFlatYaml } from "./flatYaml.ts";

const yaml = lazy<typeof import("yaml")>("yaml");
const toml = lazy<typeof import("smol-toml")>("smol-toml");

const LONG_NUMBER = /[\s:,[-]\d{16}/;

export type Format = "yaml" | "json" | "toml";

export function formatOf(name: string): Format | undefined {
  return /(?:^|\.)(ya?ml|json|toml)$/i.exec(name)?.[1]?.toLowerCase().replace("yml", "yaml") as
    | Format
    | undefined;
}

/** Parses data. Dates stay text. In YAML, so do the numbers under `textKeys`: `1.10` is not `1.1`. */
export function parseData(text: string, format: Format, textKeys?: RegExp): unknown {
  if (format === "yaml") return readFlatYaml(text) ?? settle(parseYaml(text, textKeys));
  return settle(format === "json" ? parseJson(text) : parseToml(text));
}

function parseYaml(text: string, textKeys?: RegExp): unknown {
  // The parser recurses, and takes seconds to give up on a file of brackets.
  if (/(?:[[{]\s*){101}|(?:- +){101}/.test(text)) throw tooDeep();
  const { parseDocument, isMap, isScalar, isSeq, visit } = yaml();
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "silent" });
  const [error] = document.errors;
  if (error)
    refuse(
      `invalid YAML: ${error.message}`,
      "Indent with spaces, close every bracket and quote, and quote a value that holds a colon.",
      { line: lineAt(text, Math.min(error.pos[0], text.trimEnd().length)) },
    );
  for (const { key, value } of textKeys && isMap(document.contents) ? document.contents.items : []) {
    if (!textKeys?.test(String(key))) continue;
    for (const node of isSeq(value) ? value.items : [value]) {
      if (isScalar(node) && typeof node.value === "number") node.value = node.source;
    }
  }
  // An id such as 1234567890123456789 has more digits than a number can hold.
  if (LONG_NUMBER.test(text))
    visit(document, {
      Scalar(_, node) {
        if (
          /^-?\d+$/.test(node.source ?? "") &&
          typeof node.value === "number" &&
          !Number.isSafeInteger(node.value)
        )
          node.value = node.source;
      },
    });
  try {
    // Aliases share one value here; `settle` bounds what they expand to.
    return document.toJS({ maxAliasCount: -1 });
  } catch (cause) {
    refuse(`invalid YAML: ${messageOf(cause)}`, "Quote a value that starts with *.");
  }
}

function parseJson(text: string): unknown {
  try {
    const quote = (token: string): string =>
      /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
    return text.trim()
      ? JSON.parse(LONG_NUMBER.test(text) ? text.replace(/"(?:[^"\\]+|\\.)*"|[-\d][\d.eE+-]*/g, quote) : text)
      : null;
  } catch (error) {
    const message = messageOf(error);
    // Engines don't all give a position; JSON is YAML, whose parser always does.
    const position =
      /position (\d+)/.exec(message)?.[1] ??
      yaml().parseDocument(text, { schema: "json" }).errors[0]?.pos[0] ??
      text.search(/,\s*[\]}]|\s*$/);
    refuse(
      `invalid JSON: ${message.replace(/, (?:\.\.\.)?".*/s, "")}`,
      "JSON needs double quotes, and allows no comments or trailing commas.",
      { line: lineAt(text, Number(position)) },
    );
  }
}

function parseToml(text: string): unknown {
  try {
    // The parser would roll February 30th over into March, so dates are handed on as written.
    return toml().parse(text.replace(/^(date\s*=\s*)(\d{4}-[\d:.TZ +-]*[\dZ])/im, '$1"$2"'), {
      integersAsBigInt: "asNeeded",
    });
  } catch (error) {
    refuse(messageOf(error).split("\n")[0] ?? "invalid TOML", 'Write each entry as key = "value".', {
      line: (error as { line?: number }).line,
    });
  }
}

/** Copies parsed data into plain values that share nothing, within the limits. */
function settle(root: unknown): unknown {
  let count = 0;
  const visit = (value: unknown, depth: number): unknown => {
    if (++count > limits.dataValues)
      refuse(
        `the data expands to more than the limit of ${limits.dataValues} values`,
        "Look for YAML aliases that repeat other aliases.",
      );
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Date) return value.toISOString();
    if (depth > limits.dataDepth) throw tooDeep();
    if (Array.isArray(value)) return value.map((item) => visit(item, depth + 1));
    const copy: Data = {};
    for (const [key, item] of Object.entries(value)) put(copy, key, visit(item, depth + 1));
    return copy;
  };
  return visit(root, 1);
}

function tooDeep(): BuildError {
  return new BuildError({
    message: `the data nests deeper than the limit of ${limits.dataDepth} levels`,
    hint: "Flatten it, and look for a YAML alias that holds itself.",
  });
}
