import { randomBytes } from "node:crypto";
import { refuse } from "../../../lib/internal.ts";
import { policyText } from "../policy/text.ts";
import type { Api, Endpoint } from "./Api.ts";
import { clock } from "./http.ts";
import { markOf, writeMark } from "./ownership.ts";

const LASTS_MS = 60 * 60_000;
/** Renewed this early, so that it has most of its time left at any write, even if two machines' clocks differ. */
const RENEW_AFTER_MS = 10 * 60_000;

export const isInForce = (lease: Endpoint): boolean => Number(markOf(lease)?.until) > clock.now();

/**
 * Tells other deploys that this one is under way, so that they delete none of the site's shards. It is an internal
 * endpoint that answers nothing. A deploy that is killed leaves its lease behind, which ends after an hour.
 */
export class Lease {
  /** The endpoint's, while the lease is held. */
  id: string | undefined;
  readonly #api: Api;
  readonly #siteId: string;
  #since = 0;

  constructor(api: Api, siteId: string) {
    this.#api = api;
    this.#siteId = siteId;
  }

  async take(): Promise<void> {
    const { id } = await this.#api.create({
      url: `https://sb-${this.#siteId.slice(0, 8)}-lease-${randomBytes(6).toString("hex")}.internal`,
      bindings: ["internal"],
      description: "SiteBuilder deploy in progress",
      traffic_policy: policyText({ on_http_request: [{ actions: [{ type: "deny" }] }] }, []),
      metadata: this.#mark(),
    });
    this.id = id;
  }

  /** Call this before each write that relies on the lease. */
  async renew(): Promise<void> {
    const age = clock.now() - this.#since;
    if (!this.id || age < RENEW_AFTER_MS) return;
    if (age > LASTS_MS - RENEW_AFTER_MS)
      refuse("this deploy paused for so long that another may have deleted its shards", "Deploy again.");
    await this.#api.update(this.id, { metadata: this.#mark() });
  }

  async release(): Promise<void> {
    if (this.id) await this.#api.delete(this.id);
    this.id = undefined;
  }

  #mark(): string {
    this.#since = clock.now();
    return writeMark({ role: "lease", site: this.#siteId, until: this.#since + LASTS_MS });
  }
}
