import type { ASTNode } from "@marcbachmann/cel-js";
import { BuildError } from "../../../lib/internal.ts";
import { celString } from "../spec/cel.ts";
import { celLibrary, typeOf } from "../spec/language.ts";
import { LIST_MAP, VARIABLES } from "../spec/variables.ts";

const LIST_METHODS =
  "all exists exists_one filter map join size slice sort sortBy distinct flatten encodeJson".split(" ");
const ofType = (wanted: string): string[] =>
  [...VARIABLES.keys()].filter((name) => VARIABLES.get(name) === wanted);
const LIST_MAPS = ofType(LIST_MAP);
const TEXT_MAPS = ofType("map<string, string>");

export interface AuthorExpression {
  /** CEL that gives a string. */
  cel: string;
  /** Every possible result, where all are texts that the author wrote. */
  choices?: string[];
  /** Whether the result is a number, or true or false. */
  numeric: boolean;
}

/**
 * Rewrites an author's expression so that it can stand in an interpolation, and so that a header, query
 * parameter or cookie reads as its text, or as nothing, where ngrok gives a list or fails the request.
 */
export function compileExpression(source: string): AuthorExpression {
  const { ast } = celLibrary().parse(source);
  const printed = print(ast);
  try {
    const type = typeOf(printed, "on_http_request");
    const list = type === "list<string>" ? `${printed}.join(', ')` : `${printed}.encodeJson()`;
    const cel = `string(${type.startsWith("list") ? list : printed})`;
    typeOf(cel);
    return { cel, choices: choicesOf(ast), numeric: /^(u?int|double|bool)$/.test(type) };
  } catch (error) {
    throw new BuildError({
      message: `\${${source}} can't work: ${(error as Error).message}`,
      hint: "CEL never mixes types. Convert with string(…) or int(…), and test for no text with == ''.",
    });
  }
}

function choicesOf(node: ASTNode): string[] | undefined {
  if (node.op === "value") return [String(node.args)];
  const [yes, no] = node.op === "?:" ? [choicesOf(node.args[1]), choicesOf(node.args[2])] : [];
  return yes && no && [...yes, ...no];
}

function print(node: ASTNode): string {
  const lookup = lookupIn(node, LIST_MAPS);
  if (lookup) return `(${lookup.present} ? ${lookup.values}.join(', ') : '')`;
  const entry = lookupIn(node, TEXT_MAPS);
  if (entry) return `(${entry.present} ? ${entry.values} : '')`;
  const cookie = cookieOf(node);
  if (cookie) return `(${cookie.present} ? ${cookie.values}[0].value : '')`;
  if (isListCall(node)) return `${printList(node)}.join(', ')`;

  switch (node.op) {
    case "value":
      return typeof node.args === "string" ? celString(node.args) : printLiteral(node);
    case "id":
      return node.args;
    case ".":
      return `${print(node.args[0])}.${node.args[1]}`;
    case "[]": {
      const list = printList(node.args[0]);
      const index = print(node.args[1]);
      const mayBeShort = lookupIn(node.args[0], LIST_MAPS) || isListCall(node.args[0]);
      return mayBeShort ? `(size(${list}) > ${index} ? ${list}[${index}] : '')` : `${list}[${index}]`;
    }
    case "call": {
      const [name, args] = node.args;
      const tested =
        name === "has" && args[0] && lookupIn(args[0], [...LIST_MAPS, ...TEXT_MAPS, "req.cookies"]);
      if (tested) return `(${tested.present})`;
      return name === "hasReqHeader"
        ? printCall(name, args)
        : `${name}(${args.map(name === "size" ? printList : print).join(", ")})`;
    }
    case "rcall": {
      const [method, receiver, args] = node.args;
      return `${LIST_METHODS.includes(method) ? printList(receiver) : print(receiver)}.${method}(${args.map(print).join(", ")})`;
    }
    case "list":
      return `[${node.args.map(print).join(", ")}]`;
    case "?:":
      return `(${print(node.args[0])} ? ${print(node.args[1])} : ${print(node.args[2])})`;
    case "!_":
    case "-_":
      return `(${node.op[0]}${print(node.args)})`;
    case "in":
      return `(${print(node.args[0])} in ${printList(node.args[1])})`;
    case "map":
    case ".?":
    case "[?]":
      throw new BuildError({
        message: "a map can't be written inside ${…}: ngrok may take its } for the end",
        hint: "Use conditionals: a == 'x' ? 'one' : 'other'.",
      });
    default:
      return `(${print(node.args[0])} ${node.op} ${print(node.args[1])})`;
  }
}

function printLiteral(node: ASTNode): string {
  if (!(node.args instanceof Uint8Array)) return node.input.slice(node.start, node.end);
  return `b'${Buffer.from(node.args).toString("hex").replace(/../g, "\\x$&")}'`;
}

/** Prints a node where a list is wanted. */
function printList(node: ASTNode): string {
  const lookup = lookupIn(node, LIST_MAPS);
  if (lookup) return `(${lookup.present} ? ${lookup.values} : [])`;
  return node.op === "call" && isListCall(node) ? printCall(...node.args) : print(node);
}

function isListCall(node: ASTNode): boolean {
  return node.op === "call" && ["getReqHeader", "getQueryParam"].includes(node.args[0]);
}

/** ngrok's header functions want names as `X-Custom`. */
function printCall(name: string, args: ASTNode[]): string {
  const canonical = (header: string): string =>
    header.toLowerCase().replace(/(^|-)[a-z]/g, (start) => start.toUpperCase());
  const printArgument = (arg: ASTNode): string =>
    name.endsWith("ReqHeader") && arg.op === "value" ? celString(canonical(String(arg.args))) : print(arg);
  return `${name}(${args.map(printArgument).join(", ")})`;
}

interface Lookup {
  present: string;
  values: string;
}

function lookupIn(node: ASTNode, maps: string[]): Lookup | undefined {
  if (node.op !== "[]" && node.op !== ".") return undefined;
  const [parent, key] = node.args;
  const map = parent.input.slice(parent.start, parent.end).replace(/\s/g, "");
  if (!maps.includes(map)) return undefined;
  const written = typeof key === "string" ? key : key.op === "value" ? String(key.args) : undefined;
  const name =
    written === undefined
      ? print(key as ASTNode)
      : celString(map === "req.headers" ? written.toLowerCase() : written);
  return { present: `${name} in ${map}`, values: `${map}[${name}]` };
}

/** Matches `req.cookies['a']`, with or without `[0].value`, and `getReqCookie('a')`, with or without `.value`. */
function cookieOf(node: ASTNode): Lookup | undefined {
  const call = node.op === "." && node.args[1] === "value" ? node.args[0] : node;
  if (call.op === "call" && call.args[0] === "getReqCookie") {
    const name = call.args[1].map(print).join(", ");
    return { present: `${name} in req.cookies`, values: `req.cookies[${name}]` };
  }
  const cookie =
    node.op === "." && node.args[1] === "value" && node.args[0].op === "[]" ? node.args[0].args[0] : node;
  return lookupIn(cookie, ["req.cookies"]);
}
