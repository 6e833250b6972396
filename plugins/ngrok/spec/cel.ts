import { asBuffer } from "../../../lib/internal.ts";
import { budget } from "./limits.ts";

/** A piece of a response: literal text, bytes that are not text, or CEL that gives a string. */
export type Part = string | Uint8Array | { cel: string };

/** Text that is held as UTF-8, so that a large site's pages need never be in memory as strings too. */
export class Utf8 {
  readonly bytes: Buffer;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  toString(): string {
    return this.bytes.toString();
  }
}

/** A field that is made piece by piece whenever it is needed, since it may hold the whole site. */
export class LongField {
  readonly pieces: () => Iterable<string>;

  constructor(pieces: () => Iterable<string>) {
    this.pieces = pieces;
  }

  toString(): string {
    return [...this.pieces()].join("");
  }
}

/** A string in a policy, however it is held. */
export type Field = string | Utf8 | LongField;

export const isField = (value: unknown): value is Field =>
  typeof value === "string" || value instanceof Utf8 || value instanceof LongField;

export type Body = Part[] | Utf8;

export function partsOf(body: Body): Part[] {
  return body instanceof Utf8 ? [String(body)] : body;
}

/** As `interpolate`, but text with nothing to escape stays as it is held. */
export function fieldOf(body: Body): string | Utf8 {
  if (!(body instanceof Utf8)) return interpolate(body);
  const holds = (text: string): boolean => body.bytes.includes(text);
  const needsEscapes =
    (holds("$") && ["${", "$<", "$$", "$\\", "\\$"].some(holds)) || (holds("\\") && holds("\\\\"));
  return needsEscapes ? interpolate([String(body)]) : body;
}

export const PATH = "req.url.path";

/**
 * The one CEL string encoder. Its result holds no `{`, `}`, `\\`, `\$`, `$<` or inner quote, so it means
 * the same however ngrok reads backslashes and finds the end of an interpolation.
 */
export function celString(text: string): string {
  return `'${text.replace(/[\x00-\x1f\x7f'\\{}]|\$(?=<)/g, escapeCharacter)}'`;
}

function escapeCharacter(char: string): string {
  return char === "\n" ? "\\n" : `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

export function celList(texts: string[]): string {
  return `[${texts.map(celString).join(",")}]`;
}

/** Writes parts for a field that takes `${…}`, leaving text readable wherever that is safe. */
export function interpolate(parts: Part[]): string {
  const [first] = parts;
  if (parts.length === 1 && typeof first === "string" && !/[\\$]/.test(first)) return first;
  const wrap = (part: Part): string =>
    termsOf(part)
      .map((term) => `\${${term}}`)
      .join("");
  const write = (part: Part, index: number): string => {
    if (typeof part !== "string") return wrap(part);
    return part.replace(/[\\$]+/g, (run, offset: number) => {
      const next = part[offset + run.length];
      const joinsNext = next === undefined ? index < parts.length - 1 : run === "$" && "{<".includes(next);
      return run.length > 1 || joinsNext ? wrap(run) : run;
    });
  };
  return parts.map(write).join("");
}

/** CEL strings that add up to `part`, each short enough to stand in an expression. */
export function termsOf(part: Part): string[] {
  if (part instanceof Uint8Array) {
    const base64 = asBuffer(part).toString("base64");
    return slices(base64, budget.length).map((slice) => `'${slice}'.decodeBase64()`);
  }
  if (typeof part !== "string") return [part.cel];
  return slices(part, budget.length).flatMap((slice) => {
    const term = celString(slice);
    // An escape is four characters long.
    return term.length <= budget.length * 1.25 ? [term] : slices(slice, budget.length / 4).map(celString);
  });
}

function slices(text: string, length: number): string[] {
  const result: string[] = [];
  for (let start = 0; start < text.length; ) {
    const splitsPair = (text.codePointAt(start + length - 1) ?? 0) > 0xffff;
    const end = start + length + (splitsPair ? 1 : 0);
    result.push(text.slice(start, end));
    start = end;
  }
  return result;
}

/** Splits items into runs that each fit in one expression. `mayStart` says which items can open a run. */
export function* batches<T>(
  items: Iterable<T>,
  lengthOf: (item: T) => number,
  most = Number.POSITIVE_INFINITY,
  mayStart: (item: T) => boolean = () => true,
): Generator<T[]> {
  let run: T[] = [];
  let length: number = 0;
  for (const item of items) {
    length += lengthOf(item);
    if (run.length && (length > budget.length || run.length >= most) && mayStart(item)) {
      yield run;
      run = [];
      length = lengthOf(item);
    }
    run.push(item);
  }
  if (run.length) yield run;
}

/** An interpolation that gives the first arm that holds, or nothing. Each arm is `TEST ? VALUE : `. */
export function firstOf(arms: string[]): string {
  return `\${${arms.join("")}''}`;
}
