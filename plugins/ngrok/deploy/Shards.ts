import { countOf, type Reporter, refuse } from "../../../lib/internal.ts";
import type { Shard } from "../policy/shards.ts";
import { originOf, type Target } from "../settings/target.ts";
import type { Api, Endpoint } from "./Api.ts";
import { ApiError } from "./errors.ts";
import { isInForce, Lease } from "./Lease.ts";
import { findOwn, holdsPolicy, type Mark, markOf, writeMark } from "./ownership.ts";

const MOST_TRIES = 4;

const urlOf = ({ url = "" }: Endpoint): string | undefined => originOf(url);

/** The shards that a front's policy forwards to. */
export function shardUrlsIn(front: Endpoint | undefined): string[] {
  return [...new Set(front?.traffic_policy?.match(/https:\/\/sb-[0-9a-f]{8}-[0-9a-f]{16}\.internal/g))];
}

export function refersTo(endpoint: Endpoint | undefined, shard: Endpoint): boolean {
  return endpoint?.traffic_policy?.includes(urlOf(shard) ?? "\0") ?? false;
}

/**
 * The internal endpoints that belong to one site, or to one member of its pool.
 *
 * The API has no conditional write, so two rules keep overlapping deploys apart. A deploy deletes shards only when it
 * holds no lease and has seen no other in force. And with its lease taken, it does not build on an unused shard that a
 * finished deploy may still be deleting.
 */
export class Shards {
  readonly lease: Lease;
  readonly #api: Api;
  readonly #target: Target;
  readonly #reporter: Reporter;
  readonly #owners: (string | undefined)[];

  /** Shards under `formerId` are tidied away too, once nothing refers to them. */
  constructor(api: Api, target: Target, reporter: Reporter, formerId = target.siteId) {
    this.lease = new Lease(api, target.siteId);
    this.#owners = [target.siteId, formerId];
    this.#api = api;
    this.#target = target;
    this.#reporter = reporter;
  }

  among(endpoints: Endpoint[], role: Mark["role"] = "shard"): Endpoint[] {
    return endpoints.filter(
      (endpoint) => markOf(endpoint)?.role === role && this.#owners.includes(markOf(endpoint)?.site),
    );
  }

  /** Those of `wanted` that are not among the endpoints, or are damaged. */
  missing(wanted: Shard[], endpoints: Endpoint[]): Shard[] {
    const present = new Map(this.among(endpoints).map((endpoint) => [urlOf(endpoint), endpoint]));
    return wanted.filter(({ url, text }) => !holdsPolicy(present.get(url), text));
  }

  /** Takes the lease, and returns a list of endpoints whose shards will stay for as long as it is held. */
  async reserve(known: Endpoint[]): Promise<Endpoint[]> {
    if (this.lease.id) return this.#api.list();
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      // A shard that is made anew has a new id, so another deploy's late DELETE can't hit it.
      if (tries || this.#unused(known).length) await this.tidy();
      await this.lease.take();
      const endpoints = await this.#api.list();
      if (!this.#unused(endpoints).length) return endpoints;
    }
    return refuse("other deploys keep changing this site", "Deploy again when they have ended.");
  }

  async upload(wanted: Shard[], endpoints: Endpoint[]): Promise<void> {
    // The largest first, so that a refusal for size comes before any other upload.
    const missing = this.missing(wanted, endpoints).sort((a, b) => b.text.length - a.text.length);
    if (missing.length)
      this.#reporter.info?.(`Uploading ${missing.length} of ${countOf(wanted.length, "shard")}.`);
    for (const [index, shard] of missing.entries()) {
      await this.lease.renew();
      const damaged = this.among(endpoints).find((endpoint) => urlOf(endpoint) === shard.url);
      if (damaged) await this.#api.update(damaged.id, { traffic_policy: shard.text });
      else await this.#create(shard);
      this.#reporter.progress?.("Uploading shards", index + 1, missing.length);
    }
  }

  /** Gives up the lease. Unless another deploy is under way, deletes the unused shards, and returns how many. */
  async tidy(): Promise<number> {
    await this.lease.release();
    const endpoints = await this.#api.list();
    const listed = findOwn(endpoints, this.#target);
    const candidates = this.#unused(endpoints);
    // A long list is read page by page, and the front may have been switched in between.
    const front = candidates.length && listed ? await this.#api.get(listed.id) : undefined;
    const unused = candidates.filter((shard) => !refersTo(front, shard));
    await this.delete([...unused, ...this.among(endpoints, "lease").filter((lease) => !isInForce(lease))]);
    return unused.length;
  }

  async delete(endpoints: Endpoint[]): Promise<void> {
    for (const [index, { id }] of endpoints.entries()) {
      await this.#api.delete(id);
      this.#reporter.progress?.("Deleting shards", index + 1, endpoints.length);
    }
  }

  /** The shards that no endpoint refers to. None while another deploy is under way, since it may need any. */
  #unused(endpoints: Endpoint[]): Endpoint[] {
    if (this.among(endpoints, "lease").some((lease) => lease.id !== this.lease.id && isInForce(lease)))
      return [];
    const fronts = endpoints.filter((endpoint) => markOf(endpoint)?.role !== "shard");
    return this.among(endpoints).filter((shard) => !fronts.some((front) => refersTo(front, shard)));
  }

  async #create(shard: Shard): Promise<void> {
    try {
      await this.#api.create({
        url: shard.url,
        traffic_policy: shard.text,
        bindings: ["internal"],
        description: "SiteBuilder shard",
        metadata: writeMark({ role: "shard", site: this.#target.siteId }),
      });
    } catch (error) {
      // Another deploy may have just uploaded the same shard.
      const isTaken = error instanceof ApiError && error.reason === "urlTaken";
      if (!isTaken || this.missing([shard], await this.#api.list()).length) throw error;
    }
  }
}
