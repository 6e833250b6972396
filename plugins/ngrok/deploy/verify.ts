import { encodePath } from "../../../lib/internal.ts";
import type { Route } from "../answers/Route.ts";
import { nameOf } from "../weight.ts";
import { ENCODINGS } from "./compare.ts";
import { type Answer, clock, proxyDispatcher, send } from "./http.ts";
import { type Circumstances, type Finding, judge, type Visit } from "./judge.ts";

export type Verdict =
  /** `excused` routes were answered or changed by the author's own rules. */
  | { kind: "right"; checked: number; excused: number }
  | { kind: "wrong"; route: Route; fault: string }
  /** `pending` means that the old version may still be live, so all that it needs must stay. */
  | { kind: "pending" | "unknown"; reason: string };

export interface Check extends Circumstances {
  sample: Route[];
  seconds: number;
  /** Visits that must be turned away. */
  refusals?: Visit[];
  /** Gets past the login to a route, with a password or a token. */
  authorizationFor?(route: Route): string | undefined;
  /** True if other members of a pool answer too. */
  pooled?: boolean;
  /** Ends the waiting early. */
  signal?: AbortSignal;
}

const SILENT_TRIES = 3;
const POOL_TRIES = 8;
const HIDDEN = "its login turns visitors away as it should, which also hides the pages from this check";

/** Waits until the new version is live, and compares what it serves with what was built. */
export class Verifier {
  readonly #check: Check;
  readonly #deadline: number;
  readonly #dispatcher = proxyDispatcher();
  #pause = 100;
  /** The first thing that was seen which keeps the deploy from counting as verified. */
  #doubt: string | undefined;

  constructor(check: Check) {
    this.#check = check;
    this.#deadline = clock.now() + check.seconds * 1000;
  }

  async run(): Promise<Verdict> {
    const { probe, sample, refusals = [], authorizationFor } = this.#check;
    const isLockedOut = !probe.audience.isPublic && !authorizationFor?.(probe);
    const early = await this.#awaitVersion({ route: probe, expects: isLockedOut ? "refusal" : "route" });
    if (early) return early;
    if (isLockedOut) this.#doubt ??= HIDDEN;

    const cached = sample.find(({ etag, status, pattern }) => etag && status === 200 && !pattern);
    return this.#visitAll([
      ...sample.map((route): Visit => ({ route, expects: "route" })),
      ...(cached ? [{ route: cached, expects: "not modified" } as const] : []),
      ...refusals,
    ]);
  }

  /** Undefined if no answer comes. */
  fetch({ route, expects, authorization: given }: Visit): Promise<Answer | undefined> {
    const { origin, authorizationFor } = this.#check;
    const authorization =
      !route.audience.isPublic && expects !== "refusal" ? authorizationFor?.(route) : given;
    const headers = {
      "ngrok-skip-browser-warning": "1",
      "cache-control": "no-cache",
      "accept-encoding": ENCODINGS.join(", "),
      ...(authorization && { authorization }),
      ...(expects === "not modified" && { "if-none-match": route.etag }),
    };
    return send(origin + encodePath(route.url), { headers, bytes: 0 }, this.#dispatcher).catch(
      () => undefined,
    );
  }

  /** Undefined once the new version answers. Until the time is up, any failure may be the old version's. */
  async #awaitVersion(visit: Visit): Promise<Verdict | undefined> {
    const { pooled, seconds } = this.#check;
    let silences = 0;
    let wasEverMild = false;
    let severe: string | undefined;
    for (;;) {
      const finding = judge(visit, await this.fetch(visit), this.#check);
      if (finding.kind === "doubt") this.#doubt ??= finding.text;
      if (finding.kind === "right" || finding.kind === "doubt") return undefined;
      if (finding.kind === "fault" && finding.isCertain)
        return { kind: "wrong", route: visit.route, fault: finding.text };
      if (finding.kind === "fault") {
        severe = finding.isSevere ? finding.text : undefined;
        wasEverMild ||= !severe;
      }
      const givesUp =
        finding.kind === "quota" ||
        (finding.kind !== "fault" && !pooled && !severe && ++silences >= SILENT_TRIES);
      if (!givesUp && (await this.#pauseAWhile())) continue;

      // In a pool, failures count as ours only if no member answered otherwise.
      if (severe && !(pooled && wasEverMild)) return { kind: "wrong", route: visit.route, fault: severe };
      if (finding.kind === "excused")
        return { kind: "unknown", reason: "your own rules answer in the site's place" };
      if (finding.kind !== "fault") return { kind: "unknown", reason: finding.text };
      return {
        kind: "pending",
        reason: `the new version had not appeared after ${seconds} s: the site answered with ${finding.text}`,
      };
    }
  }

  async #visitAll(visits: Visit[]): Promise<Verdict> {
    const counts = { right: 0, excused: 0 };
    // However late the version appeared, a route gets a second look before it is called wrong.
    for (let [round, waiting] = [1, visits]; waiting.length; round++) {
      const open: { visit: Visit; text: string; isWrong?: boolean }[] = [];
      for (const visit of waiting) {
        const finding = await this.#visit(visit);
        if (!("text" in finding)) counts[finding.kind] += Number(visit.expects === "route");
        else if (finding.kind === "quota") return { kind: "unknown", reason: finding.text };
        else if (finding.kind === "doubt") this.#doubt ??= finding.text;
        else if (finding.kind !== "fault") open.push({ visit, text: finding.text });
        else if (finding.isCertain) return { kind: "wrong", route: visit.route, fault: finding.text };
        // In a pool, an answer that is only different may be another member's.
        else open.push({ visit, text: finding.text, isWrong: finding.isSevere || !this.#check.pooled });
      }
      waiting = open.map(({ visit }) => visit);
      const worst = open.find(({ isWrong }) => isWrong) ?? open[0];
      // Each round costs requests, so one that is in doubt stands for all until it clears.
      if (!worst || (await this.#clears(worst.visit)) || round === 1) continue;
      if (worst.isWrong) return { kind: "wrong", route: worst.visit.route, fault: worst.text };
      return {
        kind: "unknown",
        reason: `the new version gave no answer for ${nameOf(worst.visit.route)}: ${worst.text}`,
      };
    }
    return this.#doubt
      ? { kind: "unknown", reason: this.#doubt }
      : { kind: "right", checked: counts.right, excused: counts.excused };
  }

  /** False if the time runs out while the visit still fails. */
  async #clears(visit: Visit): Promise<boolean> {
    while (await this.#pauseAWhile()) {
      const { kind } = await this.#visit(visit);
      if (kind !== "fault" && kind !== "silence") return true;
    }
    return false;
  }

  /** A pool's members may take turns, so a route is asked for several times in a row. */
  async #visit(visit: Visit): Promise<Finding> {
    for (let tries = 1; ; tries++) {
      const finding = judge(visit, await this.fetch(visit), this.#check);
      if (!this.#check.pooled || tries === POOL_TRIES || finding.kind !== "fault" || finding.isCertain)
        return finding;
    }
  }

  async #pauseAWhile(): Promise<boolean> {
    if (clock.now() >= this.#deadline || this.#check.signal?.aborted) return false;
    // In a pool, asking again is how to reach our own member.
    await clock.sleep(this.#check.pooled ? Math.min(this.#pause, 250) : this.#pause);
    this.#pause = Math.min(this.#pause * 2, 2000);
    return true;
  }
}
