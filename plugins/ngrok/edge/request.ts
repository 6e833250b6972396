export interface EdgeRequest {
  method: string;
  /** The scheme and host that the visitor asked for. */
  origin: string;
  /** The path and query, as sent. */
  target: string;
  /** By lower-case name. */
  headers: Record<string, string[]>;
  body?: Buffer;
}

export interface EdgeResponse {
  /** 0 when the connection is closed with no answer. */
  status: number;
  headers: Record<string, string[]>;
  body: Buffer;
}

/** What ngrok would know of the visitor. */
export interface Visitor {
  ip?: string;
  geo?: Record<string, string | undefined>;
  /** `conn.k8s.pod`, on a Kubernetes binding. */
  pod?: Record<string, unknown>;
}

const SAMPLE_GEO = {
  city: "Lisbon",
  country: "Portugal",
  country_code: "PT",
  subdivision: "Lisbon",
  latitude: "38.72",
  longitude: "-9.14",
  radius: "20",
};

/** The CEL variables for a request. */
export function variablesOf(
  request: EdgeRequest,
  visitor: Visitor,
  decodesPath: boolean,
): Record<string, unknown> {
  const { method, origin, target, headers } = request;
  const [, rawPath = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(target) ?? [];
  const { host, hostname, protocol, port } = new URL(origin);
  const scheme = protocol.slice(0, -1);
  const serverPort = BigInt(port || (scheme === "https" ? 443 : 80));
  const cookies = (headers.cookie ?? [])
    .flatMap((header) => header.split(/; */))
    .map((cookie) => /^([^=]*)=?(.*)$/.exec(cookie) ?? []);
  const geo = Object.entries(visitor.geo ?? {}).filter(([, value]) => value !== undefined);
  return {
    req: {
      method,
      host,
      headers: new Map(Object.entries(headers)),
      cookies: grouped(cookies.map(([, name = "", value = ""]) => [name, { name, value }])),
      user_agent: headers["user-agent"]?.[0] ?? "",
      url: {
        path: decodesPath ? decode(rawPath) : rawPath,
        raw_path: rawPath,
        query,
        query_params: grouped([...new URLSearchParams(query)]),
        scheme,
        host: hostname,
        authority: host,
      },
    },
    conn: {
      client_ip: visitor.ip ?? "127.0.0.1",
      client_port: 50_000n,
      server_ip: "127.0.0.1",
      server_port: serverPort,
      server_region: "local",
      ts: { start: new Date() },
      geo: { ...SAMPLE_GEO, ...Object.fromEntries(geo) },
      k8s: { pod: visitor.pod ?? {} },
    },
    endpoint: {
      addr: `${hostname}:${serverPort}`,
      host: hostname,
      id: "ep_local",
      port: serverPort,
      protocol: scheme,
      type: "cloud",
      url: origin,
    },
    time: { now: new Date().toISOString().replace(/\.\d+/, "") },
  };
}

function decode(path: string): string {
  return path.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

function grouped<T>(entries: [string, T][]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const [key, value] of entries) groups.set(key, [...(groups.get(key) ?? []), value]);
  return groups;
}
