import { BuildError, countOf, formatSize, type Problem } from "../../../../lib/internal.ts";
import type { Routes } from "../../answers/Route.ts";
import { compilePolicy } from "../../policy/compile.ts";
import { policyText, readRouteList } from "../../policy/text.ts";
import type { Settings } from "../../settings/options.ts";
import { redactor } from "../../settings/secrets.ts";
import { isLoopback, originOf, type Target } from "../../settings/target.ts";
import { limits } from "../../spec/limits.ts";
import { rulesOf } from "../../spec/Policy.ts";
import { Api, type Endpoint } from "../Api.ts";
import { Bucket } from "../bucket/Bucket.ts";
import { ApiError, agentAdvice } from "../errors.ts";
import { judge } from "../judge.ts";
import { Verifier } from "../verify.ts";
import { bugReport } from "./report.ts";
import { TrialEndpoints } from "./TrialEndpoints.ts";
import { actionTrials, disarmed, ofSize, specimen, withRules } from "./trials.ts";

export interface Examination {
  settings: Settings;
  target: Target;
  /** Absent if the site does not build. */
  site: Routes | undefined;
  /** A public URL that nothing uses. Default: the site's own. */
  url: string | undefined;
  signal: AbortSignal;
  say(line: string): void;
}

const RULE_CEILING = 128;
const SIZE_TRIALS = 4;
const refusal = (error: ApiError): string =>
  `refused (${error.code ? `ERR_NGROK_${error.code}` : `status ${error.status}`})`;

/** Finds out what an account takes, on endpoints of its own. */
export class Doctor {
  readonly #job: Examination;
  readonly #api: Api;
  readonly #endpoints: TrialEndpoints;
  readonly #rows = new Map<string, string>();
  readonly #advice = new Set<string>();
  /** What would stop a deploy. */
  readonly #faults: ApiError[] = [];
  readonly #trials = actionTrials();
  #maxRules: number = limits.freePlanRules;
  #canShard = false;

  constructor(job: Examination) {
    this.#job = job;
    this.#api = new Api(job.target, redactor(job.settings), job.say);
    this.#endpoints = new TrialEndpoints(this.#api, job.target, job.signal);
    const names = [
      "API key",
      "Domain",
      "Internal endpoints",
      "Public endpoint",
      "Comments in a policy",
      "Rules in a policy",
      "This site's policy",
    ];
    for (const name of [
      ...names,
      ...specimen().checks.map(([name]) => name),
      ...this.#trials.map(([type]) => `Action ${type}`),
    ])
      this.#rows.set(name, "not tried");
  }

  async run(): Promise<void> {
    try {
      await this.#examine();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#faults.push(error);
    } finally {
      await this.#endpoints.clear().catch((error: ApiError) => {
        this.#faults.push(
          new ApiError(
            `a trial endpoint was left: ${error.problems[0]?.message}`,
            "Run doctor again to remove it.",
          ),
        );
      });
    }
    const ofBucket = await this.#tryBucket();
    const { say } = this.#job;
    for (const [name, result] of this.#rows) say(`${name.padEnd(26)}${result}`);
    if (this.#advice.size) say(`\nUse: ${[...this.#advice].join("; ")}`);
    else if (this.#rows.get("This site's policy")?.startsWith("taken"))
      say("\nUse: the settings as they are");
    say(bugReport(this.#rows, this.#faults, this.#job.settings));
    const problems = [...this.#faults.flatMap(({ problems }) => problems), ...ofBucket];
    if (problems.length) throw new BuildError(problems);
  }

  /** What would stop an upload. */
  async #tryBucket(): Promise<Problem[]> {
    const { settings, target, signal } = this.#job;
    if (!settings.bucket || signal.aborted) return [];
    this.#rows.set("Bucket", "takes a file, serves it with Range, and deletes it");
    try {
      await Bucket.of(settings, target.url, {
        warn: ({ message }) => this.#rows.set("Bucket", `works, but ${message}`),
      })?.examine();
      return [];
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      this.#rows.set("Bucket", "failed");
      return error.problems;
    }
  }

  async #examine(): Promise<void> {
    const { target, url = target.url } = this.#job;
    const endpoints = await this.#endpoints.sweep();
    this.#rows.set("API key", "accepted");
    const isUsed = (origin: string): boolean =>
      endpoints.some((endpoint) => originOf(endpoint.url ?? "") === origin);
    this.#rows.set(
      "Domain",
      isUsed(target.url) ? "has an endpoint, which is left alone" : await this.#domain(),
    );

    const internal = await this.#create("Internal endpoints");
    this.#canShard = Boolean(internal);
    if (!internal) this.#advice.add("no shardBytes or proxy");
    const spare = !isUsed(url) && !url.endsWith(".internal");
    const open = spare ? await this.#create("Public endpoint", url) : undefined;
    if (!spare)
      this.#rows.set("Public endpoint", "not tried: pass --url with a public URL that nothing uses");
    if (open && url === target.url) this.#rows.set("Domain", "on this account");

    // Only a public endpoint takes every kind of rule.
    const endpoint = open ?? internal;
    if (open) await this.#serve(open, url);
    if (!endpoint) return;
    await this.#tryComments(endpoint);
    await this.#countRules(endpoint);
    await this.#trySite(endpoint);
    for (const [type, policy, without] of this.#trials) {
      if (!this.#endpoints.open) return;
      const error = await this.#endpoints.offer(endpoint, policy);
      this.#rows.set(`Action ${type}`, error ? refusal(error) : "taken");
      if (error) this.#advice.add(without);
    }
  }

  async #domain(): Promise<string> {
    const { hostname } = new URL(this.#job.target.url);
    if (isLoopback(hostname) || this.#job.target.binding !== "public") return "needs no reservation";
    const [domains, more] = await this.#api.domains().catch((): [string[], boolean] => [[], true]);
    if (
      domains.some(
        (domain) => domain === hostname || (domain.startsWith("*.") && hostname.endsWith(domain.slice(1))),
      )
    )
      return "on this account";
    return more ? "not tried" : "not among the account's domains";
  }

  async #create(row: string, url?: string): Promise<Endpoint | undefined> {
    if (!this.#endpoints.open) return undefined;
    const made = await this.#endpoints.create(url);
    if (made instanceof ApiError && made.passing) throw made;
    this.#rows.set(row, made instanceof ApiError ? refusal(made) : "allowed");
    if (made instanceof ApiError && url) this.#faults.push(made);
    if (made instanceof ApiError && url && made.reason === "noCloudEndpoints")
      for (const problem of made.problems)
        problem.hint = `${agentAdvice(url, this.#job.settings.policyFile)}. Write that file with build --layout packed.`;
    return made instanceof ApiError ? undefined : made;
  }

  async #serve(endpoint: Endpoint, origin: string): Promise<void> {
    if (!this.#endpoints.open) return;
    const { policy, probe, checks } = specimen();
    const error = await this.#endpoints.offer(endpoint, policy);
    const seconds = this.#job.settings.verify ? this.#job.settings.verify.seconds : 30;
    const check = { origin, probe, sample: [], seconds, signal: this.#job.signal };
    const verifier = new Verifier(check);
    const verdict = error ? undefined : await verifier.run();
    for (const [name, route, without] of checks) {
      if (!route || verdict?.kind !== "right") {
        const why = verdict && ("reason" in verdict ? verdict.reason : "fault" in verdict && verdict.fault);
        this.#rows.set(
          name,
          error ? refusal(error) : `not tried: the trial endpoint did not answer (${why})`,
        );
        continue;
      }
      const visit = { route, expects: "route" } as const;
      const finding = judge(visit, await verifier.fetch(visit), check);
      const start = finding.kind === "fault" ? "wrong" : "not sure";
      this.#rows.set(name, "text" in finding ? `${start}: ${finding.text}` : "come back right");
      if (finding.kind === "fault") this.#advice.add(without);
    }
  }

  /** Each of our policies ends in comments, from which the next deploy learns who may see what. */
  async #tryComments({ id }: Endpoint): Promise<void> {
    if (!this.#endpoints.open) return;
    const isKept = readRouteList((await this.#api.get(id))?.traffic_policy ?? "");
    this.#rows.set(
      "Comments in a policy",
      isKept ? "kept" : "dropped: a deploy with a login will ask for --widen-access more often",
    );
  }

  /** A refusal usually names the limit, which is then tried first. Otherwise the range is halved. */
  async #countRules(endpoint: Endpoint): Promise<void> {
    let taken = 1;
    let refused = RULE_CEILING + 1;
    let guesses = [RULE_CEILING, limits.freePlanRules + 1, limits.freePlanRules];
    for (let tries = 0; refused - taken > 1 && tries < 9 && this.#endpoints.open; tries++) {
      const total =
        guesses.find((guess) => guess > taken && guess < refused) ?? Math.floor((taken + refused) / 2);
      const error = await this.#endpoints.offer(endpoint, withRules(total));
      [taken, refused] = error ? [taken, total] : [total, refused];
      const named = Number(/limit of \D?(\d+)/.exec(error?.message ?? "")?.[1]);
      if (named) guesses = [named, named + 1];
      this.#rows.set(
        "Rules in a policy",
        refused - taken > 1 || taken === RULE_CEILING ? `at least ${taken}` : String(taken),
      );
    }
    this.#maxRules = Math.max(taken, limits.freePlanRules);
  }

  async #trySite(endpoint: Endpoint): Promise<void> {
    const { site, settings } = this.#job;
    const row = "This site's policy";
    if (!site) return void this.#rows.set(row, "not tried: the site does not build");
    for (const layout of ["rules", "packed"] as const) {
      if (!this.#endpoints.open) return;
      const maxRules = Math.min(settings.maxRules, this.#maxRules);
      const policy = disarmed(compilePolicy(site, { ...settings, maxRules }, layout).policy);
      // An internal endpoint takes no such rules, so idle ones in the next phase keep the count.
      if (endpoint.bindings?.includes("internal") && policy.on_tcp_connect) {
        policy.on_http_request?.unshift(
          ...(withRules(policy.on_tcp_connect.length + 1).on_http_request?.slice(0, -1) ?? []),
        );
        delete policy.on_tcp_connect;
        this.#rows.set("on_tcp_connect rules", "not tried: pass --url with a public URL that nothing uses");
      }
      const rules = rulesOf(policy).length;
      const bytes = Buffer.byteLength(policyText(policy, []));
      const error = await this.#endpoints.offer(endpoint, policy);
      this.#rows.set(
        row,
        `${error ? refusal(error) : "taken"}: ${layout} layout, ${countOf(rules, "rule")}, ${formatSize(bytes)}`,
      );
      if (!error) return;
      this.#advice.add('layout: "packed"');
      if (layout === "rules") continue;
      if (error.isForSize) await this.#findSize(endpoint, bytes);
      if (!error.isForSize || !this.#canShard) this.#faults.push(error);
    }
  }

  async #findSize(endpoint: Endpoint, refused: number): Promise<void> {
    for (let tries = 1; tries <= SIZE_TRIALS && this.#endpoints.open; tries++) {
      const bytes = Math.floor(refused / 3 ** tries);
      const error = await this.#endpoints.offer(endpoint, ofSize(bytes));
      this.#rows.set(
        "Size of a policy",
        error ? `under ${formatSize(bytes)}` : `at least ${formatSize(bytes)}`,
      );
      if (error) continue;
      this.#advice.add(
        this.#canShard
          ? `shardBytes: ${bytes}`
          : `a bucket, or assetOrigin, to bring the policy under ${formatSize(bytes)}`,
      );
      return;
    }
  }
}
