import { encodePath, lazy } from "../../../lib/internal.ts";
import type { AccessRecord } from "../answers/AccessRecord.ts";
import type { Route, Routes } from "../answers/Route.ts";
import type { SourceMark } from "../answers/served.ts";
import { type Field, isField, LongField } from "../spec/cel.ts";
import type { Policy, Rule } from "../spec/Policy.ts";
import { escapeRare, quote, quoteBytes } from "./quote.ts";

const ROUTE_LIST = "# SiteBuilder routes, format 1";
const ROUTE_LINE = /^# ([0-9a-f]{8}) (\/\S*)$/gm;

const SOURCE_LIST = "# SiteBuilder private sources, format 1";
const SOURCE_LINE = /^# ([0-9a-f]{12}) (?:([0-9a-f]{12})|-) (\[\S*\])$/gm;

const ACCESS_RECORD = "# SiteBuilder access, format 1";

type Notes = Pick<Routes, "privateSources" | "record">;

const yaml = lazy<typeof import("yaml")>("yaml", import.meta.url);
const HOLE = "\0";
/** The YAML around the strings of each shape of rule. Thousands of rules share a few shapes. */
const outlines = new Map<string, string[]>();

/** Writes YAML that means the same in versions 1.1 and 1.2: every string is quoted as in JSON. */
function* toYaml(rule: Rule): Generator<string | Buffer> {
  const strings: Field[] = [];
  const shape = shapeOf(rule, strings);
  const outline = outlines.get(shape) ?? outlineOf(rule);
  outlines.set(shape, outline);
  let text = outline[0] ?? "";
  for (const [index, string] of strings.entries()) {
    if (typeof string === "string") text += quote(string);
    else if (string instanceof LongField) {
      yield `${text}"`;
      for (const piece of string.pieces()) yield quote(piece).slice(1, -1);
      text = '"';
    } else {
      yield text;
      yield quoteBytes(string.bytes);
      text = "";
    }
    text += outline[index + 1];
  }
  yield text;
}

/** Names all of a value but its strings, which are added to `strings`. */
function shapeOf(value: unknown, strings: Field[]): string {
  if (isField(value)) {
    strings.push(value);
    return '"';
  }
  if (typeof value !== "object" || value === null) return String(value);
  if ("toJSON" in value && typeof value.toJSON === "function") return shapeOf(value.toJSON(), strings);
  let shape = Array.isArray(value) ? "[" : "{";
  if (Array.isArray(value)) for (const item of value) shape += `${shapeOf(item, strings)},`;
  else for (const key in value) shape += `${key}\0${shapeOf(value[key as keyof object], strings)},`;
  return `${shape}}`;
}

function outlineOf(rule: Rule): string[] {
  const holed = JSON.parse(JSON.stringify(rule, (_, value) => (isField(value) ? HOLE : value)));
  const options = {
    version: "1.1",
    defaultKeyType: "PLAIN",
    defaultStringType: "QUOTE_DOUBLE",
    doubleQuotedAsJSON: true,
    indentSeq: false,
    lineWidth: 0,
  } as const;
  return yaml().stringify([holed], options).split(JSON.stringify(HOLE)).map(escapeRare);
}

/** The policy, then who may see what, its private sources and its routes as comments, from which the next deploy tells what it changes. */
export function policyText(policy: Policy, routes: Route[], notes: Notes = {}): string {
  return Array.from(policyPieces(policy, routes, notes), String).join("");
}

/** The same in pieces, so that a file can be written without the whole text in memory. Each holds only until the next. */
export function* policyPieces(
  policy: Policy,
  routes: Route[],
  { privateSources: sources = [], record }: Notes,
): Generator<string | Buffer> {
  for (const [phase, rules] of Object.entries(policy)) {
    yield `${phase}:\n`;
    for (const rule of rules) yield* toYaml(parenthesized(rule));
  }
  if (record) yield `${ACCESS_RECORD}\n# ${escapeRare(JSON.stringify(record))}\n`;
  if (sources.length)
    yield `${SOURCE_LIST}\n${sources.map(({ file, content = "-", readers }) => `# ${file} ${content} ${readers}\n`).join("")}`;
  yield `${ROUTE_LIST}\n${[...routeListOf(routes)].map(([url, version]) => `# ${version} ${url}\n`).join("")}`;
}

/** ngrok may join a rule's expressions as text, where `a || b` and `c` would become `a || b && c`. */
function parenthesized(rule: Rule): Rule {
  const { expressions = [] } = rule;
  // The line break ends a comment that the author's expression may finish with.
  const wrap = (cel: string): string => `(${cel}${/\/\/[^'\n]*$/.test(cel) ? "\n" : ""})`;
  return expressions.length > 1 ? { ...rule, expressions: expressions.map(wrap) } : rule;
}

/** Undefined if the policy keeps nobody out, has lost its comments, or was written by a release that kept no such record. */
export function readAccessRecord(text: string): AccessRecord | undefined {
  const start = text.lastIndexOf(`\n${ACCESS_RECORD}\n# `);
  try {
    return start === -1
      ? undefined
      : JSON.parse(text.slice(start + ACCESS_RECORD.length + 4).split("\n", 1)[0] ?? "");
  } catch {
    return undefined;
  }
}

/** None if the policy has no private file, or was written by a release that kept no such list. */
export function readPrivateSources(text: string): SourceMark[] {
  const start = text.lastIndexOf(`\n${SOURCE_LIST}\n`);
  const lines = start === -1 ? [] : [...text.slice(start).matchAll(SOURCE_LINE)];
  return lines.map(([, file = "", content, readers = ""]) => ({ file, content, readers }));
}

/** Each route's version, by its encoded URL. */
export function routeListOf(routes: Route[]): Map<string, string> {
  return new Map(
    routes
      .filter((route) => !route.implied)
      .map((route) => [encodePath(route.url), route.version.slice(0, 8)]),
  );
}

/** True if a text's last line is one of the list of routes that ends each of our policies. */
export function endsLikeOurs(text: string): boolean {
  return text.endsWith(`${ROUTE_LIST}\n`) || /\n# [0-9a-f]{8} \/\S*\n$/.test(text);
}

/** Undefined if the text has no list of routes that this release can read. */
export function readRouteList(text: string): [url: string, version: string][] | undefined {
  const start = text.lastIndexOf(`\n${ROUTE_LIST}\n`);
  return start === -1
    ? undefined
    : [...text.slice(start).matchAll(ROUTE_LINE)].map(([, version = "", url = ""]) => [url, version]);
}
