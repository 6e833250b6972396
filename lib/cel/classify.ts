import type { ASTNode } from "@marcbachmann/cel-js";
import { lazy } from "../util/lazy.ts";
import { suggest } from "../util/suggest.ts";
import { FUNCTIONS, LOOPS, MAPS, NAMESPACES, REQUEST_FUNCTIONS, VALUES } from "./vocabulary.ts";

const cel = lazy<typeof import("@marcbachmann/cel-js")>("@marcbachmann/cel-js");

export type Verdict =
  | { kind: "live" }
  | { kind: "text"; why?: string }
  /** `nearest` is the name that was probably meant. */
  | { kind: "mistake"; message: string; hint: string; nearest?: string };

interface Names {
  variables: string[];
  functions: string[];
}

/** Decides whether the text between `${` and `}` is CEL over ngrok's variables, a slip, or only text. */
export function classifyExpression(source: string): Verdict {
  const names: Names = { variables: [], functions: [] };
  const { parse } = cel();
  try {
    gather(parse(source).ast, [], names);
  } catch {
    return { kind: "text" };
  }
  const { variables, functions } = names;
  if (functions.includes("secrets.get")) {
    return mistake(
      "secrets.get(…) in a page would publish the secret",
      "Use secrets in the ngrok plugin's settings only.",
    );
  }

  const ofResponse = [...variables, ...functions].find((name) =>
    /^(res\.|(get|has)Res(Header|Cookie)$)/.test(name),
  );
  if (ofResponse) return { kind: "text", why: `reads ${ofResponse}, which exists only after a page is sent` };

  const unknownVariables = variables.filter((name) => !isVariable(name));
  const unknownFunctions = functions.filter((name) => !FUNCTIONS.includes(name));
  const readsRequest =
    variables.some(isVariable) || functions.some((name) => REQUEST_FUNCTIONS.includes(name));
  const slips = [
    ...unknownVariables.map((name) => [name, nearVariable(name)]),
    ...unknownFunctions.map((name) => [name, suggest(name, readsRequest ? FUNCTIONS : REQUEST_FUNCTIONS)]),
  ];
  if (slips.some(([, near]) => !near)) return { kind: "text" };
  const [slip] = slips;
  if (slip)
    return mistake(
      `ngrok has no "${slip[0]}"`,
      `Did you mean "${slip[1]}"? For literal text, write \\\${.`,
      slip[1],
    );
  if (MAPS.includes(source.trim()) && source.includes(".")) {
    return mistake(`${source.trim()} holds many values`, `Pick one: ${source.trim()}['name'].`);
  }
  return { kind: readsRequest && source.trim() !== "vars" ? "live" : "text" };
}

function mistake(message: string, hint: string, nearest?: string): Verdict {
  return { kind: "mistake", message, hint, nearest };
}

function isVariable(name: string): boolean {
  return VALUES.includes(name) || MAPS.some((map) => `${name}.`.startsWith(`${map}.`));
}

/** A variable that differs from `name` by a slip in one part. */
function nearVariable(name: string): string | undefined {
  const parts = name.split(".");
  return [...VALUES, ...MAPS].find((known) => {
    const knownParts = known.split(".");
    const comparable = MAPS.includes(known)
      ? parts.length >= knownParts.length
      : parts.length === knownParts.length;
    const differing = knownParts.filter((part, index) => part !== parts[index]);
    if (!comparable || knownParts.length < 2 || differing.length !== 1) return false;
    const [part = ""] = differing;
    const written = parts[knownParts.indexOf(part)] ?? "";
    // Short words are near one another by chance: `req.body` is no slip for `req.host`.
    return (
      suggest(written, [part]) &&
      (part.length > 4 || [...written].filter((letter) => !part.includes(letter)).length < 2)
    );
  });
}

function dottedName(node: ASTNode): string | undefined {
  if (node.op === "id") return node.args;
  const parent = node.op === "." && dottedName(node.args[0]);
  return parent ? `${parent}.${node.args[1]}` : undefined;
}

function gather(node: ASTNode, locals: string[], names: Names): void {
  const name = dottedName(node);
  if (name) {
    if (!locals.includes(name.split(".")[0] ?? "")) names.variables.push(name);
  } else if (node.op === "rcall") {
    const [method, receiver, args] = node.args;
    const namespace =
      receiver.op === "id" && NAMESPACES.includes(receiver.args) && !locals.includes(receiver.args);
    names.functions.push(namespace ? `${receiver.args}.${method}` : method);
    if (!namespace) gather(receiver, locals, names);
    const local = LOOPS.includes(method) && args[0]?.op === "id" ? [args[0].args] : [];
    for (const arg of args) gather(arg, [...locals, ...local], names);
  } else if (node.op !== "value") {
    if (node.op === "call") names.functions.push(node.args[0]);
    for (const child of [node.args].flat(2)) if (typeof child === "object") gather(child, locals, names);
  }
}
