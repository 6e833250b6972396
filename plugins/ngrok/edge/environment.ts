import { hash, randomInt } from "node:crypto";
import { BlockList, isIPv6 } from "node:net";
import { Environment } from "@marcbachmann/cel-js";
import { RE2JS } from "re2js";
import { limits } from "../limits.ts";
import { stringOf } from "./bytes.ts";
import { variablesOf } from "./request.ts";

export type Variables = Record<string, unknown>;
export type Program = (variables: Variables) => unknown;

/** Thrown for what only ngrok has, such as the contents of a vault. */
export class NeedsService extends Error {}

class Rand {}
class Secrets {}

const STRING_OR_MATCHES = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|\.matches\(/g;
const UNLIMITED = Number.MAX_SAFE_INTEGER;

// The library's functions get only their arguments, and evaluation is synchronous.
let current: { req: { headers: Map<string, string[]>; url: { query_params: Map<string, string[]> } } };

const FUNCTIONS: Record<string, (...args: never[]) => unknown> = {
  "getReqHeader(string): list<string>": (name: string) => current.req.headers.get(name.toLowerCase()) ?? [],
  "hasReqHeader(string): bool": (name: string) => current.req.headers.has(name.toLowerCase()),
  "getQueryParam(string): list<string>": (name: string) => current.req.url.query_params.get(name) ?? [],
  "hasQueryParam(string): bool": (name: string) => current.req.url.query_params.has(name),
  "inCidrRange(string, string): bool": inCidrRange,
  "string(google.protobuf.Timestamp): string": (time: Date) => time.toISOString(),
  "Rand.double(): double": () => Math.random(),
  "Rand.int(): int": () => BigInt(randomInt(2)),
  "Rand.int(int, int): int": (_: Rand, min: bigint, max: bigint) =>
    BigInt(randomInt(Number(min), Number(max) + 1)),
  "Secrets.get(string, string): string": () => {
    throw new NeedsService("it reads a secret from an ngrok vault");
  },
  "string.matchesRe2(string): bool": (text: string, pattern: string) =>
    RE2JS.compile(pattern).matcher(text).find(),
  "string.replace(string, string): string": (text: string, from: string, to: string) =>
    text.replaceAll(from, () => to),
  "string.replace(string, string, int): string": (text: string, from: string, to: string, most: bigint) => {
    let made = 0;
    return text.replaceAll(from, () => (most < 0 || made++ < most ? to : from));
  },
  "string.format(list): string": format,
  "string.lower(): string": (text: string) => text.toLowerCase(),
  "string.upper(): string": (text: string) => text.toUpperCase(),
  "string.escapeUrl(): string": (text: string) => encodeURIComponent(text),
  "string.unescapeUrl(): string": (text: string) => decodeURIComponent(text),
  "string.decodeBase64(): string": (text: string) => stringOf(Buffer.from(text, "base64")),
  "string.encodeBase64(): string": (text: string) => Buffer.from(text).toString("base64"),
  "string.md5(): string": (text: string) => hash("md5", text),
  "string.sha256(): string": (text: string) => hash("sha256", text),
};

const environment = new Environment({
  homogeneousAggregateLiterals: false,
  limits: {
    maxDepth: limits.expressionDepth,
    maxAstNodes: UNLIMITED,
    maxListElements: UNLIMITED,
    maxMapEntries: UNLIMITED,
  },
})
  .registerType("Rand", Rand)
  .registerType("Secrets", Secrets)
  .registerConstant("rand", "Rand", new Rand())
  .registerConstant("secrets", "Secrets", new Secrets());
for (const name of ["req", "res", "conn", "endpoint", "time", "vars", "actions"])
  environment.registerVariable(name, "map");
for (const [signature, run] of Object.entries(FUNCTIONS))
  environment.registerFunction(signature, run as () => unknown);

/** Throws what ngrok would refuse the expression for. */
export function compileCel(source: string): Program {
  if (source.length > limits.expressionLength && [...source].length > limits.expressionLength) {
    throw new Error(`the expression is longer than ${limits.expressionLength} characters`);
  }
  // The library's own `matches` takes JavaScript's regular expressions; ngrok's takes RE2's.
  const withRe2 = source.includes(".matches(")
    ? source.replace(STRING_OR_MATCHES, (token) => (token[0] === "." ? ".matchesRe2(" : token))
    : source;
  const program = environment.parse(withRe2);
  const { error } = program.check();
  if (error) throw error;
  return (variables) => {
    current = variables as typeof current;
    return program(variables);
  };
}

/** Why an expression can't work for any request, found by trying it on one. */
export function typeErrorIn(source: string): string | undefined {
  const sample = variablesOf(
    { method: "GET", origin: "https://site.invalid", target: "/", headers: {} },
    {},
    true,
  );
  let compiled = false;
  try {
    const program = compileCel(source);
    compiled = true;
    program({ ...sample, res: {}, vars: {}, actions: {} });
  } catch (error) {
    const { message, code = "" } = error as Error & { code?: string };
    if (!compiled || /overload/.test(code)) return message.split("\n")[0];
  }
  return undefined;
}

export function inCidrRange(ip: string, cidr: string): boolean {
  const [network = "", bits] = cidr.split("/");
  const family = (address: string): "ipv4" | "ipv6" => (isIPv6(address) ? "ipv6" : "ipv4");
  try {
    const range = new BlockList();
    range.addSubnet(network, Number(bits), family(network));
    return range.check(ip, family(ip));
  } catch {
    return false;
  }
}

function format(text: string, values: unknown[]): string {
  let next = 0;
  return text.replace(/%(?:\.(\d+))?([sdf%])/g, (_, digits = "6", verb) => {
    if (verb === "%") return "%";
    return verb === "f" ? Number(values[next++]).toFixed(Number(digits)) : String(values[next++]);
  });
}
