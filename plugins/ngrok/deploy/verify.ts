import { encodePath } from "../../../lib/index.ts";
import type { Route } from "../routes/Route.ts";
import { clock } from "./Api.ts";
import { type Answer, carriesEtagOf, differenceFrom } from "./sample.ts";

export type Verdict =
  | { kind: "right"; checked: number }
  | { kind: "wrong"; route: Route; difference: string }
  /** The old version is still being served, so all that it needs must stay. */
  | { kind: "pending"; reason: string }
  | { kind: "unknown"; reason: string };

export interface Check {
  origin: string;
  probe: Route;
  sample: Route[];
  seconds: number;
  /** Whether other members of a pool answer too. */
  pooled: boolean;
  /** Whether the author's own rules or actions may answer in a route's place. */
  mayIntercept(route: Route): boolean;
  /** Whether the author's own rules change bodies. */
  rewritesBodies: boolean;
  /** Ends the waiting early. */
  signal?: AbortSignal;
}

const UNREACHABLE_TRIES = 3;
const POOL_TRIES = 8;

/** Waits until the new version is live, and compares what it serves with what was built. */
export async function verify(check: Check): Promise<Verdict> {
  const deadline = clock.now() + check.seconds * 1000;
  let pause = 100;
  const again = async (): Promise<boolean> => {
    if (clock.now() >= deadline || check.signal?.aborted) return false;
    // In a pool, asking again is how to reach our own member.
    await clock.sleep(check.pooled ? Math.min(pause, 250) : pause);
    pause = Math.min(pause * 2, 2000);
    return true;
  };
  return (await awaitVersion(check, again)) ?? compareSample(check, again);
}

/** Nothing once the new version answers. */
async function awaitVersion(check: Check, again: () => Promise<boolean>): Promise<Verdict | undefined> {
  const { probe, origin, pooled, seconds } = check;
  for (let failures = 0; ; ) {
    const answer = await fetchRoute(origin, probe);
    if (answer && isFrom(probe, answer, origin)) return undefined;
    if (answer && isTurnedAway(answer) && !pooled) {
      // The old version may have had a login that the new one drops.
      if (++failures >= UNREACHABLE_TRIES || !(await again()))
        return { kind: "unknown", reason: `a login or a restriction hides it (status ${answer.status})` };
    } else if (!answer || isGatewayDown(answer)) {
      if (++failures >= UNREACHABLE_TRIES || !(await again()))
        return { kind: "unknown", reason: "it can't be reached from here" };
    } else if (!(await again())) {
      if (answer.status >= 500 && !pooled && !check.mayIntercept(probe))
        return { kind: "wrong", route: probe, difference: `status ${answer.status}` };
      return { kind: "pending", reason: `the new version had not appeared after ${seconds} s` };
    }
  }
}

async function compareSample(check: Check, again: () => Promise<boolean>): Promise<Verdict> {
  let checked = 0;
  let waiting = check.sample;
  // However late the version appeared, a route gets a second look before it is called wrong.
  for (let round = 1; ; round++) {
    const doubts: { route: Route; difference?: string }[] = [];
    for (const route of waiting) {
      const answer = await fetchFromOwnMember(check, route);
      if (!answer) {
        doubts.push({ route });
        continue;
      }
      const difference = differenceFrom(route, answer, check.origin);
      const ours = carriesEtagOf(route, answer);
      if (!difference) checked++;
      else if (isExcused(check, route, answer)) continue;
      else if (ours) return { kind: "wrong", route, difference };
      else doubts.push({ route, difference: check.pooled ? undefined : difference });
    }
    if (!doubts.length) return { kind: "right", checked };
    waiting = doubts.map(({ route }) => route);
    if ((await again()) || round === 1) continue;
    const { route, difference } = doubts.find((doubt) => doubt.difference) ?? {};
    if (route && difference) return { kind: "wrong", route, difference };
    return { kind: "unknown", reason: `the new version gave no answer for ${waiting[0]?.url}` };
  }
}

function isExcused(check: Check, route: Route, answer: Answer): boolean {
  if (answer.status === route.status && check.rewritesBodies) return true;
  if (carriesEtagOf(route, answer)) return false;
  return (
    answer.status === 429 ||
    (check.mayIntercept(route) && answer.status !== 500 && !answer.headers.get("etag"))
  );
}

function isTurnedAway({ status }: Answer): boolean {
  return status === 401 || status === 403 || status === 429 || (status >= 300 && status < 400);
}

function isGatewayDown({ status }: Answer): boolean {
  return status >= 502 && status <= 504;
}

/** A pool's members may take turns, so a route is asked for several times in a row. */
async function fetchFromOwnMember({ origin, pooled }: Check, route: Route): Promise<Answer | undefined> {
  for (let tries = 1; ; tries++) {
    const answer = await fetchRoute(origin, route);
    if (!pooled || !answer || tries === POOL_TRIES || isFrom(route, answer, origin)) return answer;
  }
}

function isFrom(route: Route, answer: Answer, origin: string): boolean {
  return carriesEtagOf(route, answer) || !differenceFrom(route, answer, origin);
}

export async function fetchRoute(origin: string, route: Route): Promise<Answer | undefined> {
  const { default: ky } = await import("ky");
  try {
    const response = await ky(origin + encodePath(route.url), {
      headers: { "ngrok-skip-browser-warning": "1", "cache-control": "no-cache" },
      redirect: "manual",
      throwHttpErrors: false,
      retry: 0,
      timeout: 10_000,
      signal: AbortSignal.timeout(clock.timeout(route.bytes)),
    });
    return {
      status: response.status,
      headers: response.headers,
      body: Buffer.from(await response.arrayBuffer().catch(emptyIfUndecodable)),
    };
  } catch {
    return undefined;
  }
}

/** A body that can't be unzipped is a wrong answer, where any other failure is no answer. */
function emptyIfUndecodable(error: Error & { code?: string; cause?: { code?: string } }): ArrayBuffer {
  if (/^Z(_|lib)/.test(error.cause?.code ?? error.code ?? "")) return new ArrayBuffer(0);
  throw error;
}
