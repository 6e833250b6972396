import { type ASTNode, parse } from "@marcbachmann/cel-js";
import { BuildError } from "../../../lib/index.ts";
import { celString } from "../policy/cel.ts";

const LIST_METHODS = ["all", "exists", "exists_one", "filter", "map", "join", "size"];
const LIST_MAPS = ["req.headers", "req.url.query_params"];

export interface AuthorExpression {
  /** CEL that gives a string. */
  cel: string;
  /** Whether every result is text that the author wrote. */
  constant: boolean;
}

/**
 * Rewrites an author's expression so that it can stand in an interpolation, and so that a header, query
 * parameter or cookie reads as its text, or as nothing, where ngrok gives a list or fails the request.
 */
export function compileExpression(source: string): AuthorExpression {
  const { ast } = parse(source);
  return { cel: `string(${print(ast)})`, constant: isConstant(ast) };
}

function isConstant(node: ASTNode): boolean {
  return node.op === "value" || (node.op === "?:" && isConstant(node.args[1]) && isConstant(node.args[2]));
}

function print(node: ASTNode): string {
  const lookup = lookupIn(node, LIST_MAPS);
  if (lookup) return `(${lookup.present} ? ${lookup.values}.join(', ') : '')`;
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
      const [list, index] = [printList(node.args[0]), print(node.args[1])];
      const mayBeShort = lookupIn(node.args[0], LIST_MAPS) || isListCall(node.args[0]);
      return mayBeShort ? `(size(${list}) > ${index} ? ${list}[${index}] : '')` : `${list}[${index}]`;
    }
    case "call": {
      const [name, args] = node.args;
      const tested = name === "has" && args[0] && lookupIn(args[0], [...LIST_MAPS, "req.cookies"]);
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

/** Matches `req.cookies['a']`, with or without `[0].value`. */
function cookieOf(node: ASTNode): Lookup | undefined {
  const cookie =
    node.op === "." && node.args[1] === "value" && node.args[0].op === "[]" ? node.args[0].args[0] : node;
  return lookupIn(cookie, ["req.cookies"]);
}
