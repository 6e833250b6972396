import type { Reporter } from "../../../lib/index.ts";
import { countOf } from "../../../lib/index.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import type { Target } from "../settings/target.ts";
import { Api } from "./Api.ts";
import { findOwn } from "./ownership.ts";
import { Shards } from "./Shards.ts";

/** Removes this site's endpoint, or its member of the pool, and its shards, if `confirm` agrees. */
export async function destroy(
  settings: Settings,
  target: Target,
  reporter: Reporter,
  confirm: (what: string) => Promise<boolean>,
): Promise<void> {
  const say = (line: string): void => reporter.info?.(line);
  const api = new Api(target, redactor(settings), say);
  const shards = new Shards(api, target, reporter);
  const endpoints = await api.list();
  const front = findOwn(endpoints, target);
  const shardCount = shards.among(endpoints).length;

  const name = target.pool ? `the pool member "${target.pool}" of ${target.url}` : target.url;
  const leases = shards.among(endpoints, "lease");
  if (!front && !shardCount && !leases.length)
    return say(`Nothing to remove: SiteBuilder has not deployed ${name}.`);
  const what =
    [front && name, shardCount && countOf(shardCount, "shard")].filter(Boolean).join(" and ") ||
    "what an interrupted deploy left";
  if (!(await confirm(what))) return say(`Kept ${what}.`);
  // The front goes first, so that no visitor is sent to a shard that is gone.
  if (front) await api.delete(front.id);
  await shards.delete(leases);
  await shards.tidy();
  say(`Removed ${what}.`);
}
