import { randomUUID } from "node:crypto";
import { SiteDate } from "../dates.ts";
import { limits } from "../limits.ts";
import { Page } from "../Page.ts";
import { digest, isRecord } from "../values.ts";

/** Code that may read the clock, the environment or chance, and so must run on every build. */
export const UNPREDICTABLE =
  /\b(?:process|performance|crypto|random|Bun|Temporal|DateTimeFormat|eval|Function|fetch|readFile\w*)\b|(?<!\bnew\s+)\bDate\b(?!\.(?:UTC|parse)\b)|\bnew\s+Date\b(?!\s*\(\s*[^\s)])/;

const LONG = 30;
/** The fingerprints of long lists of pages. */
export type LongLists = Map<unknown[], { length: number; first: unknown; text: string }>;

/** Text that is equal for two values only if no template could tell them apart. */
export function fingerprint(
  value: unknown,
  ofPage: (page: Page) => string,
  long?: LongLists,
  depth = 0,
): string {
  if (typeof value === "string") return `${value.length}"${value}`;
  if (value === null || (typeof value !== "object" && typeof value !== "function"))
    return `${String(value)};`;
  if (value instanceof Page) return ofPage(value);
  if (value instanceof Date)
    return `@${value.getTime()}${value instanceof SiteDate ? `+${value.offset}` : ""};`;
  if (value instanceof Uint8Array) return `#${digest(value)}`;

  let text = "";
  if (depth > limits.dataDepth)
    throw new Error("a value given to templates holds itself, or nests too deeply");
  if (Array.isArray(value)) {
    // Each of a long list's pages holds that list, so going through it for each would take quadratic time.
    const known = value.length > LONG ? long?.get(value) : undefined;
    if (known?.length === value.length && known.first === value[0]) return known.text;
    for (const item of value) text += fingerprint(item, ofPage, long, depth + 1);
    if (value.length <= LONG) return `[${text}]`;
    text = `[#${digest(text)}]`;
    if (value.every((item) => item instanceof Page))
      long?.set(value, { length: value.length, first: value[0], text });
    return text;
  }
  // A function or an instance can hide anything, so it never matches.
  if (!isRecord(value)) return randomUUID();
  for (const key in value) text += `${key.length}"${key}${fingerprint(value[key], ofPage, long, depth + 1)}`;
  return `{${text}}`;
}
