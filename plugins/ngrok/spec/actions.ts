import { isIP } from "node:net";
import * as z from "zod";
import { strict } from "../../../lib/options.ts";
import { limits, UNMANAGED_PROVIDERS } from "./limits.ts";

const { headersPerAction, passwordLength, rateLimit, httpRequestSeconds } = limits;
const SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600 };
const DURATION = /(\d+(?:\.\d+)?)(ms|s|m|h)/g;

/** The length of `90s` or `1h30m`; NaN for other text. */
export function seconds(duration: string): number {
  if (!duration || duration.replace(DURATION, "")) return Number.NaN;
  return [...duration.matchAll(DURATION)].reduce(
    (sum, [, amount, unit = ""]) => sum + Number(amount) * (SECONDS[unit] ?? 0),
    0,
  );
}

const text = z.string().min(1);
export const status = z.int().min(200).max(599);
const enforce = z.boolean().optional();
const onError = z.enum(["halt", "continue"]).optional();
const duration = z.string().refine((value) => seconds(value) > 0, "must be a duration such as 30m");
const orInterpolated = (holds: (value: string) => boolean) => (value: string) =>
  value.includes("${") || holds(value);

export const headerName = z.string().regex(/^[\w!#%&'*+.^`|~-]+$/, "is not a valid header name");
const headers = z
  .record(
    headerName,
    z.union([z.string().regex(/^[^\r\n\0]*$/, "can't hold a line break"), z.number(), z.boolean()]),
  )
  .refine(
    (map) => Object.keys(map).length <= headersPerAction,
    `ngrok allows ${headersPerAction} headers at most`,
  );

function isCidr(value: string): boolean {
  const [address = "", bits = "", ...rest] = value.split("/");
  return (
    isIP(address) > 0 &&
    /^\d+$/.test(bits) &&
    !rest.length &&
    Number(bits) <= (isIP(address) === 4 ? 32 : 128)
  );
}
export const cidr = z.string().refine(isCidr, "must be a CIDR range such as 203.0.113.0/24");
const cidrs = z
  .array(z.string().refine(orInterpolated(isCidr), "must be a CIDR range such as 203.0.113.0/24"))
  .optional();

/** What a template string makes of a variable that is not set, and a secret of nothing but spaces. */
const isMissing = (secret: string): boolean => /^(undefined|null|\s)*$/i.test(secret);
const MISSING =
  "is empty, undefined or null: a variable or secret is not set. Set it in .env, or pass it on in the workflow's env";
export const secretText = z.string().refine((value) => !isMissing(value), MISSING);

function isCredential(value: string): boolean {
  const { length } = [...(/^[^:]+:(.*)$/s.exec(value)?.[1] ?? "")];
  return length >= passwordLength.min && length <= passwordLength.max;
}
export const credentials = z
  .array(
    z
      .string()
      .refine((value) => !/^(.*?):(.*)$/s.exec(value)?.slice(1).some(isMissing), {
        message: `has a user name or password that ${MISSING}`,
        abort: true,
      })
      .refine(
        (value) => value.includes("secrets.get(") || isCredential(value),
        `must be user:password, with a password of ${passwordLength.min} to ${passwordLength.max} characters`,
      ),
  )
  .min(1)
  .max(limits.credentials);

export const internalUrl = z.string().refine(
  orInterpolated((url) => /^(https?|tcp|tls):\/\/[a-z0-9.-]+\.internal(:\d+)?\/?$/i.test(url)),
  "must be https://NAME.internal",
);
export const provider = z.enum([
  "amazon",
  "facebook",
  "github",
  "gitlab",
  "google",
  "linkedin",
  "microsoft",
  "twitch",
]);
export const realm = z
  .string()
  .max(limits.realmLength)
  .regex(/^[ -~]*$/, "must be ASCII text");

/** What is wrong with an OAuth login's choice between ngrok's managed app and a client of its own. */
export function clientFault(
  name: string,
  id: unknown,
  secret: unknown,
  scopes?: string[],
): string | undefined {
  if (!id !== !secret) return "needs both a client id and a client secret, or neither";
  if (id) return undefined;
  if (UNMANAGED_PROVIDERS.includes(name)) return `${name} needs a client id and secret of your own`;
  return scopes?.length ? "scopes need a client id and secret of your own" : undefined;
}

export const algorithms = z.array(z.enum(["gzip", "deflate", "br", "compress"]));
export const capacity = z.int().min(1).max(rateLimit.capacity);
export const rate = z.string().refine((value) => {
  const length = seconds(value);
  return (
    length >= rateLimit.minSeconds && length <= rateLimit.maxSeconds && length % rateLimit.stepSeconds === 0
  );
}, "must be from 60s to 24h, in steps of 10s");
export const bucketKeys = z.array(text).min(1).max(rateLimit.bucketKeys);

const login = {
  client_id: text.optional(),
  client_secret: secretText.optional(),
  scopes: z.array(text).optional(),
  auth_id: text.optional(),
  authz_url_params: z.record(z.string(), z.string()).optional(),
  max_session_duration: duration.optional(),
  idle_session_duration: duration.optional(),
  idle_session_timeout: duration.optional(),
  userinfo_refresh_interval: duration.optional(),
  allow_cors_preflight: z.boolean().optional(),
  auth_cookie_domain: text.optional(),
};
const oneOrMany = <T extends z.ZodType>(schema: T) => z.union([schema, z.array(schema)]);
const allowList = strict({ allow_list: z.array(strict({ value: text })).min(1) });
const findReplace = strict({
  replacements: z.array(strict({ from: text, to: z.string().optional() })).min(1),
});

/** The config of each action that ngrok documents. */
export const ACTIONS = {
  "add-headers": strict({ headers }),
  "basic-auth": strict({ credentials, realm: realm.optional(), enforce }),
  "close-connection": strict({}),
  "compress-response": strict({ algorithms: algorithms.optional() }),
  "custom-response": strict({
    status_code: status.optional(),
    body: z.string().optional(),
    content: z.string().optional(),
    headers: headers.optional(),
  }),
  deny: strict({ status_code: status.optional() }),
  "forward-internal": strict({ url: internalUrl, on_error: onError }),
  "http-request": strict({
    url: text,
    method: z.enum(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]).optional(),
    query_params: z
      .union([z.record(z.string(), z.string()), z.array(z.record(z.string(), z.string()))])
      .optional(),
    headers: headers.optional(),
    body: z.string().optional(),
    timeout: z
      .string()
      .refine(
        (value) => seconds(value) >= httpRequestSeconds.min && seconds(value) <= httpRequestSeconds.max,
        "must be from 1s to 30s",
      )
      .optional(),
    max_redirects: z.int().min(0).optional(),
    retry_condition: text.optional(),
    on_error: onError,
  }),
  "jwt-validation": strict({
    issuer: allowList,
    audience: allowList.optional(),
    http: strict({
      tokens: z
        .array(
          strict({
            type: text,
            method: z.enum(["header", "body"]),
            name: text,
            prefix: z.string().optional(),
          }),
        )
        .min(1),
    }),
    jws: strict({
      allowed_algorithms: z.array(text).min(1),
      keys: oneOrMany(strict({ sources: oneOrMany(strict({ additional_jkus: z.array(z.url()).min(1) })) })),
    }),
  }),
  log: strict({ metadata: z.record(z.string(), z.json()) }),
  oauth: strict({ provider, ...login }).superRefine((config, context) => {
    const fault = clientFault(config.provider, config.client_id, config.client_secret, config.scopes);
    if (fault) context.addIssue(fault);
  }),
  "openid-connect": strict({ issuer_url: z.url(), ...login }),
  "rate-limit": strict({
    name: text.optional(),
    algorithm: z.literal("sliding_window"),
    capacity,
    rate,
    bucket_key: bucketKeys,
    enforce,
  }),
  redirect: strict({
    from: text.optional(),
    to: text,
    status_code: z.int().min(300).max(399).optional(),
    headers: headers.optional(),
  }),
  "remove-headers": strict({ headers: z.array(headerName).min(1).max(headersPerAction) }),
  "request-body-find-replace": findReplace,
  "response-body-find-replace": findReplace,
  "restrict-ips": strict({ allow: cidrs, deny: cidrs, ip_policies: z.array(text).optional(), enforce }),
  "set-vars": strict({
    vars: z.array(
      z.record(z.string(), z.json()).refine((entry) => Object.keys(entry).length === 1, "must have one key"),
    ),
  }),
  "url-rewrite": strict({ from: text.optional(), to: text }),
  "verify-webhook": strict({ provider: text, secret: secretText, enforce }),
};

export type ActionType = keyof typeof ACTIONS;
export type ConfigOf<Type extends ActionType> = z.output<(typeof ACTIONS)[Type]>;

/** A Traffic Policy action. One that is not listed here passes with a warning. */
export type Action =
  | { [Type in ActionType]: { type: Type; config?: ConfigOf<Type> } }[ActionType]
  | { type: string & {}; config?: Record<string, unknown> };

export function isKnownAction(type: string): type is ActionType {
  return Object.hasOwn(ACTIONS, type);
}

export const action: z.ZodType<Action, Action> = strict({
  type: text,
  config: z.record(z.string(), z.unknown()).optional(),
}).superRefine(({ type, config = {} }, context) => {
  const issues = isKnownAction(type) ? ACTIONS[type].safeParse(config).error?.issues : [];
  for (const issue of issues ?? []) context.addIssue({ ...issue, path: ["config", ...issue.path] } as never);
});
