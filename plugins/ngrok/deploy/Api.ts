import { originOf, type Target } from "../settings/target.ts";
import { limits } from "../spec/limits.ts";
import { ApiError, errorFrom } from "./errors.ts";
import { type Answer, clock, proxyDispatcher, send } from "./http.ts";

export interface Endpoint {
  id: string;
  url?: string;
  type: string;
  traffic_policy?: string;
  metadata?: string;
  description?: string;
  bindings?: string[];
  pooling_enabled?: boolean;
}

export type Fields = Omit<Endpoint, "id" | "type">;

const ATTEMPTS = 5;
const LONGEST_WAIT = 300_000;

/** ngrok's endpoints API, with retries, within its rate limit. */
export class Api {
  readonly #target: Target;
  readonly #redact: (text: string) => string;
  readonly #say: (line: string) => void;
  readonly #recent: number[] = [];
  readonly #dispatcher = proxyDispatcher();
  /** The policy in the latest request that held one. */
  lastPolicy = "";
  /** True once a change of an endpoint has gone unanswered. It may still take effect, at any time. */
  hasLooseUpdate = false;
  /** How many more requests may be sent, retries included. */
  allowance: number = Number.POSITIVE_INFINITY;

  constructor(target: Target, redact: (text: string) => string, say: (line: string) => void) {
    this.#target = target;
    this.#redact = redact;
    this.#say = say;
  }

  async list(): Promise<Endpoint[]> {
    const endpoints: Endpoint[] = [];
    const seen = new Set<string>();
    for (let url = new URL(`${this.#target.apiUrl}/endpoints?limit=${limits.api.pageSize}`); ; ) {
      seen.add(url.href);
      const page = (await this.#call("GET", url.href)) as {
        endpoints?: Endpoint[] | null;
        next_page_uri?: string | null;
      };
      if (page.endpoints === undefined) throw errorFrom("GET /endpoints", 200, undefined, this.#redact);
      endpoints.push(...(page.endpoints ?? []));
      if (!page.next_page_uri) return endpoints;
      const next = URL.parse(page.next_page_uri, url.href);
      if (next?.origin !== url.origin || seen.has(next.href)) {
        throw new ApiError(
          "the list of endpoints leads to another host, or in a circle, and was not followed",
          "Check NGROK_API_URL.",
          400,
        );
      }
      url = next;
    }
  }

  /** The account's first hundred domains, and whether it has more. */
  async domains(): Promise<[names: string[], more: boolean]> {
    const page = await this.#call(
      "GET",
      `${this.#target.apiUrl}/reserved_domains?limit=${limits.api.pageSize}`,
    );
    const { reserved_domains, next_page_uri } = page as {
      reserved_domains?: { domain: string }[];
      next_page_uri?: string;
    };
    return [reserved_domains?.map(({ domain }) => domain) ?? [], Boolean(next_page_uri)];
  }

  get(id: string): Promise<Endpoint | undefined> {
    return this.#call("GET", this.#urlOf(id)).catch(ignoreMissing) as Promise<Endpoint | undefined>;
  }

  /** A create whose answer is lost may have worked, so the endpoint is looked for before each new attempt. */
  create(fields: Fields & { url: string }): Promise<Endpoint> {
    const find = async (): Promise<Endpoint | undefined> =>
      (await this.list()).find(
        ({ url = "", metadata }) => originOf(url) === fields.url && metadata === fields.metadata,
      );
    return this.#call(
      "POST",
      `${this.#target.apiUrl}/endpoints`,
      { ...fields, type: "cloud" },
      find,
    ) as Promise<Endpoint>;
  }

  update(id: string, fields: Fields): Promise<Endpoint> {
    return this.#call("PATCH", this.#urlOf(id), fields) as Promise<Endpoint>;
  }

  async delete(id: string): Promise<void> {
    await this.#call("DELETE", this.#urlOf(id)).catch(ignoreMissing);
  }

  #urlOf(id: string): string {
    return `${this.#target.apiUrl}/endpoints/${encodeURIComponent(id)}`;
  }

  async #call(
    method: string,
    url: string,
    json?: Fields & { type?: string },
    recover?: () => Promise<unknown>,
  ): Promise<unknown> {
    const body = json && JSON.stringify(json);
    this.lastPolicy = json?.traffic_policy ?? this.lastPolicy;
    for (let attempt = 1; ; attempt++) {
      if (this.allowance < 1) throw new ApiError("the allowance of API calls is used up", "Run it again.");
      this.allowance--;
      await this.#pace();
      const outcome = await this.#send(method, url, body);
      if (!("error" in outcome)) return outcome.value;
      const { error, wait = 250 * 2 ** attempt } = outcome;
      this.hasLooseUpdate ||= method === "PATCH" && error.uncertain;
      if (!error.passing || attempt === ATTEMPTS || wait > LONGEST_WAIT) throw error;
      this.#say(
        `ngrok's API ${error.status ? `answered ${error.status}` : "did not answer"}; trying again in ${Math.ceil(wait / 1000)} s.`,
      );
      await clock.sleep(wait);
      const recovered = error.uncertain && (await recover?.());
      if (recovered) return recovered;
    }
  }

  async #send(
    method: string,
    url: string,
    body?: string,
  ): Promise<{ value: unknown } | { error: ApiError; wait?: number }> {
    const call = `${method} ${new URL(url).pathname}`;
    const headers = {
      authorization: `Bearer ${this.#target.apiKey}`,
      "ngrok-version": "2",
      ...(body && { "content-type": "application/json" }),
    };
    try {
      const answer = await send(url, { method, headers, body, bytes: body?.length ?? 0 }, this.#dispatcher);
      const value = parseJson(answer.body?.toString());
      if (answer.status < 300 && (value || method === "DELETE")) return { value };
      return { error: errorFrom(call, answer.status, value, this.#redact), wait: retryAfter(answer) };
    } catch (error) {
      const { message, cause } = error as Error & { cause?: Error };
      const reason =
        this.#redact(cause?.message || message).trim() + (this.#dispatcher ? " (a proxy is set)" : "");
      return {
        error: new ApiError(
          `${call} got no answer from ${new URL(url).host}: ${reason}`,
          "Check the network, and deploy again.",
        ),
      };
    }
  }

  async #pace(): Promise<void> {
    const { requests, perSeconds } = limits.api;
    const oldest = this.#recent.length < requests ? undefined : this.#recent.shift();
    // A second to spare, since ngrok counts from when a request arrives.
    const wait = oldest === undefined ? 0 : oldest + (perSeconds + 1) * 1000 - clock.now();
    if (wait > 1000) this.#say(`Waiting ${Math.ceil(wait / 1000)} s, to keep within ngrok's rate limit.`);
    if (wait > 0) await clock.sleep(wait);
    this.#recent.push(clock.now());
  }
}

function ignoreMissing(error: unknown): undefined {
  if (error instanceof ApiError && error.status === 404) return undefined;
  throw error;
}

function retryAfter(response: Answer): number | undefined {
  const header = response.headers.get("retry-after") ?? "";
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - clock.now();
  // With no word on when, four waits of this length outlast the limit's window.
  if (Number.isNaN(wait))
    return response.status === 429 ? (limits.api.perSeconds * 1000) / (ATTEMPTS - 1) + 250 : undefined;
  return Math.max(wait, 0);
}

export function parseJson(text: string | undefined): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(text ?? "");
    return typeof value === "object" && value ? value : undefined;
  } catch {
    return undefined;
  }
}
