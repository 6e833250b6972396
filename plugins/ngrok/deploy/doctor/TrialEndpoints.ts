import { randomBytes } from "node:crypto";
import { policyText } from "../../policy/text.ts";
import { originOf, type Target } from "../../settings/target.ts";
import type { Action } from "../../spec/actions.ts";
import type { Policy } from "../../spec/Policy.ts";
import type { Api, Endpoint } from "../Api.ts";
import { ApiError } from "../errors.ts";
import { markOf, writeMark } from "../ownership.ts";

export const DENY: Action = { type: "deny", config: { status_code: 404 } };
const CLOSED: Policy = { on_http_request: [{ actions: [DENY] }] };

const MOST_CALLS = 30;
/** Kept back for removing what was made: two deletions, and a look for one whose creation went unanswered. */
const RESERVE = 4;

/** The doctor's temporary endpoints. It writes to no other. */
export class TrialEndpoints {
  readonly #api: Api;
  readonly #metadata: string;
  readonly #siteId: string;
  readonly #made: Endpoint[] = [];
  readonly #signal: AbortSignal;
  #unsure = false;

  constructor(api: Api, { siteId }: Target, signal: AbortSignal) {
    this.#api = api;
    this.#siteId = siteId;
    this.#signal = signal;
    this.#metadata = writeMark({ role: "doctor", site: siteId });
    api.allowance = MOST_CALLS - RESERVE;
  }

  /** Whether another trial may start. */
  get open(): boolean {
    return this.#api.allowance > 0 && !this.#signal.aborted;
  }

  /** Removes what a killed run left. Returns the account's other endpoints. */
  async sweep(): Promise<Endpoint[]> {
    const endpoints = await this.#api.list();
    const left = endpoints.filter(
      (endpoint) => markOf(endpoint)?.role === "doctor" && markOf(endpoint)?.site === this.#siteId,
    );
    for (const { id } of left) await this.#api.delete(id);
    return endpoints.filter((endpoint) => !left.includes(endpoint));
  }

  /** With no URL, an internal endpoint. */
  async create(
    url = `https://sb-doctor-${randomBytes(6).toString("hex")}.internal`,
  ): Promise<Endpoint | ApiError> {
    const bindings = [originOf(url)?.endsWith(".internal") ? "internal" : "public"];
    const fields = {
      url,
      bindings,
      traffic_policy: policyText(CLOSED, []),
      metadata: this.#metadata,
      description: "SiteBuilder doctor",
    };
    const made = await this.#api.create(fields).catch(asResult);
    if (made instanceof ApiError) this.#unsure ||= made.uncertain;
    else this.#made.push(made);
    return made;
  }

  /** Nothing if the policy is taken. */
  async offer({ id }: Endpoint, policy: Policy): Promise<ApiError | undefined> {
    const result = await this.#api.update(id, { traffic_policy: policyText(policy, []) }).catch(asResult);
    if (result instanceof ApiError && result.passing) throw result;
    return result instanceof ApiError ? result : undefined;
  }

  async clear(): Promise<void> {
    this.#api.allowance += RESERVE;
    for (const { id } of this.#made.reverse()) await this.#api.delete(id);
    if (this.#unsure) await this.sweep();
  }
}

function asResult(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  throw error;
}
