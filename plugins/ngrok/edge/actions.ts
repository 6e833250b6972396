import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { type ActionType, type ConfigOf, seconds } from "../spec/actions.ts";
import { re2 } from "../spec/refusals.ts";
import { bytesOf, stringOf } from "./bytes.ts";
import { inCidrRange, NeedsService } from "./macros.ts";
import type { EdgeRequest, EdgeResponse } from "./request.ts";

/** One request on its way through a policy. */
export interface Exchange {
  request: EdgeRequest;
  /** Present in the response phase. */
  response?: EdgeResponse;
  ip: string;
  vars: Record<string, unknown>;
  /** `actions.ngrok`. */
  results: Record<string, unknown>;
  /** The times of recent requests, by rate-limit bucket. */
  buckets: Map<string, number[]>;
  evaluate(cel: string): unknown;
  forward(url: string): EdgeResponse | undefined;
  skip(type: string, reason: string): void;
  log(line: string): void;
}

/** Returns a response to end the phase. Its config is already interpolated. */
type Handler<Type extends ActionType> = (config: ConfigOf<Type>, exchange: Exchange) => unknown;

const COMPRESSORS: Record<string, (body: Buffer) => Buffer> = {
  br: brotliCompressSync,
  gzip: gzipSync,
  deflate: deflateSync,
};

export function respond(status: number, headers: Record<string, unknown> = {}, body = ""): EdgeResponse {
  const entries = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), [String(value)]]);
  return { status, headers: Object.fromEntries(entries), body: bytesOf(body) };
}

/** The actions that need no outside service. */
export const HANDLERS: { [Type in ActionType]?: Handler<Type> } = {
  "custom-response": ({ status_code = 200, headers, body, content }) =>
    respond(status_code, headers, String(body ?? content ?? "")),
  deny: ({ status_code = 403 }) => respond(status_code),
  "close-connection": () => respond(0),
  log({ metadata }, { log }) {
    log(
      `log: ${JSON.stringify(metadata, (_, value) => (typeof value === "bigint" ? Number(value) : value))}`,
    );
  },
  "set-vars": ({ vars }, exchange) => void Object.assign(exchange.vars, ...vars),

  redirect({ from, to, status_code = 302, headers }, { request }) {
    const url = request.origin + request.target;
    const location = from ? replaceAll(url, from, to) : to;
    return location === url ? undefined : respond(status_code, { ...headers, location });
  },

  "url-rewrite"({ from, to }, exchange) {
    const { origin, target } = exchange.request;
    const rewritten = from ? replaceAll(origin + target, from, to) : to;
    exchange.request = { ...exchange.request, target: rewritten.replace(/^https?:\/\/[^/]*/, "") };
  },

  "forward-internal"({ url, on_error }, exchange) {
    const response = exchange.forward(url);
    if (!response) exchange.skip("forward-internal", `${url} exists only on ngrok, and counts as down`);
    return response ?? (on_error === "continue" ? undefined : respond(502));
  },

  "add-headers"({ headers }, { request, response }) {
    const all = (response ?? request).headers;
    for (const [name, value] of Object.entries(headers))
      all[name.toLowerCase()] = [...(all[name.toLowerCase()] ?? []), String(value)];
  },

  "remove-headers"({ headers }, { request, response }) {
    for (const name of headers) delete (response ?? request).headers[name.toLowerCase()];
  },

  "basic-auth"({ credentials, realm = "ngrok", enforce = true }, { request, results }) {
    const given = Buffer.from(
      /^basic (.*)/i.exec(request.headers.authorization?.[0] ?? "")?.[1] ?? "",
      "base64",
    ).toString();
    const authorized = credentials.includes(given);
    results.basic_auth = {
      credentials: { authorized, presented: given !== "", username: given.split(":")[0] },
    };
    return authorized || !enforce
      ? undefined
      : respond(401, { "www-authenticate": `Basic realm=${JSON.stringify(realm)}` });
  },

  "restrict-ips"({ allow = [], deny = [], ip_policies = [], enforce = true }, { ip }) {
    if (ip_policies.length) throw new NeedsService("its IP policies are kept by ngrok");
    const listedIn = (ranges: string[]): boolean => ranges.some((range) => inCidrRange(ip, range));
    return enforce && (listedIn(deny) || (allow.length && !listedIn(allow))) ? respond(403) : undefined;
  },

  "rate-limit"({ name, capacity, rate, bucket_key, enforce = true }, { buckets, evaluate }) {
    const bucket = [name, ...bucket_key.map(evaluate)].join("\0");
    const recent = (buckets.get(bucket) ?? []).filter((time) => Date.now() - time < seconds(rate) * 1000);
    if (enforce && recent.length >= capacity) return respond(429, { "retry-after": seconds(rate) });
    buckets.set(bucket, [...recent, Date.now()]);
    return undefined;
  },

  "compress-response"({ algorithms = ["br", "gzip", "deflate"] }, { request, response }) {
    const accepted = request.headers["accept-encoding"]?.join(",").split(/[\s,]+/) ?? [];
    const algorithm = algorithms.find((name) => accepted.includes(name) && name in COMPRESSORS);
    if (!response?.body.length || !algorithm || response.headers["content-encoding"]) return;
    response.body = COMPRESSORS[algorithm]?.(response.body) ?? response.body;
    Object.assign(response.headers, { "content-encoding": [algorithm], vary: ["accept-encoding"] });
  },

  "request-body-find-replace": (config, { request }) => findReplace(config, request),
  "response-body-find-replace": (config, { response }) => findReplace(config, response),
};

function findReplace(
  { replacements }: ConfigOf<"response-body-find-replace">,
  message?: { body?: Buffer },
): void {
  if (!message?.body) return;
  message.body = bytesOf(
    replacements.reduce((text, { from, to = "" }) => replaceAll(text, from, to), stringOf(message.body)),
  );
}

/** As Go's regexp does it: `$1` is a group, and `$$` a dollar. */
function replaceAll(text: string, pattern: string, replacement: string): string {
  const matcher = re2().RE2JS.compile(pattern).matcher(text);
  const group = (_: string, name: string): string => {
    if (name === "$") return "$";
    try {
      return matcher.group(/^\d+$/.test(name) ? Number(name) : name) ?? "";
    } catch {
      return "";
    }
  };
  let result = "";
  let position = 0;
  while (matcher.find()) {
    result += text.slice(position, matcher.start()) + replacement.replace(/\$(\$|\w+)/g, group);
    position = matcher.end();
  }
  return result + text.slice(position);
}
