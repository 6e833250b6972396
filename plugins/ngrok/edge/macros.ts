import { randomInt } from "node:crypto";
import { BlockList, isIPv6 } from "node:net";
import type { Macro } from "../spec/language.ts";
import { HASHES } from "../spec/macros.ts";
import { re2 } from "../spec/refusals.ts";
import { stringOf } from "./bytes.ts";
import { digestBy } from "./hashes.ts";
import type { Variables } from "./variables.ts";

/** Thrown for what only ngrok has, such as the contents of a vault. */
export class NeedsService extends Error {}

const PRIVATE_RANGES = ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"];

const matches = (text: string, pattern: string): boolean => re2().RE2JS.compile(pattern).matcher(text).find();
const inCidrRanges = (ip: string, ranges: string[]): boolean =>
  ranges.some((range) => inCidrRange(ip, range));
const order = (a: unknown, b: unknown): number => ((a as string) < (b as string) ? -1 : Number(a !== b));
const plain = (value: unknown): unknown => (value instanceof Map ? Object.fromEntries(value) : value);
const encodeJson = (value: unknown): string =>
  JSON.stringify(value, (_, item) => (typeof item === "bigint" ? Number(item) : plain(item)));
const decodeJson = (text: string): unknown => JSON.parse(text);
const decodeQuery = (text: string): object => new Map(new URLSearchParams(text));
const encodeQuery = (map: unknown): string =>
  String(new URLSearchParams(plain(map) as Record<string, string>));
const parseUrl = (text: string): object => {
  const { protocol, host, pathname, search, hash } = new URL(text);
  return {
    scheme: protocol.slice(0, -1),
    host,
    path: pathname,
    raw_query: search.slice(1),
    fragment: hash.slice(1),
  };
};

/** By the name in a signature. A method gets its receiver first. */
const MACROS: Record<string, Macro> = {
  inCidrRange,
  inCidrRanges,
  matches,
  string: (value: object) => (value instanceof Date ? value.toISOString() : String(value)),
  int: (value: object) => (value instanceof Date ? BigInt(Math.floor(+value / 1000)) : value.valueOf()),
  "base64.decode": (text: string) => new Uint8Array(Buffer.from(text, "base64")),
  "base64.encode": (bytes: Uint8Array) => Buffer.from(bytes).toString("base64"),
  "basic_auth.encode": (user: string, password: string) =>
    `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`,
  "json.decode": decodeJson,
  "json.encode": encodeJson,
  "lists.range": (length: bigint) => Array.from({ length: Number(length) }, (_, index) => BigInt(index)),
  "queryString.decode": decodeQuery,
  "queryString.encode": encodeQuery,
  "rand.double": () => Math.random(),
  "rand.int": (min = 0n, max = 1n) => BigInt(randomInt(Number(min), Number(max) + 1)),
  "secrets.get": () => {
    throw new NeedsService("it reads a secret from an ngrok vault");
  },
  "strings.quote": encodeJson,
  "url.escape": encodeURIComponent,
  "url.parse": parseUrl,
  "url.unescape": decodeURIComponent,
  "list.distinct": (list: unknown[]) => [...new Set(list)],
  "list.encodeJson": encodeJson,
  "list.flatten": (list: unknown[], depth = 1n) => list.flat(Number(depth) as 1),
  "list.slice": (list: unknown[], from: bigint, to: bigint) => list.slice(Number(from), Number(to)),
  "list.sort": (list: unknown[]) => list.toSorted(order),
  "list.sortedBy": (list: unknown[], keys: unknown[]) =>
    [...list.keys()].sort((a, b) => order(keys[a], keys[b])).map((index) => list[index]),
  "map.encodeJson": encodeJson,
  "map.encodeQueryString": encodeQuery,
  "string.charAt": (text: string, index: bigint) => [...text][Number(index)] ?? "",
  "string.decodeBase64": (text: string) => stringOf(Buffer.from(text, "base64")),
  "string.decodeJson": decodeJson,
  "string.decodeQueryString": decodeQuery,
  "string.encodeBase64": (text: string) => Buffer.from(text).toString("base64"),
  "string.escapeUrl": encodeURIComponent,
  "string.format": format,
  "string.isJson": isJson,
  "string.isPrivateIp": (ip: string) => inCidrRanges(ip, PRIVATE_RANGES),
  "string.isQueryString": (text: string) => !/;|%(?![\da-f]{2})/i.test(text),
  "string.isURL": (text: string) => URL.canParse(text),
  "string.lower": (text: string) => text.toLowerCase(),
  "string.matchesRe2": matches,
  "string.parseUrl": parseUrl,
  "string.replace": (text: string, from: string, to: string, most = -1n) => {
    let made = 0;
    return text.replaceAll(from, () => (most < 0 || made++ < most ? to : from));
  },
  "string.reverse": (text: string) => [...text].reverse().join(""),
  "string.split": (text: string) => text.split(" "),
  "string.unescapeUrl": decodeURIComponent,
  "string.upper": (text: string) => text.toUpperCase(),
};

/** The code for one of the spec's macros. `current` gives the variables of the request at hand. */
export function macroFor(name: string, current: () => Variables): Macro {
  const [, verb, side, part] = /^(get|has)(Req|Res|Query)(\w+)$/.exec(name) ?? [];
  if (side && part) {
    const variable = side === "Query" ? "req__url__query_params" : `${side}__${part}s`.toLowerCase();
    return (key: string) => {
      const found = (current()[variable] as Map<string, unknown[]>).get(
        part === "Header" ? key.toLowerCase() : key,
      );
      if (verb === "has") return found !== undefined;
      return part === "Cookie" ? (found?.[0] ?? { name: "", value: "" }) : (found ?? []);
    };
  }
  const algorithm = HASHES.find((hash) => name.endsWith(`.${hash}`));
  if (algorithm) return (text: string, as: BufferEncoding = "hex") => digestBy(algorithm, text).toString(as);
  const macro = MACROS[name];
  if (!macro) throw new Error(`the local edge lacks ${name}`);
  return macro;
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

function isJson(text: string): boolean {
  try {
    return decodeJson(text) !== undefined;
  } catch {
    return false;
  }
}

function format(text: string, values: unknown[]): string {
  let next = 0;
  return text.replace(/%(?:\.(\d+))?([sdfebxXo%])/g, (_, digits = "6", verb: string) => {
    if (verb === "%") return "%";
    const value = values[next++];
    if (verb === "f" || verb === "e")
      return Number(value)[verb === "f" ? "toFixed" : "toExponential"](Number(digits));
    const radix = { b: 2, o: 8, x: 16 }[verb.toLowerCase()];
    if (!radix) return String(value);
    const written =
      typeof value === "string"
        ? Buffer.from(value).toString("hex")
        : BigInt(value as bigint).toString(radix);
    return verb === "X" ? written.toUpperCase() : written;
  });
}
