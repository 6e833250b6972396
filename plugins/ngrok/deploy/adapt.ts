import { BuildError, formatSize, type Reporter } from "../../../lib/internal.ts";
import { allOf, type Routes } from "../answers/Route.ts";
import type { Plan, Shape } from "../policy/compile.ts";
import { NOT_MODIFIED } from "../policy/responses.ts";
import type { Settings } from "../settings/options.ts";
import { limits } from "../spec/limits.ts";
import { rulesOf } from "../spec/Policy.ts";
import { heaviest, WAYS_OUT } from "../weight.ts";
import type { ApiError } from "./errors.ts";
import type { Mark } from "./ownership.ts";

/** With this many, a policy of 250 MB comes down to 1 MB. */
const MOST_HALVINGS = 8;
/** Each is an endpoint, so beyond this the account's limits are sure to be met first. */
const MOST_SHARDS = 500;

/** ngrok may count a rule's expressions together, against the limit for one. */
const hasLongRule = ({ policy }: Plan): boolean =>
  rulesOf(policy).some(({ expressions = [] }) => expressions.join("").length > limits.expressionLength);

/** Finds a shape for the site that the account takes, by learning from each refusal. */
export class Adapter {
  shape: Shape;
  readonly #settings: Settings;
  readonly #site: Routes;
  #halvings = 0;

  /** Starts from the settings, or else from what earlier deploys learnt. */
  constructor(settings: Settings, site: Routes, mark: Mark | undefined) {
    const { layout, shardBytes } = settings;
    const learnt = shardBytes === undefined && Number(mark?.shardBytes) > 0 ? mark?.shardBytes : undefined;
    const without304 = site.routes.length >= Number(mark?.no304From);
    this.shape = {
      layout: layout !== "auto" ? layout : mark?.layout === "packed" ? "packed" : "rules",
      shardBytes: learnt,
      without304,
    };
    this.learnt = {
      layout: this.shape.layout === "packed" ? mark?.layout : undefined,
      shardBytes: learnt,
      no304From: without304 ? mark?.no304From : undefined,
    };
    this.#settings = settings;
    this.#site = site;
  }

  /** What is worth remembering on the endpoint. */
  readonly learnt: Pick<Mark, "layout" | "shardBytes" | "no304From">;

  /** Changes `shape` to suit a refusal of the policy `refused`, and says how. Throws if nothing would help. */
  adapt(error: ApiError, plan: Plan, refused: string, reporter: Reporter): void {
    const code = error.code ? ` (ERR_NGROK_${error.code})` : "";
    if (error.isForPlan && plan.layout === "rules" && this.#settings.layout === "auto") {
      this.shape = { ...this.shape, layout: "packed" };
      this.learnt.layout = "packed";
      (reporter.detail ?? reporter.info)?.call(
        reporter,
        `Your ngrok plan does not allow the rules layout${code}, so the packed one is used from now on.`,
      );
      return;
    }
    const isForRule = error.reason === "badExpression" || error.reason === "manyActions";
    if (isForRule && refused.includes(`name: "${NOT_MODIFIED}"`) && !this.shape.without304) {
      this.shape = { ...this.shape, without304: true };
      this.learnt.no304From = this.#site.routes.length;
      return;
    }
    if (!error.isForSize && !(isForRule && hasLongRule(plan)))
      throw this.#halvings && !error.passing
        ? this.#tooHeavy(error, "the account could not take it in shards")
        : error;

    const shard = plan.shards.find(({ text }) => text === refused);
    const divisible = plan.shards.length ? (shard?.routes.length ?? 0) > 1 : true;
    if (!divisible || this.#halvings++ === MOST_HALVINGS || plan.shards.length * 2 > MOST_SHARDS)
      throw this.#tooHeavy(error, "it can't be split any further");
    const bytes = Buffer.byteLength(refused);
    this.learnt.shardBytes = Math.ceil(bytes / 2);
    this.shape = { ...this.shape, shardBytes: this.learnt.shardBytes };
    reporter.info?.(
      `ngrok refused a policy of ${formatSize(bytes)}${code}, so the site is split into shards of up to ${formatSize(bytes / 2)} from now on.`,
    );
  }

  #tooHeavy(error: ApiError, why: string): BuildError {
    const message = `the site is too large for one policy, and ${why}. The heaviest files are ${heaviest(allOf(this.#site))}`;
    return new BuildError([...error.problems, { message, hint: `The live site is as it was. ${WAYS_OUT}` }]);
  }
}
