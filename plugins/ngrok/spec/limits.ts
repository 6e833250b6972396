/** Every limit that ngrok documents, and cel-go's defaults where it documents none. */
export const limits = {
  freePlanRules: 5,
  headersPerAction: 10,
  /** ngrok's error for a long value gives no number. Its older errors give this one. */
  headerBytes: 1024,
  realmLength: 128,
  expressionLength: 100_000,
  expressionDepth: 250,
  credentials: 10,
  passwordLength: { min: 8, max: 128 },
  rateLimit: { capacity: 2e9, bucketKeys: 10, minSeconds: 60, maxSeconds: 86_400, stepSeconds: 10 },
  httpRequestSeconds: { min: 1, max: 30 },
  description: 255,
  metadata: 4096,
  api: { pageSize: 100, requests: 120, perSeconds: 60 },
} as const;

/** What one generated expression may hold, leaving room for the text around it. */
export const budget = {
  length: limits.expressionLength * 0.4,
  terms: Math.floor(limits.expressionDepth / 8),
} as const;

/** The actions that cost no units. */
export const FREE_ACTIONS: string[] = [
  ..."custom-response set-vars deny forward-internal".split(" "),
  ..."basic-auth oauth openid-connect log add-headers".split(" "),
];

/** The actions that ngrok charges units for. Free accounts may be refused them. */
export const METERED_ACTIONS: string[] = [
  ..."redirect url-rewrite compress-response jwt-validation restrict-ips".split(" "),
  ..."rate-limit remove-headers http-request verify-webhook".split(" "),
];

export const AUTH_ACTIONS: string[] = ["basic-auth", "oauth", "openid-connect", "jwt-validation"];

/** OAuth providers for which ngrok has no app of its own. */
export const UNMANAGED_PROVIDERS: string[] = ["amazon", "facebook"];

/** Paths that ngrok's own login flow answers. */
export const LOGIN_PATHS = "/ngrok/";
