import type { Reporter } from "../../../lib/index.ts";
import { countOf } from "../../../lib/index.ts";
import type { Shard } from "../policy/shards.ts";
import { originOf, type Target } from "../settings/target.ts";
import type { Api, Endpoint } from "./Api.ts";
import { findOwn, holdsPolicy, markOf, writeMark } from "./ownership.ts";

export function refersTo(endpoint: Endpoint | undefined, shard: Endpoint): boolean {
  return endpoint?.traffic_policy?.includes(originOf(shard.url ?? "") ?? "\0") ?? false;
}

/** The internal endpoints that belong to one site, or to one member of its pool. */
export class Shards {
  readonly #api: Api;
  readonly #target: Target;
  readonly #reporter: Reporter;
  readonly #owners: (string | undefined)[];

  /** Shards under `formerId` are tidied away too, once nothing refers to them. */
  constructor(api: Api, target: Target, reporter: Reporter, formerId = target.siteId) {
    this.#owners = [target.siteId, formerId];
    this.#api = api;
    this.#target = target;
    this.#reporter = reporter;
  }

  among(endpoints: Endpoint[]): Endpoint[] {
    return endpoints.filter(
      (endpoint) => markOf(endpoint)?.role === "shard" && this.#owners.includes(markOf(endpoint)?.site),
    );
  }

  /** Uploads those of `wanted` that are not there yet. */
  async upload(wanted: Shard[], endpoints: Endpoint[]): Promise<void> {
    const present = new Map(
      this.among(endpoints).map((endpoint) => [originOf(endpoint.url ?? ""), endpoint]),
    );
    // The largest first, so that a refusal for size comes before any other upload.
    const missing = wanted
      .filter(({ url, text }) => !holdsPolicy(present.get(url), text))
      .sort((a, b) => b.text.length - a.text.length);
    if (missing.length)
      this.#reporter.info?.(`Uploading ${missing.length} of ${countOf(wanted.length, "shard")}.`);
    for (const [index, { url, text }] of missing.entries()) {
      const damaged = present.get(url);
      if (damaged) await this.#api.update(damaged.id, { traffic_policy: text });
      else {
        const metadata = writeMark({ role: "shard", site: this.#target.siteId });
        await this.#api.create({
          url,
          traffic_policy: text,
          bindings: ["internal"],
          description: "SiteBuilder shard",
          metadata,
        });
      }
      this.#reporter.progress?.("Uploading shards", index + 1, missing.length);
    }
  }

  /** Deletes the shards that no endpoint refers to, except those in `keep`. Returns them. */
  async tidy(endpoints: Endpoint[], keep: Shard[] = []): Promise<Endpoint[]> {
    const unused = this.among(endpoints).filter(
      (shard) =>
        !keep.some(({ url }) => url === originOf(shard.url ?? "")) &&
        !endpoints.some((other) => markOf(other)?.role !== "shard" && refersTo(other, shard)),
    );
    const front = findOwn(endpoints, this.#target);
    const deleted: Endpoint[] = [];
    for (const shard of unused) {
      // Another deploy may have switched the front back to it since the list was read.
      if (front && refersTo(await this.#api.get(front.id), shard)) continue;
      await this.#api.delete(shard.id);
      this.#reporter.progress?.("Deleting shards", deleted.push(shard), unused.length);
    }
    return deleted;
  }
}
