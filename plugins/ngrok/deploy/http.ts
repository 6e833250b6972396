import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { lazy, refuse } from "../../../lib/internal.ts";

const undici = lazy<typeof import("undici")>("undici", import.meta.url);

/** Time, as deploys see it. Tests put their own in its place. */
export const clock = {
  now: (): number => Date.now(),
  sleep: (milliseconds: number): Promise<void> => sleep(milliseconds),
  /** How long to wait for an answer to a request that carries `bytes`, and with 0, for the next piece of that answer. */
  timeout: (bytes: number): number => 30_000 + Math.ceil(bytes / 100),
};

export interface Answer {
  status: number;
  headers: Headers;
  /** Decompressed. Undefined if it could not be. */
  body: Buffer | undefined;
}

export interface Request {
  method?: string;
  headers: Record<string, string>;
  body?: string;
  /** The size of the request, for the time limit. */
  bytes: number;
  /** A body that is sent piece by piece. `headers` must state its length. */
  upload?: Iterable<Uint8Array>;
  /** How much of the answer to read. */
  mostBytes?: number;
}

/** Makes one request, and follows no redirect. Rejects if nothing arrives for too long. */
export async function send(
  url: string,
  { bytes, upload, mostBytes = Number.POSITIVE_INFINITY, ...request }: Request,
  dispatcher?: object,
): Promise<Answer> {
  const { default: ky } = await import("ky");
  // A signal that passes through a Request is held weakly, and is lost once garbage is collected. So the
  // timer holds this one, and it is given to the body's stream directly.
  const limit = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const allow = (milliseconds: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => limit.abort(new Error("it timed out")), milliseconds);
  };
  allow(clock.timeout(bytes));
  const { signal } = limit;
  async function* sent(pieces: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for (const piece of pieces) {
      allow(clock.timeout(piece.length));
      yield piece;
    }
  }
  // Unless redirects are errors, fetch keeps all that it has sent, to send it again.
  const streamed = upload && { body: sent(upload), duplex: "half", redirect: "error", window: null };
  try {
    const { status, headers, body } = await ky(url, {
      ...request,
      redirect: "manual",
      throwHttpErrors: false,
      retry: 0,
      timeout: false,
      fetch: (input) => fetch(input, { signal, dispatcher, ...streamed } as RequestInit),
    });
    const stream = body ? Readable.fromWeb(body as never, { signal }) : Readable.from([]);
    async function* pieces(): AsyncGenerator<Buffer> {
      allow(clock.timeout(0));
      let length = 0;
      for await (const piece of stream) {
        allow(clock.timeout(0));
        yield piece;
        length += piece.length;
        if (length >= mostBytes) return;
      }
    }
    return { status, headers, body: await buffer(pieces()).catch(ignoreUndecodable) };
  } finally {
    clearTimeout(timer);
  }
}

function ignoreUndecodable(error: Error & { code?: string; cause?: { code?: string } }): undefined {
  if (/^(Z_|Zlib|Brotli|ERR__ERROR|ZSTD)/i.test(error.cause?.code ?? error.code ?? "")) return undefined;
  throw error;
}

/** What `send` needs to honour `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. Bun reads those by itself. */
export function proxyDispatcher(): object | undefined {
  const read = (name: string): string | undefined => {
    const value = process.env[name.toLowerCase()] || process.env[name];
    if (!value) return undefined;
    // The value may hold a password, so it is never quoted.
    const url = URL.parse(value.includes("://") ? value : `http://${value}`);
    return url && /^https?:$/.test(url.protocol)
      ? url.href
      : refuse(`${name} is not the URL of an HTTP proxy`, "Write it as http://proxy.example.com:3128.");
  };
  const httpsProxy = read("HTTPS_PROXY");
  const httpProxy = read("HTTP_PROXY");
  if (process.versions.bun || !(httpsProxy || httpProxy)) return undefined;
  return new (undici().EnvHttpProxyAgent)({ httpsProxy, httpProxy });
}
