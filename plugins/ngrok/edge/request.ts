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
  pod?: { id?: string; metadata?: Record<string, unknown> };
}
