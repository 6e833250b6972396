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
