import { randomUUID } from "node:crypto";
import { SiteDate } from "../dates.ts";
import { limits } from "../limits.ts";
import { Page } from "../Page.ts";
import { digest, isRecord } from "../values.ts";

/** Code that may read the clock, the environment or chance, and so must run on every build. */
export const UNPREDICTABLE =
  /\b(?:process|performance|crypto|random|Bun|Temporal|DateTimeFormat|eval|Function|fetch|readFile\w*)\b|(?<!\bnew\s+)\bDate\b(?!\.(?:UTC|parse)\b)|\bnew\s+Date\b(?!\s*\(\s*[^\s)])/;

/** Text that is equal for two values only if no template could tell them apart. */
export function fingerprint(value: unknown, ofPage: (page: Page) => string, depth = 0): string {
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
    for (const item of value) text += fingerprint(item, ofPage, depth + 1);
    return `[${text}]`;
  }
  // A function or an instance can hide anything, so it never matches.
  if (!isRecord(value)) return randomUUID();
  for (const key in value) text += `${key.length}"${key}${fingerprint(value[key], ofPage, depth + 1)}`;
  return `{${text}}`;
}
