import type { ASTNode, Environment, ParseResult } from "@marcbachmann/cel-js";
import { lazy } from "../../../lib/internal.ts";
import { limits } from "./limits.ts";
import { MACROS, NAMESPACES } from "./macros.ts";
import type { Phase } from "./Policy.ts";
import { phasesOf, VARIABLES } from "./variables.ts";

export const celLibrary = lazy<typeof import("@marcbachmann/cel-js")>(
  "@marcbachmann/cel-js",
  import.meta.url,
);

export type Macro = (...args: never[]) => unknown;

/** Thrown for a name that is not documented, which ngrok may know all the same. */
export class UnknownName extends Error {}

const STRING = String.raw`[rR](?:'[^']*'|"[^"]*")|'''[\s\S]*?'''|"""[\s\S]*?"""|'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"`;
const TOKEN = new RegExp(
  String.raw`${STRING}|\.\s*matches(?=\()|(?<![\w.])[a-z_]\w*(?:\s*\.\s*(?!matches\()[a-z_]\w*)*`,
  "gi",
);
const UNLIMITED = Number.MAX_SAFE_INTEGER;

/** The library's names can't hold dots. */
export const flatName = (name: string): string => name.replaceAll(".", "__");

/** ngrok's CEL, with `implement` giving each macro's code. The library checks types as cel-go does. */
export function celEnvironment(implement: (name: string) => Macro): Environment {
  const environment = new (celLibrary().Environment)({
    homogeneousAggregateLiterals: false,
    limits: {
      maxDepth: limits.expressionDepth,
      maxAstNodes: UNLIMITED,
      maxListElements: UNLIMITED,
      maxMapEntries: UNLIMITED,
    },
  });
  for (const [name, type] of VARIABLES) environment.registerVariable(flatName(name), type);
  // The library's own `matches` takes JavaScript's regular expressions; ngrok's takes RE2's.
  for (const signature of [...MACROS, "string.matchesRe2(string): bool", "list.sortedBy(list): list"]) {
    const name = signature.slice(0, signature.indexOf("("));
    const spaced = NAMESPACES.includes(name.split(".")[0] ?? "");
    environment.registerFunction(
      spaced ? signature.replace(".", "__") : signature,
      implement(name) as () => unknown,
    );
  }
  return environment;
}

/** Parses an expression, and throws what ngrok would refuse it for. */
export function parseChecked(environment: Environment, source: string, phase?: Phase): ParseResult {
  if (source.length > limits.expressionLength && [...source].length > limits.expressionLength) {
    throw new Error(`the expression is longer than ${limits.expressionLength} characters`);
  }
  const program = environment.parse(withoutSortBy(source.replace(TOKEN, (token) => flatten(token, phase))));
  const { error } = program.check();
  if (!error) return program;
  const message = (error.message.split("\n")[0] ?? "").replaceAll("__", ".");
  const called = /no matching overload for '(?:[^(]*\.)?(\w+)\(/.exec(message)?.[1];
  const known = environment.getDefinitions().functions.some(({ name }) => name.split("__").at(-1) === called);
  throw message.startsWith("Unknown variable") || (called && !known)
    ? new UnknownName(message)
    : new Error(message);
}

let checker: Environment | undefined;

/** An expression's type. Throws what ngrok would refuse it for. */
export function typeOf(source: string, phase?: Phase): string {
  checker ??= celEnvironment(() => () => undefined);
  return String(parseChecked(checker, source, phase).check().type);
}

function flatten(token: string, phase: Phase | undefined): string {
  if (token.endsWith("'") || token.endsWith('"')) return token;
  if (token === "req.url.path" && phase !== "on_tcp_connect") return "req__url__path";
  if (token.startsWith(".")) return ".matchesRe2";
  const parts = token.split(/\s*\.\s*/);
  if (
    parts.length > 1 &&
    NAMESPACES.includes(parts[0] ?? "") &&
    MACROS.some((macro) => macro.startsWith(`${parts.join(".")}(`))
  )
    return parts.join("__");
  const length = parts.findLastIndex((_, index) => VARIABLES.has(parts.slice(0, index + 1).join("."))) + 1;
  const name = length ? parts.slice(0, length).join(".") : token;
  if (phase && !phasesOf(name).includes(phase) && (length || parts.length === 1))
    throw new Error(`${name} is known only in ${phasesOf(name).join(" and ")}`);
  return length ? [flatName(name), ...parts.slice(length)].join(".") : token;
}

/** Spells `list.sortBy(x, key)` with macros that the library has. */
function withoutSortBy(source: string): string {
  const find = (value: unknown): (ASTNode & { op: "rcall" }) | undefined => {
    if (Array.isArray(value)) return value.map(find).find(Boolean);
    const node = value as ASTNode | null;
    if (!node?.op || node.op === "value") return undefined;
    return node.op === "rcall" && node.args[0] === "sortBy" ? node : find(node.args);
  };
  const call = source.includes(".sortBy(") && find(celLibrary().parse(source).ast);
  if (!call) return source;
  const text = ({ start, end }: ASTNode): string => source.slice(start, end);
  const list = `(${text(call.args[1])})`;
  const args = call.args[2].map(text).join(", ");
  return withoutSortBy(
    `${source.slice(0, call.start)}${list}.sortedBy(${list}.map(${args}))${source.slice(call.end)}`,
  );
}
