import { TIMESTAMP } from "./variables.ts";

export const HASHES = ["crc32", "crc64", "md5", "sha1", "sha256", "sha512", "xxhash64"];

/** Macros with a dot in their name, such as `hash.md5`, start with one of these. */
export const NAMESPACES = "base64 basic_auth hash json lists queryString rand secrets strings url".split(" ");

/**
 * The signatures of the macros that ngrok documents, and of cel-go's conversions, where the CEL library
 * lacks them. One that starts with a type is a method. `sortBy` is apart, since it binds a variable.
 */
export const MACROS: string[] = [
  ...["Req", "Res"].flatMap((side) => [
    `get${side}Header(string): list<string>`,
    `has${side}Header(string): bool`,
    `get${side}Cookie(string): map<string, dyn>`,
    `has${side}Cookie(string): bool`,
  ]),
  "getQueryParam(string): list<string>",
  "hasQueryParam(string): bool",
  "inCidrRange(string, string): bool",
  "inCidrRanges(string, list<string>): bool",
  "matches(string, string): bool",
  `string(${TIMESTAMP}): string`,
  "string(google.protobuf.Duration): string",
  `int(${TIMESTAMP}): int`,
  "int(uint): int",
  ...HASHES.flatMap((name) => [
    `hash.${name}(string): string`,
    `hash.${name}(string, string): string`,
    `string.${name}(): string`,
    `string.${name}(string): string`,
  ]),
  "base64.decode(string): bytes",
  "base64.encode(bytes): string",
  "basic_auth.encode(string, string): string",
  "json.decode(string): dyn",
  "json.encode(dyn): string",
  "lists.range(int): list<int>",
  "queryString.decode(string): map<string, dyn>",
  "queryString.encode(map): string",
  "rand.double(): double",
  "rand.int(): int",
  "rand.int(int, int): int",
  "secrets.get(string, string): string",
  "strings.quote(string): string",
  "url.escape(string): string",
  "url.parse(string): map<string, dyn>",
  "url.unescape(string): string",
  "list.distinct(): list",
  "list.encodeJson(): string",
  "list.flatten(): list",
  "list.flatten(int): list",
  "list.slice(int, int): list",
  "list.sort(): list",
  "map.encodeJson(): string",
  "map.encodeQueryString(): string",
  ..."decodeBase64 encodeBase64 escapeUrl unescapeUrl lower upper reverse"
    .split(" ")
    .map((name) => `string.${name}(): string`),
  ..."isJson isPrivateIp isQueryString isURL".split(" ").map((name) => `string.${name}(): bool`),
  "string.charAt(int): string",
  "string.decodeJson(): dyn",
  "string.decodeQueryString(): map<string, dyn>",
  "string.format(list): string",
  "string.parseUrl(): map<string, dyn>",
  "string.replace(string, string): string",
  "string.replace(string, string, int): string",
  "string.split(): list<string>",
];
