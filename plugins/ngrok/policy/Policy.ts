import type { Action, ConfigOf } from "../settings/actions.ts";

export const PHASES = ["on_tcp_connect", "on_http_request", "on_http_response"] as const;
export type Phase = (typeof PHASES)[number];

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
