import { BuildError } from "../../../lib/internal.ts";
import { type Cause, causeOf } from "../spec/errors.ts";
import { limits } from "../spec/limits.ts";
import { WAYS_OUT } from "../weight.ts";

const BAD_KEY = "Create an API key at dashboard.ngrok.com/api-keys, and put it in NGROK_API_KEY.";

/** For an account with no cloud endpoints. The policy answers every request, so nothing need listen on the port. */
export function agentAdvice(url: string, policyFile: string): string {
  const file = /^[\w./\\:-]+$/.test(policyFile) ? policyFile : JSON.stringify(policyFile);
  return `Your plan has no cloud endpoints. An ngrok agent serves the same policy for as long as it runs: ngrok http 8080 --url ${url} --traffic-policy-file ${file}`;
}

const ADVICE: Record<Cause, string> = {
  badKey: BAD_KEY,
  authtoken: `That is an authtoken, which is for the ngrok agent. ${BAD_KEY}`,
  noApi:
    "The key is valid, so a new one will not help. Ask support@ngrok.com to let this account use the API.",
  suspended: "A new key will not help. Write to support@ngrok.com about the suspension.",
  rateLimit: `The account made over ${limits.api.requests} API requests in a minute. Wait a minute, and deploy again.`,
  tooLarge: `The policy is too large for ngrok. ${WAYS_OUT}`,
  longField: `A field of the policy is too long. ${WAYS_OUT}`,
  badExpression: "ngrok can't compile an expression. Check the one it names in your pages and rules.",
  afterTerminating: "In one of your rules an action follows one that ends the request. Put that one last.",
  longHeader: "A header's value is too long. Shorten it in headers, edge.headers or your own rules.",
  manyHeaders: `A response has over ${limits.headersPerAction} headers. Set fewer.`,
  manyEntries: "A list in the policy has too many entries. Shorten it, or split the site with shardBytes.",
  notTerminating: "The policy must answer every request. Check your own rules.",
  manyLogins: "An endpoint can have one login. Keep either access or the auth action in your own rules.",
  tcpRuleOnInternal: "An internal endpoint takes no on_tcp_connect rules. Move them to the public endpoint.",
  paidAction:
    "An action is not in your plan. Use --layout packed, turn off compress, rateLimit and metered actions of your own, or upgrade.",
  manyRules: `Your plan allows fewer rules (${limits.freePlanRules} on the free plan). Use --layout packed, or upgrade.`,
  manyActions:
    "A rule has too many actions or expressions. Split that rule, or split the site with shardBytes.",
  noCredit:
    "The account has no credit left for paid actions. Add credit, or use --layout packed without compress and rateLimit.",
  ownClient: "This provider needs an OAuth app of your own. Set access.oauth.clientId and clientSecret.",
  invalidPolicy:
    "Check the part that ngrok names in your own rules and expressions. sitebuilder doctor shows what the account takes.",
  foreignDomain:
    "The domain is not on this account. Reserve it at dashboard.ngrok.com/domains, or correct NGROK_ENDPOINT_URL.",
  noCloudEndpoints:
    "Your plan does not include this kind of cloud endpoint. Shards and proxies need pay-as-you-go. Or build for another host, with --platform.",
  urlTaken: "Another endpoint has this URL. Stop or delete it, or choose another URL.",
  manyEndpoints:
    "The account has no endpoints left. Delete unused ones, raise shardBytes so that fewer are needed, or upgrade.",
  poolMismatch:
    "Endpoints share a URL only if all are pooled. Set pool for each; --adopt turns an existing endpoint into a member.",
  noPooling: "Your plan has no pools. Deploy without pool, or switch to pay-as-you-go.",
};

/** A call to the API that failed. */
export class ApiError extends BuildError {
  /** The HTTP status, if an answer came. */
  readonly status: number | undefined;
  /** The number in `ERR_NGROK_…`. */
  code: number | undefined;
  reason: Cause | undefined;

  constructor(message: string, hint: string, status?: number) {
    super({ message, hint });
    this.status = status;
    if (status === 413) this.reason = "tooLarge";
  }

  /** Whether the call may have taken effect all the same. */
  get uncertain(): boolean {
    return this.status === undefined || this.status >= 500 || this.status < 300;
  }

  /** Whether the same call may work later. */
  get passing(): boolean {
    return this.status === undefined || this.status >= 500 || this.status === 429;
  }

  get isForPlan(): boolean {
    return this.reason === "paidAction" || this.reason === "manyRules" || this.reason === "noCredit";
  }

  get isForSize(): boolean {
    return this.reason === "tooLarge" || this.reason === "longField";
  }
}

/** Explains an answer that was not the one wanted. */
export function errorFrom(
  call: string,
  status: number,
  body: unknown,
  redact: (text: string) => string,
): ApiError {
  if (status >= 300 && status < 400) {
    return new ApiError(
      `${call} was redirected (${status}), and the key is sent nowhere else`,
      "Check NGROK_API_URL.",
      status,
    );
  }
  const { error_code, msg, details } = (body ?? {}) as {
    error_code?: string;
    msg?: string;
    details?: { operation_id?: string };
  };
  if (!error_code && !msg) {
    const hint =
      status === 413
        ? ADVICE.tooLarge
        : "A proxy may have sent its own page. Check the network and NGROK_API_URL.";
    return new ApiError(
      `${call} got status ${status}, with an answer that is not the ngrok API's JSON`,
      hint,
      status,
    );
  }
  const code = Number(/\d+$/.exec(String(error_code))?.[0]) || undefined;
  const reason = causeOf(code, String(msg)) ?? (status === 401 ? "badKey" : undefined);
  // ngrok's words about a key repeat the key, perhaps cut short or changed.
  const keyless = "the API key was not accepted";
  const ours: Partial<Record<Cause, string>> = {
    badKey: keyless,
    authtoken: keyless,
    noApi: "the account may not use the API",
    suspended: "the account is suspended",
  };
  const said = (reason && ours[reason]) ?? redact(String(msg)).replace(/\s+/g, " ").slice(0, 600);
  const tags = [
    error_code ?? `status ${status}`,
    details?.operation_id && `operation ${details.operation_id}`,
  ].filter(Boolean);
  const fallback =
    status >= 500 || status === 429
      ? "Try again later."
      : "Mend what ngrok names. Its codes are explained at ngrok.com/docs/errors.";
  const error = new ApiError(
    `ngrok refused ${call}: ${said} (${redact(tags.join(", "))})`,
    reason ? ADVICE[reason] : fallback,
    status,
  );
  return Object.assign(error, { code, reason: reason ?? error.reason });
}
