import { BuildError } from "../../../lib/index.ts";
import { limits } from "../limits.ts";

const BAD_KEY = "Create an API key at dashboard.ngrok.com/api-keys, and put it in NGROK_API_KEY.";
const SMALLER = "Move large files to assetOrigin, lower inlineBytes, or split the site with shardBytes.";

const ADVICE: [codes: number[], advice: string][] = [
  [[201, 202, 203, 208], BAD_KEY],
  [[206, 207], `That is an authtoken, which is for the ngrok agent. ${BAD_KEY}`],
  [
    [226],
    `The account made over ${limits.api.requests} API requests in a minute. Wait a minute, and deploy again.`,
  ],
  [[812], `The policy is too large for ngrok. ${SMALLER}`],
  [[2207], "In one of your rules an action follows one that ends the request. Put that one last."],
  [[2212], `A response has over ${limits.headersPerAction} headers. Set fewer.`],
  [[2218], "A list in the policy has too many entries. Shorten it, or split the site with shardBytes."],
  [[2221], `A field of the policy is too long. ${SMALLER}`],
  [[2224], "ngrok can't compile a ${…}. Check the expression it names in your pages and rules."],
  [[2235], "The policy must answer every request. Check your own rules."],
  [[2239], "An endpoint can have one login. Keep either access or the auth action in your own rules."],
  [
    [2256, 2263],
    "An action is not in your plan. Use --layout packed, turn off compress, rateLimit and metered actions of your own, or upgrade.",
  ],
  [
    [2264],
    `Your plan allows fewer rules (${limits.freePlanRules} on the free plan). Use --layout packed, or upgrade.`,
  ],
  [[2265], "A rule has too many actions or expressions. Split that rule, or split the site with shardBytes."],
  [
    [18006],
    "The domain is not on this account. Reserve it at dashboard.ngrok.com/domains, or correct NGROK_ENDPOINT_URL.",
  ],
  [[18009], "Another endpoint has this URL. Stop or delete it, or choose another URL."],
  [
    [18016, 18017],
    "Endpoints share a URL only if all are pooled. Set pool for each; --adopt turns an existing endpoint into a member.",
  ],
  [
    [18010, 18021],
    "The account has no endpoints left. Delete unused ones, raise shardBytes so that fewer are needed, or upgrade.",
  ],
];

/** A call to the API that failed. */
export class ApiError extends BuildError {
  /** The number in `ERR_NGROK_…`. */
  readonly code: number | undefined;
  /** The HTTP status, if an answer came. */
  readonly status: number | undefined;

  constructor(message: string, hint: string, status?: number, code?: number) {
    super({ message, hint });
    this.status = status;
    this.code = code;
  }

  /** Whether the call may have taken effect all the same. */
  get uncertain(): boolean {
    return this.status === undefined || this.status >= 500 || this.status < 300;
  }

  get isForPlan(): boolean {
    return [2256, 2263, 2264].includes(this.code ?? 0);
  }

  get isForSize(): boolean {
    return this.code === 812 || this.code === 2221 || this.status === 413;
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
        ? SMALLER
        : "A proxy may have sent its own page. Check the network and NGROK_API_URL, and try again.";
    return new ApiError(
      `${call} got status ${status}, with an answer that is not the ngrok API's JSON`,
      hint,
      status,
    );
  }
  const code = Number(/\d+$/.exec(String(error_code))?.[0]) || undefined;
  // ngrok's words about a bad key repeat the key, perhaps cut short or changed.
  const aboutKey = status === 401 || (code !== undefined && code >= 200 && code <= 208);
  const said = aboutKey
    ? "the API key was not accepted"
    : redact(String(msg)).replace(/\s+/g, " ").slice(0, 600);
  const tags = [
    error_code ?? `status ${status}`,
    details?.operation_id && `operation ${details.operation_id}`,
  ].filter(Boolean);
  const advice = ADVICE.find(([codes]) => codes.includes(code ?? 0))?.[1];
  const fallback = aboutKey
    ? BAD_KEY
    : "Try again later. If it lasts, look the code up at ngrok.com/docs/errors.";
  return new ApiError(
    `ngrok refused ${call}: ${said} (${redact(tags.join(", "))})`,
    advice ?? fallback,
    status,
    code,
  );
}
