import type { Action, ConfigOf } from "./actions.ts";

export const PHASES = ["on_tcp_connect", "on_http_request", "on_http_response"] as const;
export type Phase = (typeof PHASES)[number];

const [CONNECT, REQUEST, RESPONSE] = PHASES;
const each = (types: string, ...phases: Phase[]): [string, Phase[]][] =>
  types.split(" ").map((type) => [type, phases]);

/** The phases that take each action. */
export const ACTION_PHASES: ReadonlyMap<string, Phase[]> = new Map([
  ...each("log restrict-ips set-vars", ...PHASES),
  ...each("terminate-tls", CONNECT),
  ...each("close-connection deny forward-internal", CONNECT, REQUEST),
  ...each("basic-auth jwt-validation oauth openid-connect verify-webhook", REQUEST),
  ...each(
    "circuit-breaker owasp-crs-request rate-limit redirect request-body-find-replace url-rewrite",
    REQUEST,
  ),
  ...each("add-headers custom-response http-request remove-headers", REQUEST, RESPONSE),
  ...each("compress-response owasp-crs-response response-body-find-replace", RESPONSE),
]);

export interface Rule {
  name?: string;
  /** All must hold. */
  expressions?: string[];
  actions: Action[];
}

export type Policy = Partial<Record<Phase, Rule[]>>;

export type Layout = "rules" | "packed";

export function rulesOf(policy: Policy): Rule[] {
  return PHASES.flatMap((phase) => policy[phase] ?? []);
}

export function terminates({ type, config }: Action): boolean {
  if (type === "forward-internal") return (config as ConfigOf<"forward-internal">).on_error !== "continue";
  return type === "custom-response" || type === "deny" || type === "close-connection";
}
