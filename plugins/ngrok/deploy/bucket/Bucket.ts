import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { countOf, formatSize, type Reporter, refuse } from "../../../../lib/internal.ts";
import { type BucketObject, folderOf } from "../../answers/heavyFiles.ts";
import type { Settings } from "../../settings/options.ts";
import { clock } from "../http.ts";
import { type Ledger, newEntryName, OBJECT, RECORD, readLedger, writeEntry } from "./Ledger.ts";
import { checkSample, refuseIfListed } from "./publicAddress.ts";
import { isDeleting, sortOut, type Tidier } from "./retention.ts";
import { Store } from "./Store.ts";

const AT_ONCE = 6;
const LARGEST_UPLOAD = 5e9;
/** A deploy starts no deletion after tidying this long, so another need wait only a little longer. */
const TIDYING_MS = 60_000;
const PATIENCE_MS = 3 * TIDYING_MS;

const describe = (objects: BucketObject[]): string =>
  `${countOf(objects.length, "file")} (${formatSize(sizeOf(objects))})`;
const sizeOf = (objects: BucketObject[]): number =>
  objects.reduce((sum, { content }) => sum + content.length, 0);

/**
 * A site's part of the bucket, during one command. A deploy writes down what it needs and then looks who is deleting.
 * A tidier writes down what it will delete and then looks who needs it. So one of the two always sees the other.
 */
export class Bucket {
  readonly #settings: Settings;
  readonly #siteUrl: string;
  readonly #reporter: Reporter;
  readonly #store: Store;
  readonly #folderUrl: string;
  readonly #entry = newEntryName();
  readonly #start = clock.now();
  #needed: Tidier["needed"] = { objects: [] };
  #hasEntry = false;

  static of(settings: Settings, siteUrl: string, reporter: Reporter): Bucket | undefined {
    return settings.bucket ? new Bucket(settings.bucket, settings, siteUrl, reporter) : undefined;
  }

  private constructor(bucket: string, settings: Settings, siteUrl: string, reporter: Reporter) {
    this.#settings = settings;
    this.#siteUrl = siteUrl;
    this.#reporter = reporter;
    this.#store = new Store(bucket, folderOf(settings));
    this.#folderUrl = `${settings.assetOrigin?.replace(/\/+$/, "")}/${folderOf(settings)}`;
  }

  /** Says what `upload` would send, and writes nothing. */
  async preview(objects: BucketObject[]): Promise<void> {
    const { sizes } = await readLedger(this.#store);
    if (objects.some(({ isPrivate }) => isPrivate))
      await refuseIfListed(this.#store, this.#folderUrl, [...sizes.keys()]);
    const missing = missingOf(objects, sizes);
    this.#report("would upload", missing, objects);
    for (const { url, content, isPrivate } of missing)
      if (!isPrivate) this.#reporter.info?.(`  ↑ ${url} (${formatSize(content.length)})`);
  }

  /** Makes sure that the public address serves `objects`. Nothing that is live changes. `hidden` is the site's `digestOfHidden`. */
  async upload(objects: BucketObject[], hidden: string | undefined): Promise<void> {
    if (objects.some(({ content }) => content.length > LARGEST_UPLOAD))
      refuse(
        `a file is over ${formatSize(LARGEST_UPLOAD)}, the most that a store takes in one upload`,
        "Split it, or host it elsewhere.",
      );
    const ledger = await readLedger(this.#store);
    this.#warnIfDamaged(ledger);
    if (objects.some(({ isPrivate }) => isPrivate)) await this.#refuseIfListed(ledger);
    const files = Object.fromEntries(objects.map(({ name, fileKey }) => [name, fileKey]));
    this.#needed = { objects: Object.keys(files).sort(), files, hidden };
    const missing = await this.#supply(objects, ledger);
    const [largest] = [...objects].sort((a, b) => b.content.length - a.content.length);
    const samples = [
      largest,
      missing[0],
      objects.find(({ isPrivate }) => isPrivate),
      objects.find(({ needsCors }) => needsCors),
    ];
    for (const sample of new Set(samples))
      for (const warning of sample ? await checkSample(this.#folderUrl, sample, this.#siteUrl) : [])
        this.#reporter.warn?.(warning);
    this.#report("uploaded", missing, objects);
  }

  /** Just after the switch. While its write was on the way, other deploys may have deleted what this one needs. */
  async restore(objects: BucketObject[]): Promise<void> {
    const missing = await this.#supply(objects, await readLedger(this.#store));
    if (missing.length)
      this.#report("another deploy tidied meanwhile, so this one uploaded", missing, objects);
  }

  /** Writes down what this deploy needs, unless the latest entry says just that, and sends what is missing. */
  async #supply(objects: BucketObject[], known: Ledger): Promise<BucketObject[]> {
    const [, latest] = known.entries.find(([, { state }]) => state === "switched") ?? [];
    const isRecorded = isDeepStrictEqual(latest?.objects ?? [], this.#needed.objects);
    if (!isRecorded && !this.#hasEntry) await writeEntry(this.#store, this.#entry, "uploading", this.#needed);
    this.#hasEntry ||= !isRecorded;
    const missing = missingOf(objects, (isRecorded ? known : await this.#afterDeletions()).sizes);
    await this.#send(missing);
    return missing;
  }

  /** After the check: deletes what no recent deploy needs, and every version of a file that has lost readers. */
  async tidy(): Promise<void> {
    const store = this.#store;
    if (this.#hasEntry) await writeEntry(store, this.#entry, "switched", this.#needed);
    const tidier = { name: this.#entry, start: this.#start, needed: this.#needed };
    const { old, unused } = sortOut(await readLedger(store), tidier);
    if (unused.length) {
      const notice = newEntryName();
      const end = clock.now() + TIDYING_MS;
      await writeEntry(store, notice, "deleting", { objects: unused });
      const stillUnused = new Set(sortOut(await readLedger(store), tidier).unused);
      const doomed = unused.filter((name) => stillUnused.has(name));
      let deleted = 0;
      await inParallel(doomed, async (name) => {
        if (clock.now() < end) await store.delete(name).then(() => deleted++);
      });
      await store.delete(notice);
      this.#reporter.info?.(`Deleted ${countOf(deleted, "unused file")} from the bucket.`);
      // The old entries are all that tells a later deploy of the rest.
      if (deleted < doomed.length) {
        old.length = 0;
        this.#reporter.warn?.({
          message: `${countOf(doomed.length - deleted, "unused file")} can still be read in the bucket, since deleting took too long`,
          hint: "Deploy again.",
        });
      }
    }
    await inParallel(old, (name) => store.delete(name));
    await this.#purgeVersions();
  }

  /** A bucket that keeps versions still serves a deleted object, at `?versionId=`. */
  async #purgeVersions(): Promise<void> {
    const store = this.#store;
    if (!store.keepsVersions) return;
    try {
      const versions = (await store.deletedVersions()).filter(
        ({ name }) => OBJECT.test(name) || RECORD.test(name),
      );
      // An object would come back if its marker went first.
      for (const isMarker of [false, true])
        await inParallel(
          versions.filter((version) => version.isMarker === isMarker),
          ({ name, id }) => store.delete(name, id),
        );
    } catch (error) {
      this.#reporter.warn?.({
        message: `the bucket keeps versions, so deleted files may still be read there by ?versionId=, and SiteBuilder ${(error as Error).message}`,
        hint: `Let the keys list and delete versions, or give ${store.prefix} a lifecycle rule that keeps only the latest.`,
      });
    }
  }

  #warnIfDamaged({ damaged }: Ledger): void {
    if (damaged)
      this.#reporter.warn?.({
        message: `the bucket's ledger has ${countOf(damaged, "damaged record")}, so any object that no other record lists counts as this site's, and goes if it is unused`,
      });
  }

  /** All that this site has put in the bucket: its objects, and then the entries that list them. */
  async holdings(): Promise<{ objects: string[]; hasRecords: boolean; remove(): Promise<void> }> {
    const ledger = await readLedger(this.#store);
    const { entries, sizes } = ledger;
    this.#warnIfDamaged(ledger);
    const objects = [...new Set(entries.flatMap(([, { objects }]) => objects))].filter((name) =>
      sizes.has(name),
    );
    const remove = async (): Promise<void> => {
      for (const names of [objects, entries.map(([name]) => name)])
        await inParallel(names, (name) => this.#store.delete(name));
      await this.#purgeVersions();
      const left = sizes.size - objects.length - entries.length;
      if (left)
        this.#reporter.warn?.({
          message: `${countOf(left, "file")} under ${this.#store.prefix} in the bucket stay, since no record says that SiteBuilder put them there`,
          hint: "If they are this site's, remove them in the store.",
        });
    };
    return { objects, hasRecords: entries.length > 0, remove };
  }

  /** For the doctor: takes a file of its own through each step of a deploy, and removes it. */
  async examine(): Promise<void> {
    const store = this.#store;
    const name = `${randomBytes(16).toString("hex")}.bin`;
    const object = {
      name,
      url: "",
      fileKey: "",
      content: randomBytes(1000),
      headers: { "content-type": "application/octet-stream" },
      isPrivate: false,
      needsCors: false,
    };
    await readLedger(store);
    await writeEntry(store, this.#entry, "uploading", { objects: [name] });
    try {
      await store.put(name, object.content, object.headers);
      for (const warning of await checkSample(this.#folderUrl, object, this.#siteUrl))
        this.#reporter.warn?.(warning);
      if (this.#settings.bucketPrivate !== "never")
        await refuseIfListed(store, this.#folderUrl, [name, this.#entry]);
    } finally {
      await store.delete(name);
      await store.delete(this.#entry);
    }
  }

  /** An empty folder shows no names either way, so it gets an entry that lists nothing. */
  async #refuseIfListed({ sizes }: Ledger): Promise<void> {
    if (sizes.size) return refuseIfListed(this.#store, this.#folderUrl, [...sizes.keys()]);
    const probe = newEntryName();
    await writeEntry(this.#store, probe, "uploading", { objects: [] });
    await refuseIfListed(this.#store, this.#folderUrl, [probe]).finally(() => this.#store.delete(probe));
  }

  /** The ledger, once no other deploy may still delete an object that this one needs. */
  async #afterDeletions(): Promise<Ledger> {
    const needed = new Set(this.#needed.objects);
    const end = clock.now() + PATIENCE_MS;
    for (let hasSaid = false; ; hasSaid = true) {
      const ledger = await readLedger(this.#store);
      const isInTheWay = ledger.entries.some(
        ([, entry]) => isDeleting(entry) && entry.objects.some((name) => needed.has(name)),
      );
      // A notice that went between the list and its reading leaves the list out of date.
      if ((!isInTheWay && ledger.isWhole) || clock.now() > end) return ledger;
      if (!hasSaid) this.#reporter.info?.("Waiting for another deploy to finish tidying the bucket.");
      await clock.sleep(2000);
    }
  }

  async #send(objects: BucketObject[]): Promise<void> {
    const sent = new Map<string, number>();
    const total = Math.ceil(sizeOf(objects) / 1e6);
    let done = 0;
    await inParallel(objects, ({ name, content, headers }) =>
      this.#store.put(name, content, headers, (bytes) => {
        done += bytes - (sent.get(name) ?? 0);
        sent.set(name, bytes);
        this.#reporter.progress?.("Uploading, in MB", Math.floor(done / 1e6), total);
      }),
    );
  }

  #report(verb: string, missing: BucketObject[], objects: BucketObject[]): void {
    const unlisted = objects.filter(({ isPrivate }) => isPrivate).length;
    const note = unlisted
      ? ` Unlisted, so that whoever has the link can read it: ${countOf(unlisted, "private file")}.`
      : "";
    this.#reporter.info?.(
      `Bucket: ${verb} ${missing.length ? describe(missing) : "nothing"}, of ${describe(objects)} that ${this.#settings.bucket} serves.${note}`,
    );
  }
}

const missingOf = (objects: BucketObject[], sizes: Ledger["sizes"]): BucketObject[] =>
  objects.filter(({ name, content }) => sizes.get(name) !== content.length);

/** Starts no more after a failure, and throws it once those under way have ended. */
async function inParallel<Item>(items: Item[], task: (item: Item) => Promise<unknown>): Promise<void> {
  const queue = [...items].reverse();
  const failures: unknown[] = [];
  const work = async (): Promise<void> => {
    while (queue.length && !failures.length)
      await task(queue.pop() as Item).catch((error) => failures.push(error));
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  if (failures.length) throw failures[0];
}
