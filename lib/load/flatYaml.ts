import type { Data } from "../util/values.ts";

const ENTRY = /^([A-Za-z][\w-]{0,100}): +(\S(?:.*[^ ])?) *$/;
const WORDS = /^(?:[\p{L}/]|\d{4}-\d\d-\d\d)[\p{L}\p{M}\w ,./'’!?()+&–—。、，،।\u200c-]*$/u;
const QUOTED = /^"[ !#-[\]-~]*"$/;
const NOT_TEXT = /^(?:true|false|null)$/i;

/**
 * Reads the commonest front matter, one `key: words` or `key: [words]` a line, some ten times faster
 * than a YAML parser. Returns undefined for any other text, which then goes to the parser.
 */
export function readFlatYaml(text: string): Data | undefined {
  const data: Data = {};
  let empty = true;
  for (const line of text.split("\n")) {
    if (!line || line.startsWith("#")) continue;
    const [, key, written] = ENTRY.exec(line) ?? [];
    if (!key || !written || key in data || NOT_TEXT.test(key)) return undefined;
    const value =
      written.startsWith("[") && written.endsWith("]") ? list(written.slice(1, -1)) : scalar(written);
    if (value === undefined) return undefined;
    data[key] = value;
    empty = false;
  }
  return empty ? undefined : data;
}

function list(written: string): unknown[] | undefined {
  const items = written.split(/ *, */).map(scalar);
  return items.includes(undefined) ? undefined : items;
}

function scalar(written: string): string | boolean | undefined {
  if (written === "true" || written === "false") return written === "true";
  if (QUOTED.test(written)) return written.slice(1, -1);
  return WORDS.test(written) && !NOT_TEXT.test(written) && !written.endsWith(" ") ? written : undefined;
}
