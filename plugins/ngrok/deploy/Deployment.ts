import { dirname, join } from "node:path";
import { BuildError, type SiteBuilder } from "../../../lib/index.ts";
import { writePrivateFile } from "../../support/files.ts";
import { count } from "../../support/words.ts";
import type { Plan } from "../policy/compile.ts";
import { type Layout, PHASES } from "../policy/Policy.ts";
import { isBinary, type Routes } from "../routes/Route.ts";
import type { Settings } from "../settings/options.ts";
import { redactor } from "../settings/secrets.ts";
import { siteIdOf, type Target } from "../settings/target.ts";
import { heaviest } from "../summary.ts";
import { Api, clock, type Endpoint, type Fields } from "./Api.ts";
import { type Changes, changesSince, describeChanges, writeJobSummary } from "./changes.ts";
import { ApiError } from "./errors.ts";
import { findWritable, holdsPolicy, markOf, writeMark } from "./ownership.ts";
import { refersTo, Shards } from "./Shards.ts";
import { sampleOf } from "./sample.ts";
import { type Verdict, verify } from "./verify.ts";

export interface DeployJob {
  builder: SiteBuilder;
  settings: Settings;
  target: Target;
  site: Routes;
  /** The plan for a layout, which is also written to the policy file. */
  plan(layout: Layout): Plan;
}

/** A change of the public endpoint, with what undoes it. */
interface Switch {
  id: string;
  previous: Endpoint | undefined;
}

/** One deploy. The live site changes in a single write, which is undone if it proves wrong. */
export class Deployment {
  readonly #job: DeployJob;
  readonly #api: Api;
  readonly #shards: Shards;
  readonly #say: (line: string) => void;
  #endpoints: Endpoint[] = [];
  #live: Endpoint | undefined;

  constructor(job: DeployJob) {
    const { builder, settings, target } = job;
    this.#job = job;
    this.#say = (line) => builder.reporter.info?.(line);
    this.#api = new Api(target, redactor(settings), this.#say);
    // A pool member may be the unpooled site, adopted.
    this.#shards = new Shards(this.#api, target, builder.reporter, siteIdOf(target.url));
  }

  async run(): Promise<void> {
    const { builder, settings, target, site } = this.#job;
    await this.#look();
    const remembered = markOf(this.#live)?.layout === "packed";
    const layout = settings.layout === "auto" ? (remembered ? "packed" : "rules") : settings.layout;
    const first = this.#job.plan(layout);

    const liveParts = [
      this.#live,
      ...this.#shards.among(this.#endpoints).filter((shard) => refersTo(this.#live, shard)),
    ];
    const changes = changesSince(
      liveParts.map((part) => part?.traffic_policy ?? ""),
      [...site.routes, site.notFound],
    );
    for (const line of describeChanges(changes, builder.flags.dryRun ? 1000 : 10)) this.#say(line);
    const conclude = (outcome: string): void => {
      this.#say(outcome);
      writeJobSummary(outcome, changes);
    };
    if (builder.flags.dryRun) return conclude(`Dry run: nothing was deployed to ${target.url}`);

    const [plan, made] = await this.#applyWithFallback(first, remembered && layout === "packed");
    const verdict = made && (await this.#verify(plan, changes));
    if (made && verdict?.kind === "wrong") await this.#undo(plan, made, verdict, changes);
    if (verdict?.kind === "right") this.#say(`Checked ${count(verdict.checked, "route")} on the live site.`);
    if (verdict && "reason" in verdict)
      builder.warn({
        message: `the deploy was not verified: ${verdict.reason}`,
        hint: `Open ${target.url} to check it.`,
      });
    if (verdict?.kind !== "pending") await this.#tidy(plan);
    conclude(made ? `Deployed to ${target.url}` : `No changes: ${target.url} is up to date`);
  }

  async #look(): Promise<void> {
    this.#endpoints = await this.#api.list();
    const found = findWritable(this.#endpoints, this.#job.target, this.#job.builder.flags.adopt ?? false);
    this.#live = found && (await this.#api.get(found.id));
  }

  async #applyWithFallback(plan: Plan, remember: boolean): Promise<[Plan, Switch | undefined]> {
    try {
      return [plan, await this.#apply(plan, remember)];
    } catch (error) {
      // After an uncertain failure the switch may still land, so its shards must stay.
      if (!(error instanceof ApiError) || error.uncertain) throw error;
      await this.#tidy(plan);
      if (error.isForSize)
        throw new BuildError([
          ...error.problems,
          { message: `the heaviest files are ${heaviest(this.#job.site)}` },
        ]);
      if (!error.isForPlan || plan.layout === "packed" || this.#job.settings.layout !== "auto") throw error;
      this.#say(
        `Your ngrok plan does not allow the rules layout (ERR_NGROK_${error.code}), so the packed one is used from now on.`,
      );
      return this.#applyWithFallback(this.#job.plan("packed"), true);
    }
  }

  /** Nothing if the live endpoint is already as planned. */
  async #apply(plan: Plan, remember: boolean): Promise<Switch | undefined> {
    const { url, pool, binding } = this.#job.target;
    if (plan.shards.length) {
      // What an interrupted deploy left behind may be using up the account's endpoints.
      await this.#shards.tidy(this.#endpoints, plan.shards);
      await this.#shards.upload(plan.shards, this.#endpoints);
      // Uploads take time, in which another deploy may have switched the front or tidied these away.
      await this.#look();
      await this.#shards.upload(plan.shards, this.#endpoints);
    }

    const previous = this.#live;
    const metadata = writeMark({ role: "site", pool, layout: remember ? "packed" : undefined });
    const fields: Fields = { traffic_policy: plan.text, metadata, ...(pool && { pooling_enabled: true }) };
    if (!previous) {
      const { id } = await this.#api.create({
        ...fields,
        url,
        bindings: [binding],
        description: "SiteBuilder site",
      });
      return { id, previous };
    }
    // An endpoint is made public only on request, never by default.
    const chosen = this.#job.settings.endpoint.binding;
    if (chosen && !previous.bindings?.includes(chosen)) fields.bindings = [chosen];
    if (holdsPolicy(previous, plan.text) && previous.metadata === metadata && !fields.bindings)
      return undefined;
    if (!markOf(previous)) this.#saveCopy(previous);
    await this.#api.update(previous.id, fields).catch(async (error) => {
      const mayHaveLanded = error instanceof ApiError && error.uncertain;
      if (!mayHaveLanded || !holdsPolicy(await this.#api.get(previous.id), plan.text)) throw error;
    });
    return { id: previous.id, previous };
  }

  #saveCopy({ id, traffic_policy = "", metadata }: Endpoint): void {
    const stamp = new Date(clock.now()).toISOString().replace(/\D/g, "");
    const file = join(dirname(this.#job.settings.policyFile), `adopted-${id.replace(/\W/g, "")}-${stamp}`);
    writePrivateFile(`${file}.yml`, traffic_policy);
    if (metadata) writePrivateFile(`${file}.metadata.txt`, metadata);
    this.#say(`Saved the endpoint's old policy to ${file}.yml`);
  }

  async #verify({ probe }: Plan, changes: Changes): Promise<Verdict | undefined> {
    const { settings, target, site } = this.#job;
    if (!settings.verify) return undefined;
    if (target.binding !== "public") return { kind: "unknown", reason: `its binding is ${target.binding}` };
    if (probe.private) return { kind: "unknown", reason: "a login hides the whole site" };
    const ownRules = PHASES.flatMap((phase) => settings.rules[phase]);
    const prefixes = Object.keys(settings.proxy);
    return verify({
      origin: target.url,
      probe,
      sample: sampleOf(site, changes, settings.verify.routes).filter(
        ({ url }) => !prefixes.some((prefix) => url.startsWith(prefix)),
      ),
      seconds: settings.verify.seconds,
      pooled: target.pool !== undefined,
      mayIntercept: (route) => ownRules.length > 0 || route.actions.length > 0,
      rewritesBodies: ownRules.some(({ actions }) =>
        actions.some(({ type }) => /^(response-body-find-replace|url-rewrite)$/.test(type)),
      ),
    });
  }

  async #undo(
    plan: Plan,
    { id, previous }: Switch,
    { route, difference }: Verdict & { kind: "wrong" },
    changes: Changes,
  ): Promise<never> {
    const restore = async (): Promise<string> => {
      if (!holdsPolicy(await this.#api.get(id), plan.text))
        return "Someone has deployed since, so their version was left in place.";
      if (!previous) await this.#api.delete(id);
      else {
        const { traffic_policy, metadata = "", bindings, pooling_enabled } = previous;
        await this.#api.update(id, { traffic_policy, metadata, bindings, pooling_enabled });
      }
      await this.#tidy(plan);
      return previous ? "The previous policy was put back." : "The new endpoint was removed again.";
    };
    const outcome = await restore().catch(
      (error: Error) => `It could NOT be undone, and is still live: ${error.message}`,
    );
    writeJobSummary(`The deploy to ${this.#job.target.url} failed its check. ${outcome}`, changes);
    const way = isBinary(route)
      ? " If ngrok can't serve binary bodies, set assetOrigin, with assetOriginBytes: 0."
      : "";
    throw new BuildError({
      message: `after the deploy, ${route.url} answered with ${difference}`,
      hint: `${outcome}${way}`,
    });
  }

  /** A failure here harms nothing, and the next deploy finishes the job. */
  async #tidy(plan: Plan): Promise<void> {
    if (!plan.shards.length && !this.#shards.among(this.#endpoints).length) return;
    try {
      const deleted = await this.#shards.tidy(await this.#api.list());
      if (deleted) this.#say(`Deleted ${count(deleted, "unused shard")}.`);
    } catch (error) {
      this.#job.builder.warn({
        message: `unused shards were left for the next deploy: ${(error as Error).message}`,
      });
    }
  }
}
