import { isField } from "./cel.ts";

/** One way to read what ngrok leaves undocumented. Every policy we make must work under all of them. */
export interface Reading {
  /** Whether `\\` in a field becomes `\`. */
  collapsesBackslashes: boolean;
  /** Whether `${` ends at the first `}`, even one inside a string. */
  endsAtFirstBrace: boolean;
  /** Whether `$<` opens an interpolation too. */
  reservesDollarAngle: boolean;
  /** Whether `req.url.path` is percent-decoded. */
  decodesPath: boolean;
  /** Whether a rule's expressions are joined with `&&` as text, and not run one by one. */
  joinsAsText: boolean;
}

export const USUAL_READING: Reading = {
  collapsesBackslashes: false,
  endsAtFirstBrace: false,
  reservesDollarAngle: false,
  decodesPath: true,
  joinsAsText: false,
};

const TOKEN = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|[{}]/g;

/** Splits a field that takes `${…}` into its text and its expressions. */
export function parseField(field: string, reading: Reading): (string | { cel: string })[] {
  const collapse = (text: string): string =>
    reading.collapsesBackslashes ? text.replaceAll("\\\\", "\\") : text;
  const special = reading.collapsesBackslashes ? /\\\\|\\?\$[{<]/g : /\\?\$[{<]/g;
  const parts: (string | { cel: string })[] = [];
  let position = 0;
  for (let match = special.exec(field); match; match = special.exec(field)) {
    if (match[0].endsWith("<") && !reading.reservesDollarAngle) continue;
    if (match[0] === "$<") throw new Error("$< opens an interpolation that does not compile");
    parts.push(field.slice(position, match.index));
    if (match[0] === "${") {
      const end = reading.endsAtFirstBrace
        ? field.indexOf("}", match.index)
        : closingBrace(field, special.lastIndex);
      if (end === -1) throw new Error("a ${ is never closed");
      parts.push({ cel: collapse(field.slice(special.lastIndex, end)) });
      special.lastIndex = end + 1;
    } else parts.push(match[0].slice(1));
    position = special.lastIndex;
  }
  return [...parts, field.slice(position)];
}

function closingBrace(field: string, start: number): number {
  let depth = 1;
  TOKEN.lastIndex = start;
  for (let token = TOKEN.exec(field); token; token = TOKEN.exec(field)) {
    if (token[0] === "{") depth++;
    if (token[0] === "}" && --depth === 0) return token.index;
  }
  return -1;
}

const INTERPOLATED = new Set(
  "body content headers from to vars url credentials client_id client_secret allow deny replacements query_params secret metadata".split(
    " ",
  ),
);

/** Applies `change` to each string of an action's config that takes `${…}`. */
export function mapFields(config: object, change: (field: string) => unknown): Record<string, unknown> {
  const visit = (value: unknown): unknown => {
    if (isField(value)) return change(String(value));
    if (Array.isArray(value)) return value.map(visit);
    return typeof value === "object" && value
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item)]))
      : value;
  };
  return Object.fromEntries(
    Object.entries(config).map(([key, value]) => [key, INTERPOLATED.has(key) ? visit(value) : value]),
  );
}
