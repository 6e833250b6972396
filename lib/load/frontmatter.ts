import { Audience } from "../model/Audience.ts";
import type { Frontmatter } from "../model/Page.ts";
import { parseDate } from "../util/dates.ts";
import { lineAt, Problems, refuse } from "../util/problems.ts";
import { readPath } from "../util/urls.ts";
import { type Data, isRecord, put } from "../util/values.ts";

export const YES = /^(true|yes|y|on|1)$/i;
export const NO = /^(false|no|n|off|0)$/i;

type Reader = (value: unknown, key: string) => unknown;

const READERS = new Map<string, Reader>([
  ["title", text],
  ["date", parseDate],
  ["draft", flag],
  ["tags", (value, key) => [...new Set(list(typeof value === "string" ? value.split(",") : value, key))]],
  ["permalink", permalink],
  ["alias", paths],
  ["aliases", paths],
  ["layout", (value, key) => (/^(false|none)$/i.test(String(value)) ? false : text(value, key))],
  ["private", privacy],
  ["cel", flag],
  ["unlisted", (value) => (typeof value === "object" ? value : !NO.test(String(value).trim()))],
  // Zola names a file here.
  ["template", (value, key) => (/\.html$/.test(String(value)) ? true : flag(value, key))],
  ["templateInCode", flag],
  ["edge", (value) => value],
]);

export const KNOWN_KEYS: string[] = [...READERS.keys()];
export const TEXT_KEYS = /^(title|tags|permalink|alias|aliases|layout)$/i;
const SPELLINGS = new Map(KNOWN_KEYS.map((key) => [key.toLowerCase(), key]));

/** Checks the keys that the core knows and normalises their spellings. `source` gives errors their lines. */
export function readFrontmatter(data: Data, source = ""): Frontmatter {
  const result: Frontmatter = {};
  const problems = new Problems();
  for (const written of Object.keys(data)) {
    const value = data[written];
    const key = SPELLINGS.get(written.toLowerCase());
    if (!key) put(result, written, value);
    else if (value === null || value === undefined || value === "") blank(result, key);
    else {
      try {
        if (key in result) refuse(`"${key}" is set twice`, "Remove one.");
        result[key] = READERS.get(key)?.(value, key);
      } catch (error) {
        problems.catch(error, { line: lineOfKey(source, written) });
      }
    }
  }
  problems.attempt(() => adoptOtherGenerators(result));
  problems.throwIfAny();
  return result;
}

export function lineOfKey(source: string, key: string): number | undefined {
  const at = source.search(new RegExp(`^[ \\t{"']*${key.replace(/\W/g, "\\$&")}["']?\\s*[:=]`, "im"));
  return at === -1 ? undefined : lineAt(source, at);
}

function blank(result: Frontmatter, key: string): void {
  if (key === "tags") result.tags = [];
  if (key === "layout") result.layout = false;
}

function adoptOtherGenerators(result: Frontmatter): void {
  if (result.alias) result.aliases = [...new Set([...(result.alias as string[]), ...(result.aliases ?? [])])];
  const published = result.published ?? result.Published;
  if (published !== undefined && /^(false|no|off)$/i.test(String(published))) result.draft = true;
  if (isRecord(result.taxonomies) && result.taxonomies.tags)
    result.tags ??= list(result.taxonomies.tags, "tags");
}

function mustBe(key: string, value: unknown, expected: string, example: string): never {
  refuse(`"${key}" must be ${expected}, not ${JSON.stringify(value)}`, `For example, ${key}: ${example}`);
}

function text(value: unknown, key: string): string {
  return typeof value === "object" ? mustBe(key, value, "text", '"some text"') : String(value);
}

/** A flag, or the groups that may read the page. Whether those exist is checked later. */
function privacy(value: unknown, key: string): boolean | string[] {
  if (typeof value !== "object" && (YES.test(String(value).trim()) || NO.test(String(value).trim())))
    return flag(value, key);
  const names = isRecord(value) ? [] : list(typeof value === "string" ? value.split(",") : value, key);
  if (!names.length || names.some((name) => NO.test(name)))
    mustBe(key, value, "true or false, or some groups", "[hr, board]");
  return names.map((name) => (YES.test(name) ? Audience.ALLOWED : name));
}

function flag(value: unknown, key: string): boolean {
  const written = typeof value === "object" ? "" : String(value).trim();
  if (YES.test(written)) return true;
  return NO.test(written) ? false : mustBe(key, value, "true or false", "true");
}

function list(value: unknown, key: string): string[] {
  const items = (Array.isArray(value) ? value : [value]).filter((item) => item !== null);
  if (items.some((item) => typeof item === "object"))
    mustBe(key, value, "text or a list of texts", "[one, two]");
  return items.map((item) => String(item).trim().normalize()).filter(Boolean);
}

function paths(value: unknown, key: string): string[] {
  return list(value, key).map(readPath);
}

function permalink(value: unknown, key: string): string | false {
  if (/^false$/i.test(String(value))) return false;
  const written = value === true ? mustBe(key, value, "a path or false", "/about/") : text(value, key);
  if (!written.includes("<%")) readPath(written);
  return written;
}
