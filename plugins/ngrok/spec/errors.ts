/** What an `ERR_NGROK_` code stands for. */
export const CODES = {
  badKey: [201, 202, 203, 208],
  noApi: [204],
  suspended: [205],
  authtoken: [206, 207],
  rateLimit: [226],
  tooLarge: [812],
  badExpression: [2200, 2224],
  afterTerminating: [2207],
  longHeader: [2209],
  manyHeaders: [2212],
  manyEntries: [2218],
  longField: [2221],
  notTerminating: [2235],
  manyLogins: [2239],
  paidAction: [2256, 2263],
  tcpRuleOnInternal: [2262],
  manyRules: [2264],
  manyActions: [2265],
  noCredit: [4026],
  ownClient: [5535],
  invalidPolicy: [18002],
  foreignDomain: [18006],
  noCloudEndpoints: [18008],
  urlTaken: [18009],
  manyEndpoints: [18010, 18021],
  poolMismatch: [18016, 18017],
  noPooling: [18019],
};

export type Cause = keyof typeof CODES;

/** The header that ngrok sets when it fails a visitor's request itself. No policy or upstream can set it. */
export const ERROR_HEADER = "ngrok-error-code";
export const POLICY_FAILED = 2253;

export interface EdgeError {
  /** Absent for a code that is not listed here. */
  cause?: "policy" | "quota" | "rateLimit";
  text: string;
}

const EDGE_CODES: [codes: number[], cause: EdgeError["cause"], meaning: string][] = [
  [[2238, POLICY_FAILED, 2254], "policy", "the policy failed as it ran"],
  [[2249], "policy", "an action of the policy ran out of memory"],
  [[725], "quota", "the account's quota of bandwidth for the month is spent"],
  [
    [726, 727, 728, 731, 735],
    "quota",
    "the account's quota of requests or connections for the month is spent",
  ],
  [[702, 703, 715, 734], "rateLimit", "the account is over its rate limit just now"],
];

/** Explains the value of `ERROR_HEADER`. */
export function edgeErrorOf(header: string | null): EdgeError | undefined {
  if (!header) return undefined;
  const code = Number(/\d+/.exec(header)?.[0] ?? 0);
  const [, cause, meaning] = EDGE_CODES.find(([codes]) => codes.includes(code)) ?? [];
  return {
    cause,
    text: `ERR_NGROK_${code} (${meaning ?? `see https://ngrok.com/docs/errors/err_ngrok_${code}`})`,
  };
}

/** How the errors that 18002 may wrap without their codes are worded. */
const WORDING: [Cause, RegExp][] = [
  ["manyRules", /rules? per policy|too many rules/i],
  ["manyActions", /per rule limit/i],
  ["paidAction", /not (available|allowed) (for|on) your (current )?plan|paid traffic policy features/i],
  ["noCredit", /out of credit/i],
  ["longHeader", /maximum allowed value length/i],
  ["longField", /length of .* exceeded limit/i],
  ["tooLarge", /exceeded the maximum size|too large/i],
  ["manyEntries", /too many entries/i],
  ["ownClient", /user-defined client id/i],
  ["badExpression", /invalid policy expression/i],
];

/** The cause of an error, looking inside one that only wraps another. */
export function causeOf(code: number | undefined, message: string): Cause | undefined {
  const byCode = (wanted = 0): Cause | undefined =>
    (Object.keys(CODES) as Cause[]).find((cause) => CODES[cause].includes(wanted));
  if (byCode(code) !== "invalidPolicy") return byCode(code);
  const inner = [...message.matchAll(/ERR_NGROK_(\d+)/gi)].map(([, digits]) => byCode(Number(digits)));
  return (
    inner.find((cause) => cause && cause !== "invalidPolicy") ??
    WORDING.find(([, wording]) => wording.test(message))?.[0] ??
    "invalidPolicy"
  );
}
