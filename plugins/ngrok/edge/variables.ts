import { flatName } from "../spec/language.ts";
import { TIMESTAMP, VARIABLES } from "../spec/variables.ts";
import type { EdgeRequest, EdgeResponse, Visitor } from "./request.ts";

/** By flat name: `req__url__path`. */
export type Variables = Record<string, unknown>;

/** What ngrok would work out by itself, by the last part of its name. */
const SAMPLES: Record<string, unknown> = {
  city: "Lisbon",
  continent: "Europe",
  country: "Portugal",
  country_code: "PT",
  subdivision: "Lisbon",
  latitude: "38.72",
  longitude: "-9.14",
  radius: "20",
  postal_code: "1100",
  timezone: "Europe/Lisbon",
  is_eu: true,
  number: 64_496n,
  organization: "Example Networks",
  cipher_suite: "TLS_AES_128_GCM_SHA256",
  negotiated_alpn: "http/1.1",
  client_port: 50_000n,
  server_ip: "127.0.0.1",
  server_region: "local",
};

const samples = new WeakMap<Visitor, Variables>();

/** Every documented variable: from the request where it says, else a sample, else empty. */
export function variablesOf(
  request: EdgeRequest,
  response: EdgeResponse | undefined,
  visitor: Visitor,
  decodesPath: boolean,
): Variables {
  if (!samples.has(visitor)) samples.set(visitor, samplesFor(visitor));
  const variables: Variables = Object.create(samples.get(visitor) ?? null);
  for (const [prefix, values] of Object.entries(knownFrom(request, response, visitor, decodesPath))) {
    for (const [name, value] of Object.entries(values ?? {}))
      if (value !== undefined) variables[`${prefix}__${name}`] = value;
  }
  return variables;
}

function samplesFor({ geo }: Visitor): Variables {
  const sampleOf = (name: string, last = name.slice(name.lastIndexOf(".") + 1)): unknown =>
    /^conn\.(?!tls\.\w+\.)/.test(name) ? (geo?.[last] ?? SAMPLES[last]) : undefined;
  return Object.fromEntries(
    [...VARIABLES].map(([name, type]) => [flatName(name), sampleOf(name) ?? emptyOf(type)]),
  );
}

function emptyOf(type: string): unknown {
  if (type === TIMESTAMP) return new Date();
  return { string: "", int: 0n, bool: false }[type] ?? (type.startsWith("list") ? [] : new Map());
}

function knownFrom(
  request: EdgeRequest,
  response: EdgeResponse | undefined,
  { ip, pod }: Visitor,
  decodesPath: boolean,
): Record<string, object | undefined> {
  const { method, origin, target, headers } = request;
  const [, rawPath = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(target) ?? [];
  const { host, hostname, protocol, port: written } = new URL(origin);
  const scheme = protocol.slice(0, -1);
  const port = BigInt(written || (scheme === "https" ? 443 : 80));
  const agent = headers["user-agent"]?.[0] ?? "";
  const cookies = (headers.cookie ?? []).flatMap((header) => header.split(/; */));
  const now = new Date();
  return {
    req: {
      method,
      host,
      version: "HTTP/1.1",
      url: origin + target,
      user_agent: agent,
      ...messageOf(request, cookies),
    },
    req__url: {
      path: decodesPath ? decode(rawPath) : rawPath,
      raw_path: rawPath,
      raw: origin + target,
      uri: target,
      query,
      query_params: grouped([...new URLSearchParams(query)]),
      scheme,
      host: hostname,
      port,
      authority: host,
    },
    req__ts: { header_received: now, body_received: now },
    req__user_agent: browserOf(agent),
    res: response && {
      status_code: BigInt(response.status),
      ...messageOf(response, response.headers["set-cookie"] ?? []),
    },
    conn: {
      client_ip: ip ?? "127.0.0.1",
      server_port: port,
      ts__start: now,
      tls__sni: hostname,
      tls__version: "TLS 1.3",
      k8s__pod__id: pod?.id,
    },
    conn__k8s__pod__metadata: pod?.metadata,
    endpoint: {
      addr: `${hostname}:${port}`,
      host: hostname,
      id: "ep_local",
      port,
      protocol: scheme,
      type: "cloud",
      url: origin,
    },
    time: { now: now.toISOString().replace(/\.\d+/, "") },
  };
}

function messageOf({ headers, body }: EdgeRequest | EdgeResponse, cookies: string[]): object {
  const [type = "", ...parameters] = headers["content-type"]?.[0]?.split(/; */) ?? [];
  return {
    headers: new Map(Object.entries(headers)),
    cookies: grouped(cookies.map(pairIn).map(([name, value]) => [name, { name, value }])),
    location: headers.location?.[0],
    content_encoding: headers["content-encoding"],
    content_length: BigInt(body?.length ?? 0),
    content_type: type,
    content_type__raw: headers["content-type"]?.[0],
    content_type__parameters: new Map(parameters.map(pairIn)),
  };
}

/** A rough reading, which is enough to try a page as a phone and as a desktop. */
function browserOf(agent: string): object {
  const [, name, version] =
    /(Firefox|Chrome|curl)\/([\d.]+)/.exec(agent) ?? /^(\w+)\/([\d.]+)/.exec(agent) ?? [];
  const is_tablet = /iPad|Tablet/.test(agent);
  const is_mobile = !is_tablet && /Mobi|iPhone|Android/.test(agent);
  const is_bot = /bot|crawl|spider/i.test(agent);
  const os = ["Android", "Windows", "Mac OS X", "Linux"].find((system) => agent.includes(system));
  return { name, version, os, is_tablet, is_mobile, is_bot, is_desktop: !is_tablet && !is_mobile && !is_bot };
}

function pairIn(text: string): [string, string] {
  const [, name = "", value = ""] = /^([^=]*)=?([^;]*)/.exec(text) ?? [];
  return [name, value];
}

function decode(path: string): string {
  return path.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

function grouped<T>(entries: [string, T][]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const [key, value] of entries) groups.set(key, [...(groups.get(key) ?? []), value]);
  return groups;
}
