import { countOf, type Reporter, refuse } from "../../../lib/internal.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import type { Target } from "../settings/target.ts";
import { Api } from "./Api.ts";
import { Bucket } from "./bucket/Bucket.ts";
import { bucketKeyOf, findOwn, markOf } from "./ownership.ts";
import { Shards } from "./Shards.ts";

/** Removes this site's endpoint, or its member of the pool, its shards and its files in the bucket, if `confirm` agrees. */
export async function destroy(
  settings: Settings,
  target: Target,
  reporter: Reporter,
  confirm: (what: string) => Promise<boolean>,
  leavesBucket = false,
): Promise<void> {
  const say = (line: string): void => reporter.info?.(line);
  const api = new Api(target, redactor(settings), say);
  const shards = new Shards(api, target, reporter);
  const endpoints = await api.list();
  const front = findOwn(endpoints, target);
  const shardCount = shards.among(endpoints).length;
  const held = await Bucket.of(settings, target.url, reporter)?.holdings();
  const fileCount = held?.objects.length;
  // Once the endpoint is gone, nothing remembers its buckets. An earlier release noted only that it had one.
  const { bucket, buckets = bucket && !held ? ["a bucket"] : [] } = markOf(front) ?? {};
  const left = buckets.filter((other) => other !== bucketKeyOf(settings.bucket ?? "")).join(" and ");
  if (left && !leavesBucket)
    refuse(
      `nothing was removed, since this site's files in ${left} would stay readable`,
      "Run destroy with --bucket s3://NAME/PREFIX and that store's keys. To go ahead and leave them, add --leave-bucket.",
    );
  if (left)
    reporter.warn?.({
      message: `this site's files in ${left} stay there`,
      hint: "destroy --bucket still removes them.",
    });

  const name = target.pool ? `the pool member "${target.pool}" of ${target.url}` : target.url;
  const leases = shards.among(endpoints, "lease");
  if (!front && !shardCount && !leases.length && !fileCount && !held?.hasRecords)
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
