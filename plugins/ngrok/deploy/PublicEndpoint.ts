import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { refuse } from "../../../lib/internal.ts";
import { writePrivateFile } from "../../shared/disk.ts";
import type { Settings } from "../settings/options.ts";
import { originOf, type Target } from "../settings/target.ts";
import type { Api, Endpoint, Fields } from "./Api.ts";
import { ApiError } from "./errors.ts";
import { clock } from "./http.ts";
import { holdsPolicy, type Mark, markOf, writeMark } from "./ownership.ts";

import { shardUrlsIn } from "./Shards.ts";

/** A change of the public endpoint, with what undoes it. */
export interface Switch {
  id: string;
  previous: Endpoint | undefined;
}

/** The endpoint that visitors reach. */
export class PublicEndpoint {
  readonly #api: Api;
  readonly #settings: Settings;
  readonly #target: Target;
  readonly #say: (line: string) => void;

  constructor(api: Api, settings: Settings, target: Target, say: (line: string) => void) {
    this.#api = api;
    this.#settings = settings;
    this.#target = target;
    this.#say = say;
  }

  /** Nothing if `previous` is already as wanted. */
  async switchTo(
    policy: string,
    mark: Partial<Mark>,
    previous: Endpoint | undefined,
  ): Promise<Switch | undefined> {
    const { url, pool, binding } = this.#target;
    const metadata = writeMark({ role: "site", pool, ...mark });
    const fields: Fields = { traffic_policy: policy, metadata };
    if (!previous) {
      const pooling = pool && { pooling_enabled: true };
      const { id } = await this.#api.create({
        ...fields,
        ...pooling,
        url,
        bindings: [binding],
        description: "SiteBuilder site",
      });
      return { id, previous };
    }
    // An endpoint is made public only on request, never by default.
    const chosen = this.#settings.endpoint.binding;
    if (chosen && !previous.bindings?.includes(chosen)) fields.bindings = [chosen];
    if (!markOf(previous)) this.#saveCopy(previous);
    if (pool && !previous.pooling_enabled) await this.#joinPool(previous);

    if (holdsPolicy(previous, policy) && this.isAsMarked(previous, mark)) return undefined;
    await this.#api.update(previous.id, fields).catch(async (error) => {
      const mayHaveLanded = error instanceof ApiError && error.uncertain;
      if (!mayHaveLanded || !holdsPolicy(await this.#api.get(previous.id), policy)) throw error;
    });
    return { id: previous.id, previous };
  }

  /** Whether all but an endpoint's policy is already as wanted. */
  isAsMarked(endpoint: Endpoint | undefined, mark: Partial<Mark>): boolean {
    const old = markOf(endpoint);
    const { binding } = this.#settings.endpoint;
    return (
      old?.role === "site" &&
      old.pool === this.#target.pool &&
      (["layout", "shardBytes", "no304From", "bucket"] as const).every((key) => old[key] === mark[key]) &&
      isDeepStrictEqual(old.access, mark.access) &&
      isDeepStrictEqual(old.buckets, mark.buckets) &&
      (!binding || Boolean(endpoint?.bindings?.includes(binding)))
    );
  }

  /** Puts back what was there before `policy`, and says how that went. */
  async undo({ id, previous }: Switch, policy: string): Promise<string> {
    try {
      const endpoints = await this.#api.list();
      if (!holdsPolicy(await this.#api.get(id), policy))
        return "Someone has deployed since, so their version was left in place.";
      if (shardUrlsIn(previous).some((url) => !endpoints.some((shard) => originOf(shard.url ?? "") === url)))
        return "It is still live: the previous policy was NOT put back, since its shards are gone. Deploy a version that worked.";
      if (!previous) await this.#api.delete(id);
      else {
        const { traffic_policy, metadata = "", bindings, pooling_enabled } = previous;
        await this.#api.update(id, { traffic_policy, metadata, bindings, pooling_enabled });
      }
      return previous ? "The previous policy was put back." : "The new endpoint was removed again.";
    } catch (error) {
      return `It could NOT be undone, and is still live: ${(error as Error).message}`;
    }
  }

  /** ngrok's documents disagree on whether this can change, so it is tried alone, and the answer is read. */
  async #joinPool({ id }: Endpoint): Promise<void> {
    if ((await this.#api.update(id, { pooling_enabled: true })).pooling_enabled) return;
    refuse(
      `ngrok ignored the change of pooling_enabled on ${this.#target.url}, so the site was left as it was`,
      "It must be created anew as a pool member: remove it with destroy (or in ngrok's dashboard), then deploy with --pool. The site is down in between.",
    );
  }

  #saveCopy({ id, traffic_policy = "", metadata }: Endpoint): void {
    const stamp = new Date(clock.now()).toISOString().replace(/\D/g, "");
    const file = join(dirname(this.#settings.policyFile), `adopted-${id.replace(/\W/g, "")}-${stamp}`);
    writePrivateFile(`${file}.yml`, traffic_policy);
    if (metadata) writePrivateFile(`${file}.metadata.txt`, metadata);
    this.#say(`Saved the endpoint's old policy to ${file}.yml`);
  }
}
