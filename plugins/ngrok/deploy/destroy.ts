import { countOf, type Reporter } from "../../../lib/internal.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import type { Target } from "../settings/target.ts";
import { Api } from "./Api.ts";
import { Bucket } from "./bucket/Bucket.ts";
import { findOwn, markOf } from "./ownership.ts";
import { Shards } from "./Shards.ts";

/** Removes this site's endpoint, or its member of the pool, its shards and its files in the bucket, if `confirm` agrees. */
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
  const held = await Bucket.of(settings, target.url, reporter)?.holdings();
  const fileCount = held?.objects.length;
  if (markOf(front)?.bucket && !held)
    reporter.warn?.({
      message: "this site has files in a bucket, which stay there",
      hint: "To remove them, run destroy with --bucket.",
    });

  const name = target.pool ? `the pool member "${target.pool}" of ${target.url}` : target.url;
  const leases = shards.among(endpoints, "lease");
  if (!front && !shardCount && !leases.length && !fileCount)
    return say(`Nothing to remove: SiteBuilder has not deployed ${name}.`);
  const what =
    [
      front && name,
      shardCount && countOf(shardCount, "shard"),
      fileCount && `${countOf(fileCount, "file")} in ${settings.bucket}`,
    ]
      .filter(Boolean)
      .join(" and ") || "what an interrupted deploy left";
  if (!(await confirm(what))) return say(`Kept ${what}.`);
  // The front goes first, so that no visitor is sent to a shard that is gone.
  if (front) await api.delete(front.id);
  await shards.delete(leases);
  await shards.tidy();
  await held?.remove();
  say(`Removed ${what}.`);
}
