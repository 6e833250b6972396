import { BuildError, countOf, encodePath, type SiteBuilder } from "../../../lib/index.ts";
import type { Plan, Shape } from "../policy/compile.ts";
import { allOf, isBinary, type Route, type Routes } from "../routes/Route.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import { siteIdOf, type Target } from "../settings/target.ts";
import { nameOf } from "../weight.ts";
import { Api, type Endpoint } from "./Api.ts";
import { Adapter } from "./adapt.ts";
import { type Changes, changesSince, describeChanges, writeJobSummary } from "./changes.ts";
import { checkLiveSite } from "./check.ts";
import { ApiError, agentAdvice } from "./errors.ts";
import { findWritable, type Mark, markOf } from "./ownership.ts";
import { PublicEndpoint, type Switch } from "./PublicEndpoint.ts";
import { refersTo, Shards } from "./Shards.ts";
import type { Verdict } from "./verify.ts";

export interface DeployJob {
  builder: SiteBuilder;
  settings: Settings;
  target: Target;
  site: Routes;
  /** The plan for a shape, which is also written to the policy file. */
  plan(shape: Shape): Plan;
}

/** As many as fit in an endpoint's metadata with room to spare. */
const REMEMBERED_ROUTES = 100;
const shortVersion = (route: Route): string => route.version.slice(0, 8);

/** One deploy. The live site changes in a single write, which is undone if it proves wrong. */
export class Deployment {
  readonly #job: DeployJob;
  readonly #api: Api;
  readonly #front: PublicEndpoint;
  readonly #shards: Shards;
  readonly #say: (line: string) => void;
  #endpoints: Endpoint[] = [];
  #live: Endpoint | undefined;

  constructor(job: DeployJob) {
    const { builder, settings, target } = job;
    this.#job = job;
    this.#say = (line) => builder.reporter.info?.(line);
    this.#api = new Api(target, redactor(settings), this.#say);
    this.#front = new PublicEndpoint(this.#api, settings, target, this.#say);
    // A pool member may be the unpooled site, adopted.
    this.#shards = new Shards(this.#api, target, builder.reporter, siteIdOf(target.url));
  }

  async run(): Promise<void> {
    const { builder, settings, target, site } = this.#job;
    await this.#look();
    const adapter = new Adapter(settings, site, markOf(this.#live));
    const first = this.#job.plan(adapter.shape);

    const liveParts = [
      this.#live,
      ...this.#shards.among(this.#endpoints).filter((shard) => refersTo(this.#live, shard)),
    ];
    const changes = changesSince(
      liveParts.map((part) => part?.traffic_policy ?? ""),
      allOf(site),
    );
    for (const line of describeChanges(changes, builder.flags.dryRun ? 1000 : 10)) this.#say(line);
    const conclude = (outcome: string): void => {
      const { reporter } = builder;
      (reporter.conclude ?? reporter.info)?.call(reporter, outcome);
      writeJobSummary(outcome, changes);
    };
    if (builder.flags.dryRun) return conclude(`Dry run: nothing was deployed to ${target.url}`);

    const changed = this.#versionsToCheck(changes);
    const [plan, made] = await this.#applyAdapting(first, adapter, changed);
    // Also when nothing was written: the deploy that wrote it may have been stopped before its check.
    const fresh = new Set(changed);
    const verdict = await checkLiveSite(plan, settings, target, (route) => fresh.has(shortVersion(route)));
    if (verdict.kind === "wrong") return this.#fail(plan, made, verdict, changes);
    if (verdict.kind !== "pending") await this.#tidy(plan);
    if (verdict.kind === "right") {
      const own = verdict.excused ? ` Your own rules answered or changed ${verdict.excused} more.` : "";
      this.#say(`Checked ${countOf(verdict.checked, "route")} on the live site.${own}`);
      return conclude(made ? `Deployed to ${target.url}` : `No changes: ${target.url} is up to date`);
    }
    if (settings.verify)
      builder.warn({
        message: `the deploy was not verified: ${verdict.reason}`,
        hint: `Open ${target.url} to check it.`,
      });
    conclude(`${made ? "Uploaded to" : "No changes for"} ${target.url}, but not verified: ${verdict.reason}`);
  }

  async #look(): Promise<void> {
    this.#endpoints = await this.#api.list();
    const found = findWritable(this.#endpoints, this.#job.target, this.#job.builder.flags.adopt ?? false);
    this.#live = found && (await this.#api.get(found.id));
  }

  /** Those that this deploy changes, and then those that the last write did. */
  #versionsToCheck({ added, changed }: Changes): string[] {
    const fresh = new Set([...added, ...changed]);
    const versions = this.#job.site.routes
      .filter(({ url, private: hidden }) => !hidden && fresh.has(encodePath(url)))
      .map(shortVersion);
    return versions.length ? versions : [markOf(this.#live)?.changed ?? []].flat();
  }

  async #applyAdapting(
    first: Plan,
    adapter: Adapter,
    changed: string[],
  ): Promise<[Plan, Switch | undefined]> {
    for (let plan = first; ; plan = this.#job.plan(adapter.shape)) {
      try {
        return [
          plan,
          await this.#apply(plan, { ...adapter.learnt, changed: changed.slice(0, REMEMBERED_ROUTES) }),
        ];
      } catch (error) {
        // After an uncertain failure the switch may still land, so its shards must stay.
        if (!(error instanceof ApiError) || error.uncertain) throw error;
        if (error.reason === "noCloudEndpoints" && !plan.shards.length) throw this.#forAgent(error, plan);
        const refused = this.#api.lastPolicy;
        await this.#tidy(plan);
        this.#say(adapter.adapt(error, plan, refused));
      }
    }
  }

  /** Nothing if the live endpoint is already as planned. */
  async #apply(plan: Plan, mark: Partial<Mark>): Promise<Switch | undefined> {
    if (plan.shards.length) {
      // What an interrupted deploy left behind may be using up the account's endpoints.
      await this.#shards.tidy(this.#endpoints, plan.shards);
      await this.#shards.upload(plan.shards, this.#endpoints);
      // Uploads take time, in which another deploy may have switched the front or tidied these away.
      await this.#look();
      await this.#shards.upload(plan.shards, this.#endpoints);
    }
    return this.#front.switchTo(plan.text, mark, this.#live);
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
    changes: Changes,
  ): Promise<never> {
    let outcome =
      "This run wrote nothing, so there is no earlier policy to put back. Deploy a version that worked.";
    if (made) {
      outcome = await this.#front.undo(made, plan.text);
      await this.#tidy(plan);
    }
    writeJobSummary(`The deploy to ${this.#job.target.url} failed its check. ${outcome}`, changes);
    const way = isBinary(route)
      ? " If ngrok can't serve binary bodies, turn precompress off, and set assetOrigin with assetOriginBytes: 0."
      : "";
    throw new BuildError({
      message: `after the deploy, ${nameOf(route)} answered with ${fault}`,
      hint: `${outcome}${way}`,
    });
  }

  /** A failure here harms nothing, and the next deploy finishes the job. */
  async #tidy(plan: Plan): Promise<void> {
    if (!plan.shards.length && !this.#shards.among(this.#endpoints).length) return;
    try {
      const endpoints = await this.#api.list();
      const deleted = await this.#shards.tidy(endpoints);
      this.#endpoints = endpoints.filter((endpoint) => !deleted.includes(endpoint));
      if (deleted.length) this.#say(`Deleted ${countOf(deleted.length, "unused shard")}.`);
    } catch (error) {
      this.#job.builder.warn({
        message: `unused shards were left for the next deploy: ${(error as Error).message}`,
      });
    }
  }
}
