import { BuildError, countOf, encodePath, refuse, type SiteBuilder } from "../../../lib/internal.ts";
import { digestOfHidden } from "../answers/heavyFiles.ts";
import { allOf, isBinary, type Route, type Routes } from "../answers/Route.ts";
import type { Plan, Shape } from "../policy/compile.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import { siteIdOf, type Target } from "../settings/target.ts";
import { nameOf } from "../weight.ts";
import { Api, type Endpoint } from "./Api.ts";
import { Adapter } from "./adapt.ts";
import { Bucket } from "./bucket/Bucket.ts";
import { type Changes, changesSince, describeChanges, writeJobSummary } from "./changes.ts";
import { checkLiveSite } from "./check.ts";
import { ApiError, agentAdvice } from "./errors.ts";
import { type AccessChange, Guard, requireConsent } from "./Guard.ts";
import { bucketKeyOf, findPoolMates, findWritable, holdsPolicy, type Mark, markOf } from "./ownership.ts";
import { PublicEndpoint, type Switch } from "./PublicEndpoint.ts";
import { refersTo, Shards, shardUrlsIn } from "./Shards.ts";
import type { Verdict } from "./verify.ts";

export interface DeployJob {
  builder: SiteBuilder;
  settings: Settings;
  target: Target;
  site: Routes;
  /** The plan for a shape, which is also written to the policy file. */
  plan(shape: Shape): Plan;
  /** Says what the latest plan holds. */
  describe(): void;
}

/** As many as fit in an endpoint's metadata with room to spare. */
const REMEMBERED_ROUTES = 100;
const REMEMBERED_BUCKETS = 3;
const shortVersion = (route: Route): string => route.version.slice(0, 8);

/** One deploy. The live site changes in a single write, which is undone if it proves wrong. */
export class Deployment {
  readonly #job: DeployJob;
  readonly #api: Api;
  readonly #front: PublicEndpoint;
  readonly #shards: Shards;
  readonly #guard: Guard;
  readonly #bucket: Bucket | undefined;
  readonly #say: (line: string) => void;
  #endpoints: Endpoint[] = [];
  #live: Endpoint | undefined;
  #access!: AccessChange;
  #changes!: Changes;

  constructor(job: DeployJob) {
    const { builder, settings, target, site } = job;
    this.#job = job;
    this.#say = (line) => builder.reporter.info?.(line);
    this.#api = new Api(target, redactor(settings), this.#say);
    this.#front = new PublicEndpoint(this.#api, settings, target, this.#say);
    // A pool member may be the unpooled site, adopted.
    this.#shards = new Shards(this.#api, target, builder.reporter, siteIdOf(target.url));
    this.#guard = new Guard(builder, settings, site, target.url);
    this.#bucket = Bucket.of(settings, target.url, {
      info: this.#say,
      warn: (problem) => builder.warn(problem),
      progress: (...state) => builder.reporter.progress?.(...state),
    });
  }

  async run(): Promise<void> {
    const { builder, settings, target, site } = this.#job;
    await this.#look(await this.#api.list());
    if (markOf(this.#live)?.bucket && settings.assetOrigin && !this.#bucket)
      refuse(
        "the live site has its heavy files in a bucket, but this deploy has assetOrigin and no bucket, so their links would break",
        "Set bucket, or SITEBUILDER_BUCKET. To stop using the bucket, deploy once without assetOrigin.",
      );
    const adapter = new Adapter(settings, site, markOf(this.#live));
    const first = this.#job.plan(adapter.shape);
    if (builder.flags.dryRun) {
      await this.#bucket?.preview(site.objects ?? []);
      this.#job.describe();
      return this.#conclude(`Dry run: nothing was deployed to ${target.url}`);
    }

    const [lastBucket] = markOf(this.#live)?.buckets ?? [];
    const hasMoved = lastBucket && lastBucket !== bucketKeyOf(settings.bucket ?? "");
    if (markOf(this.#live)?.bucket && (!this.#bucket || hasMoved))
      builder.warn({
        message:
          "this deploy has no bucket, or another one, so the files that earlier ones uploaded stay there, and anyone with a link can read them",
        hint: "Remove them in the store, or set the bucket again.",
      });
    if (this.#bucket) {
      await this.#bucket.upload(site.objects ?? [], digestOfHidden(builder, settings));
      // An upload can take long enough for another deploy to change who may see the site.
      await this.#look(await this.#api.list());
    }

    const changed = this.#versionsToCheck();
    const [plan, made] = await this.#applyAdapting(first, adapter, changed);
    if (made) await this.#bucket?.restore(site.objects ?? []);
    this.#job.describe();
    if (adapter.shape.without304)
      this.#say(
        "Deployed without 304 answers, since ngrok refused their rule: a returning visitor gets each page whole.",
      );

    // Also when nothing was written: the deploy that wrote it may have been stopped before its check.
    const fresh = new Set([...changed, ...this.#changes.added, ...this.#changes.changed]);
    const isFresh = (route: Route): boolean =>
      fresh.has(shortVersion(route)) || fresh.has(encodePath(route.url));
    const verdict = await checkLiveSite(plan, settings, target, isFresh);
    if (await this.#wasReplaced(plan, made)) {
      await this.#tidy();
      return this.#conclude(
        `Replaced: another deploy to ${target.url} came after this one, and its version is live`,
      );
    }
    if (verdict.kind === "wrong") return this.#fail(plan, made, verdict);
    await this.#tidy(verdict.kind === "pending");
    await this.#tidyBucket();

    if (verdict.kind === "right") {
      const own = verdict.excused ? ` Your own rules answered or changed ${verdict.excused} more.` : "";
      this.#say(`Checked ${countOf(verdict.checked, "route")} on the live site.${own}`);
      return this.#conclude(made ? `Deployed to ${target.url}` : `No changes: ${target.url} is up to date`);
    }
    if (settings.verify)
      builder.warn({
        message: `the deploy was not verified: ${verdict.reason}`,
        hint: `Open ${target.url} to check it.`,
      });
    this.#conclude(
      `${made ? "Uploaded to" : "No changes for"} ${target.url}, but not verified: ${verdict.reason}`,
    );
  }

  #conclude(outcome: string): void {
    const { reporter } = this.#job.builder;
    (reporter.conclude ?? reporter.info)?.call(reporter, outcome);
    writeJobSummary(outcome, this.#access.lines, this.#changes);
  }

  /** Reads the live site. Whenever it is not as last seen, says what would change, and stops if that needs consent. */
  async #look(endpoints: Endpoint[]): Promise<void> {
    const { builder, target, site } = this.#job;
    const seen = this.#live;
    const found = findWritable(endpoints, target, builder.flags.adopt ?? false);
    this.#endpoints = endpoints;
    this.#live = found && (await this.#api.get(found.id));
    if (this.#changes && seen?.traffic_policy === this.#live?.traffic_policy) return;
    if (this.#changes) this.#say("Another deploy has changed the site meanwhile. Against that version:");

    const policiesOf = (front: Endpoint): string[] =>
      [front, ...endpoints.filter((other) => markOf(other)?.role === "shard" && refersTo(front, other))].map(
        ({ traffic_policy = "" }) => traffic_policy,
      );
    const fronts = await this.#heldTo(endpoints);
    const compared = fronts.map((front) => this.#guard.compare(policiesOf(front), markOf(front)));
    this.#access = compared.find(({ stops }) => stops.length) ?? compared[0] ?? this.#guard.compare([]);
    this.#changes = changesSince(this.#live ? policiesOf(this.#live) : [], allOf(site), this.#access.closed);

    const routes = describeChanges(this.#changes, builder.flags.dryRun ? 1000 : 10);
    // On a first deploy every route is new, and their names would only bury the rest.
    for (const line of [
      ...(this.#live || builder.flags.dryRun ? routes : routes.slice(0, 1)),
      ...this.#access.lines,
    ])
      this.#say(line);
    for (const warning of builder.flags.widenAccess ? [] : this.#access.warnings) builder.warn(warning);
    await requireConsent(this.#access, builder).catch((error) => {
      const outcome = `Nothing was deployed to ${target.url}, since more people could have seen it. The log says why.`;
      writeJobSummary(outcome, this.#access.lines, this.#changes);
      throw error;
    });
  }

  /** The endpoints whose access this deploy must not widen. */
  async #heldTo(endpoints: Endpoint[]): Promise<Endpoint[]> {
    const { target } = this.#job;
    if (!target.previewOf) return this.#live ? [this.#live] : findPoolMates(endpoints, target);
    const listed = findPoolMates(endpoints, { ...target, url: target.previewOf });
    const fronts = (await Promise.all(listed.map(({ id }) => this.#api.get(id)))).flatMap(
      (front) => front ?? [],
    );
    if (!fronts.length)
      refuse(
        `this account has no site at ${target.previewOf}, so nothing says who may see the preview`,
        "Correct --preview-of, or deploy the live site first.",
      );
    return fronts;
  }

  /** The public routes that this deploy changes, or else those that the last write did. */
  #versionsToCheck(): string[] {
    const fresh = new Set([...this.#changes.added, ...this.#changes.changed]);
    const versions = this.#job.site.routes
      .filter(({ url, audience }) => audience.isPublic && fresh.has(encodePath(url)))
      .map(shortVersion);
    return versions.length ? versions : [markOf(this.#live)?.changed ?? []].flat();
  }

  async #applyAdapting(
    first: Plan,
    adapter: Adapter,
    changed: string[],
  ): Promise<[Plan, Switch | undefined]> {
    const buckets = [
      ...new Set(
        [this.#job.settings.bucket ?? [], markOf(this.#live)?.buckets ?? []].flat().map(bucketKeyOf),
      ),
    ];
    for (let plan = first; ; plan = this.#job.plan(adapter.shape)) {
      try {
        const mark = {
          ...adapter.learnt,
          bucket: this.#bucket && (true as const),
          buckets: buckets.length ? buckets.slice(0, REMEMBERED_BUCKETS) : undefined,
          access: this.#guard.summary,
          changed: changed.slice(0, REMEMBERED_ROUTES),
        };
        return [plan, await this.#apply(plan, mark)];
      } catch (error) {
        const refused = this.#api.lastPolicy;
        // After an uncertain failure the API is likely to be out of reach.
        if (error instanceof ApiError && error.uncertain) throw error;
        await this.#tidy();
        if (!(error instanceof ApiError)) throw error;
        if (error.reason === "noCloudEndpoints" && !plan.shards.length) throw this.#forAgent(error, plan);
        adapter.adapt(error, plan, refused, this.#job.builder.reporter);
      }
    }
  }

  /** Nothing if the live endpoint is already as planned. */
  async #apply(plan: Plan, mark: Partial<Mark>): Promise<Switch | undefined> {
    const shards = this.#shards;
    const isCurrent =
      holdsPolicy(this.#live, plan.text) && !shards.missing(plan.shards, this.#endpoints).length;
    // Any write of a front with shards needs the lease, even one that only changes its mark.
    if (plan.shards.length && !(isCurrent && this.#front.isAsMarked(this.#live, mark))) {
      await shards.upload(plan.shards, await shards.reserve(this.#endpoints));
      await this.#look(await this.#api.list());
    } else if (!plan.shards.length && shardUrlsIn(this.#live).length && !shards.lease.id) {
      // Only an undo would need the old shards. The account may have no endpoint to spare, which must not stop this deploy.
      await shards.lease.take().catch(() => {});
      await this.#look(await this.#api.list());
    }
    await shards.lease.renew();
    try {
      return await this.#front.switchTo(plan.text, mark, this.#live);
    } catch (error) {
      if (this.#live || !(error instanceof ApiError) || error.reason !== "urlTaken") throw error;
      // Another first deploy may have just made the endpoint.
      await this.#look(await this.#api.list());
      if (!this.#live) throw error;
      return this.#front.switchTo(plan.text, mark, this.#live);
    }
  }

  /** False if that can't be found out. */
  async #wasReplaced({ text }: Plan, made: Switch | undefined): Promise<boolean> {
    const id = (made ?? this.#live)?.id ?? "";
    const now = await this.#api.get(id).catch(() => undefined);
    return now !== undefined && !holdsPolicy(now, text);
  }

  /** An agent has the same few rules as a cloud endpoint, so the policy file is written packed for it. */
  #forAgent({ problems }: ApiError, plan: Plan): BuildError {
    const { settings, target } = this.#job;
    if (plan.layout === "rules" && settings.layout === "auto") this.#job.plan({ layout: "packed" });
    return new BuildError(
      problems.map((problem) => ({ ...problem, hint: agentAdvice(target.url, settings.policyFile) })),
    );
  }

  async #fail(
    plan: Plan,
    made: Switch | undefined,
    { route, fault }: Verdict & { kind: "wrong" },
  ): Promise<never> {
    let outcome =
      "This run wrote nothing, so there is no earlier policy to put back. Deploy a version that worked.";
    if (made) outcome = await this.#front.undo(made, plan.text);
    await this.#tidy(!made);
    const summary = `The deploy to ${this.#job.target.url} failed its check. ${outcome}`;
    writeJobSummary(summary, this.#access.lines, this.#changes);
    const way = isBinary(route)
      ? " If ngrok can't serve binary bodies, turn precompress off, and set assetOrigin with assetOriginBytes: 0."
      : "";
    throw new BuildError({
      message: `after the deploy, ${nameOf(route)} answered with ${fault}`,
      hint: `${outcome}${way}`,
    });
  }

  /** The site works all the same after a failure here, and a later deploy finishes the job. */
  async #tidyBucket(): Promise<void> {
    await this.#bucket?.tidy().catch((error: Error) =>
      this.#job.builder.warn({
        message: `unused files were left in the bucket for a later deploy: ${error.message}`,
        hint: "Until then their links work, even if a file is no longer public.",
      }),
    );
  }

  /** Ends the lease, and deletes unused shards unless `keepsShards`. A failure here harms nothing: a later deploy finishes the job. */
  async #tidy(keepsShards = false): Promise<void> {
    const shards = this.#shards;
    const left = [...shards.among(this.#endpoints), ...shards.among(this.#endpoints, "lease")];
    // A write that got no answer may still land, so its shards must stay until the lease ends by itself.
    if (this.#api.hasLooseUpdate || !(shards.lease.id || left.length)) return;
    try {
      if (keepsShards) return await shards.lease.release();
      const deleted = await shards.tidy();
      if (deleted) this.#say(`Deleted ${countOf(deleted, "unused shard")}.`);
    } catch (error) {
      this.#job.builder.warn({
        message: `unused shards were left for a later deploy: ${(error as Error).message}`,
      });
    }
  }
}
