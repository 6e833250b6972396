import type { Route } from "../answers/Route.ts";
import { ERROR_HEADER, edgeErrorOf } from "../spec/errors.ts";
import { nameOf } from "../weight.ts";
import { carriesEtagOf, changedHeaderIn, faultIn, isInBody } from "./compare.ts";
import type { Answer } from "./http.ts";

/** One request, and what it should get: the route itself, a 304 for its ETag, or the login's refusal. */
export interface Visit {
  route: Route;
  expects: "route" | "not modified" | "refusal";
  /** A password or a token to send. With a refusal, it is that of a user who is outside the route's groups. */
  authorization?: string;
}

export interface Circumstances {
  origin: string;
  /** Answers with the new version's number. */
  probe: Route;
  /** True if the policy has the rule that answers 304. */
  revalidates?: boolean;
  /** True if the check signs in with tokens that only the new version knows. */
  hasNewTokens?: boolean;
  /** The types of the author's own actions that a request for a route may meet. */
  ownActions?(route: Route): string[];
}

/** What one answer shows. */
export type Finding =
  | { kind: "right" }
  /** The author's own rules answered, or changed the answer. */
  | { kind: "excused" }
  /**
   * - `quota`: the account is out of requests or bandwidth, so nothing more can be learnt.
   * - `silence`: no answer of the site's came. One may next time.
   * - `doubt`: the page works, but not quite as it was built.
   */
  | { kind: "quota" | "silence" | "doubt"; text: string }
  /** It may be the old version's, unless it `isCertain`. If it `isSevere`, no working version would give it. */
  | { kind: "fault"; text: string; isCertain?: boolean; isSevere?: boolean };

const RIGHT: Finding = { kind: "right" };
/** Actions that never answer in a route's place. */
const PASSIVE = /^(log|set-vars|(add|remove)-headers|compress-response|.*-find-replace)$/;

const isTurnedAway = ({ status }: Answer): boolean =>
  status === 401 || status === 403 || (status >= 300 && status < 400 && status !== 304);

export function judge(visit: Visit, answer: Answer | undefined, given: Circumstances): Finding {
  if (!answer) return { kind: "silence", text: "it can't be reached from here" };
  const error = edgeErrorOf(answer.headers.get(ERROR_HEADER));
  if (error?.cause === "policy") return { kind: "fault", text: error.text, isSevere: true };
  if (error?.cause)
    return { kind: error.cause === "quota" ? "quota" : "silence", text: `ngrok answers with ${error.text}` };
  if (answer.status === 429 && visit.route.status !== 429)
    return { kind: "silence", text: "a rate limit turns the check away (status 429)" };

  const finding =
    visit.expects === "refusal" ? judgeRefusal(visit, answer) : judgeRoute(visit, answer, given);
  // A login's own challenge may carry a code.
  if (!error || (visit.expects === "refusal" && answer.status === 401)) return finding;
  return "text" in finding
    ? { ...finding, text: `${finding.text}, and ${error.text}` }
    : { kind: "doubt", text: `${nameOf(visit.route)} answered with ${error.text}` };
}

function judgeRefusal({ route, authorization }: Visit, answer: Answer): Finding {
  const isCertain = carriesEtagOf(route, answer);
  if (isTurnedAway(answer) && !isCertain) return RIGHT;
  const text = `status ${answer.status} to ${authorization ? "a user outside its groups" : "a visitor with no login"}`;
  return { kind: "fault", text, isCertain, isSevere: answer.status === 500 };
}

function judgeRoute({ route, expects }: Visit, answer: Answer, given: Circumstances): Finding {
  const { status, headers } = answer;
  const isSecond = expects === "not modified";
  if (isSecond && status === 304) return RIGHT;
  const own = given.ownActions?.(route) ?? [];
  const fault = faultIn(answer, route, given.origin);
  if (!fault) {
    const header = own.includes("remove-headers") ? undefined : changedHeaderIn(answer, route);
    if (header)
      return { kind: "doubt", text: `${nameOf(route)} came with another ${header} header than was set` };
    return isSecond && given.revalidates && !own.length
      ? { kind: "doubt", text: `a second visit to ${nameOf(route)} got the whole file, and not a 304` }
      : RIGHT;
  }

  if (isInBody(fault) && own.includes("response-body-find-replace")) return { kind: "excused" };
  if (status === route.status && own.includes("url-rewrite")) return { kind: "excused" };
  const text = isSecond ? `${fault}, on a second visit` : fault;
  if (carriesEtagOf(route, answer)) return { kind: "fault", text, isCertain: true };
  // The old version sends an unknown token to the login. A restriction answers 403.
  const mayBeOld = given.hasNewTokens && status !== 403;
  if (route === given.probe && isTurnedAway(answer) && !mayBeOld)
    return { kind: "silence", text: `a login or a restriction hides it (status ${status})` };
  if (route === given.probe && status >= 502 && status <= 504)
    return { kind: "silence", text: `it can't be reached from here (status ${status})` };
  const mayAnswer = own.some((type) => !PASSIVE.test(type));
  if (mayAnswer && status !== 500 && !headers.get("etag")) return { kind: "excused" };
  return { kind: "fault", text, isSevere: status >= 500 && !mayAnswer };
}
